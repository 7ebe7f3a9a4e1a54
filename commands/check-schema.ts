import { SCHEMA_EXTENSIONS } from "../src/batch/find-files.ts";
import { Findings } from "../src/batch/outcome.ts";
import { loadNamed } from "../src/batch/validate-file.ts";
import { STRICT_SETTINGS } from "../src/batch/workspace.ts";
import { count } from "../src/diagnostics/wording.ts";
import type { DefineCommand } from "./support/command.ts";
import { type CommonOptions, withCommonOptions, withExamples, xsdVersionOption } from "./support/options.ts";
import { Session } from "./support/session.ts";
import type { Terminal } from "./support/terminal.ts";

function checkSchemas(paths: readonly string[], options: CommonOptions, terminal: Terminal): number {
  const session = new Session(terminal, options, {
    paths,
    extensions: SCHEMA_EXTENSIONS,
    reportTo: "stdout",
    compilesInput: true,
    schemaSettings: STRICT_SETTINGS,
  });
  const { workspace } = session;
  for (const input of session.prepare(() => {}) ? session.inputs : []) {
    const findings = new Findings(session.nameOf(input), session.policy);
    findings.attempt(() => {
      const context = workspace.context(findings.report);
      if ("fault" in input || input.path === "-") context.load([{ source: session.open(input) }]);
      else loadNamed([input.path], workspace, context);
    });
    session.record(findings.outcome());
  }
  return session.finish(`${count(session.totals.files, "schema")} checked`);
}

export const define: DefineCommand = (command, { terminal, exit }) => {
  command
    .summary("check schemas themselves")
    .description("Check each schema on its own, with whatever it includes and imports.")
    .argument("<schema...>", "schema files, folders or globs")
    .addOption(xsdVersionOption())
    .action((paths: string[], options: CommonOptions) => exit(checkSchemas(paths, options, terminal)));
  withExamples(withCommonOptions(command), {
    "check-schema book.dtd": "one schema",
    "check-schema schemas/": "every schema in a folder",
  });
};
