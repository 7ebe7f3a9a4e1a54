import { readFileSync } from "node:fs";
import { join } from "node:path";
import { runInProcess } from "../../support/run.ts";
import { NBFX } from "../../support/suites.ts";

/** The vectors are one file, not an archive. */
export const cases = JSON.parse(readFileSync(join(NBFX, "vectors.json"), "utf8"));

export async function check({ hex, xml, dictionary }) {
  const flags = dictionary === "none" ? ["--dictionary", "none", "--placeholders"] : [];
  const { exitCode, stdout, stderr } = await runInProcess(["binary-xml", "decode", ...flags], Buffer.from(hex, "hex"));
  return exitCode === 0 && stdout === xml ? undefined : `wrote ${stdout}, not ${xml}\n${stderr}`;
}
