import { readFileSync } from "node:fs";
import { canonicalOutput, firstDifference } from "../../support/compare-output.ts";
import { runInProcess } from "../../support/run.ts";

export async function check({ stylesheet, document, expected, compare, expect }) {
  const { exitCode, bytes, stderr } = await runInProcess([
    "xslt",
    stylesheet,
    document,
    "--xslt-version",
    "1.0",
    "--format",
    "gnu",
  ]);
  if (stderr.includes("[internal/")) return stderr;
  if (expect === "error") return exitCode === 0 ? "no error was reported" : undefined;
  if (exitCode !== 0) return stderr;
  const encoding = /<xsl:output[^>]*encoding=["']([\w-]+)/.exec(readFileSync(stylesheet, "latin1"))?.[1];
  const [ours, theirs] = [bytes, readFileSync(expected)].map((output) => canonicalOutput(output, compare, encoding));
  return firstDifference(ours, theirs);
}
