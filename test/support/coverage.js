// Under `npm run coverage`, has V8 count what this thread runs. It must start before the modules are loaded.
import { randomUUID } from "node:crypto";
import { mkdirSync, writeFileSync } from "node:fs";
import { Session } from "node:inspector";
import { join } from "node:path";

const folder = process.env.XMLSMITH_TEST_COVERAGE;

export const isMeasuringCoverage = folder !== undefined;

function startCounting() {
  const session = new Session();
  session.connect();
  session.post("Profiler.enable");
  session.post("Profiler.startPreciseCoverage", { callCount: true, detailed: true });
  return session;
}

// Vitest evaluates this file again for each test file.
if (isMeasuringCoverage) globalThis.coverageSession ??= startCounting();

/** Writes what has run since the last call. */
export function saveCoverage() {
  globalThis.coverageSession?.post("Profiler.takePreciseCoverage", (_, { result }) => {
    const ours = result.filter(({ url }) => url.includes("/.cache/modules/"));
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, `${randomUUID()}.json`), JSON.stringify({ result: ours }));
  });
}
