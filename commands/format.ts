import { InvalidArgumentError } from "commander";
import { EditorConfigStyles } from "../src/format/editorconfig.ts";
import { formatDocument } from "../src/format/formatter.ts";
import { applyOptions, type FormatOptions } from "../src/format/style.ts";
import { uriToPath } from "../src/resources/uri.ts";
import type { DefineCommand } from "./support/command.ts";
import { collect, positiveNumber, withCommonOptions, withExamples } from "./support/options.ts";
import { type RewriteOptions, rewriteInputs, withRewriteOptions } from "./support/rewriting.ts";
import { Session } from "./support/session.ts";
import { STDIN_NAME, type Terminal } from "./support/terminal.ts";

function indentation(text: string): number | "tab" {
  if (/^tabs?$/.test(text)) return "tab";
  if (/^(\d|1[0-6])$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Expected "tab" or a number of spaces up to 16.');
}

async function format(
  paths: readonly string[],
  options: RewriteOptions & FormatOptions,
  terminal: Terminal,
): Promise<number> {
  const session = new Session(terminal, options, {
    paths,
    ignoresNamed: options.check || options.write || options.diff,
    reportTo: "stderr",
  });
  const styles = new EditorConfigStyles();
  return rewriteInputs(session, options, {
    participle: "formatted",
    unchecked: { code: "format/unformatted", help: "run `xmlsmith format --write` on it" },
    produce(source, context, write) {
      const path = source.name === STDIN_NAME ? "stdin.xml" : (uriToPath(source.uri) as string);
      write(
        formatDocument(
          source,
          [session.config?.settings.format ?? {}, options].reduce(applyOptions, styles.styleFor(path)),
          context,
          options.namespaces,
        ),
      );
    },
  });
}

export const define: DefineCommand = (command, { terminal, exit }) => {
  command
    .summary("re-indent documents without changing their data")
    .description("Re-indent element-only content and wrap long start tags. Everything else stays as it was written.")
    .argument("[path...]", "files, folders, globs, or - for standard input");
  withRewriteOptions(command)
    .option("--indent <spaces|tab>", "one level of indentation (default: .editorconfig's, else 2)", indentation)
    .option("--width <columns>", "wrap longer start tags (default: .editorconfig's, else 120)", positiveNumber)
    .option("--minify", "remove the white space that would be re-indented")
    .option("--preserve <name>", "never touch the content of elements with this name (repeatable)", collect)
    .action(async (paths: string[], options: RewriteOptions & FormatOptions) =>
      exit(await format(paths, options, terminal)),
    );
  withExamples(withCommonOptions(command), {
    "format pom.xml": "print a file, formatted",
    "format --write src/": "format every XML file in a folder",
    "format --check .": "fail if anything is unformatted, as in CI",
  });
};
