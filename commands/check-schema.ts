import { count } from "../src/diagnostics/wording.ts";
import { SCHEMA_EXTENSIONS } from "../src/file-search/file-types.ts";
import type { Found } from "../src/file-search/find-files.ts";
import { loadNamed } from "../src/validation/validate-file.ts";
import { Findings } from "../src/workspace/outcome.ts";
import { STRICT_SETTINGS } from "../src/workspace/workspace.ts";
import * as xslt from "../src/xslt/create-processor.ts"; // deferred
import { type CommonOptions, withCommonOptions, withExamples, xsdVersionOption } from "./options/common-options.ts";
import { noteXsdVersion, writeXsdVersions } from "./output/xsd-versions.ts";
import type { DefineCommand } from "./program/command.ts";
import type { Terminal } from "./program/terminal.ts";
import { Session } from "./session/session.ts";

/** Any other file is a stylesheet if its root says so. */
function mayBeStylesheet({ path }: Found): boolean {
  return !SCHEMA_EXTENSIONS.some((extension) => path.toLowerCase().endsWith(`.${extension}`));
}

function checkSchemas(paths: readonly string[], options: CommonOptions, terminal: Terminal): number {
  const session: Session = new Session(terminal, options, {
    paths,
    extensions: SCHEMA_EXTENSIONS,
    reportTo: "stdout",
    compilesInput: true,
    schemaSettings: { ...STRICT_SETTINGS, onXsdVersion: (name, version) => noteXsdVersion(session, name, version) },
  });
  const { workspace } = session;
  for (const input of session.prepare(() => {}) ? session.inputs : []) {
    const findings = new Findings(session.nameOf(input), session.policy);
    findings.attempt(() => {
      const context = workspace.context(findings.report);
      const isStream = "fault" in input || input.path === "-";
      const source = isStream ? session.open(input) : undefined;
      const module = mayBeStylesheet(input) ? { source: source ?? workspace.openNamed(input.path) } : undefined;
      const version = module && xslt.versionOf(module, context);
      if (module !== undefined && version !== undefined) xslt.createProcessor(module, context, { version });
      else if (source !== undefined) context.load([{ source }]);
      else loadNamed([input.path], workspace, context);
    });
    session.record(findings.outcome());
  }
  if (options.verbose) writeXsdVersions(session);
  return session.finish(`${count(session.totals.files, "schema")} checked`);
}

export const define: DefineCommand = (command, { terminal, exit }) => {
  command
    .summary("check schemas and stylesheets themselves")
    .description("Check each schema or stylesheet on its own, with whatever it includes and imports.")
    .argument("<schema...>", "schemas, stylesheets, folders or globs")
    .addOption(xsdVersionOption())
    .action((paths: string[], options: CommonOptions) => exit(checkSchemas(paths, options, terminal)));
  withExamples(withCommonOptions(command), {
    "check-schema book.dtd": "one schema",
    "check-schema page.xsl": "a stylesheet, without running it",
    "check-schema schemas/": "every schema in a folder",
  });
};
