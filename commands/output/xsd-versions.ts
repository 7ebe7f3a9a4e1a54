/** Which version of XML Schema each set was read as. It is kept in the run's counts, which threads add to. */
import { printable } from "../../src/report/reporter.ts";
import type { RunReport } from "./run-report.ts";

const COUNT_NAME = /^xsd (1\.[01]) (.*)$/s;

export function noteXsdVersion(report: RunReport, schema: string, version: string): void {
  report.count(`xsd ${version} ${schema}`);
}

function noted({ counts }: RunReport): { version: string; schema: string }[] {
  return Object.keys(counts).flatMap((name) => {
    const [, version, schema] = COUNT_NAME.exec(name) ?? [];
    return version === undefined ? [] : [{ version, schema }];
  });
}

export function xsdVersionsUsed(report: RunReport): string[] {
  return [...new Set(noted(report).map(({ version }) => version))].sort();
}

/** For `--verbose`. */
export function writeXsdVersions(report: RunReport): void {
  for (const { version, schema } of noted(report))
    report.write(report.terminal.stderr, `${printable(schema)} was read as XML Schema ${version}\n`);
}
