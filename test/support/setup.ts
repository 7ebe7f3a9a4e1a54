import fc from "fast-check";

// Property tests repeat exactly; FAST_CHECK_SEED explores other cases.
fc.configureGlobal({ seed: Number(process.env.FAST_CHECK_SEED ?? 19980210) });
