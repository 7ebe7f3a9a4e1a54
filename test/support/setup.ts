import fc from "fast-check";
import { afterAll, expect } from "vitest";
import { saveCoverage } from "./coverage.js";

// Property tests repeat exactly; FAST_CHECK_SEED explores other cases.
fc.configureGlobal({ seed: Number(process.env.FAST_CHECK_SEED ?? 19980210) });

// Vitest would compare buffers as objects with a key for each byte, which takes seconds for a megabyte.
expect.addEqualityTesters([(a, b) => (Buffer.isBuffer(a) && Buffer.isBuffer(b) ? a.equals(b) : undefined)]);

afterAll(saveCoverage);
