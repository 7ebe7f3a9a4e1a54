import { InvalidArgumentError } from "commander";
import { EditorConfigStyles } from "../src/format/editorconfig.ts";
import { type FormatSetup, formatDocument } from "../src/format/formatter.ts";
import { applyOptions, type FormatOptions } from "../src/format/style.ts";
import { collect, withCommonOptions, withExamples } from "./options/common-options.ts";
import type { DefineCommand } from "./program/command.ts";
import { STDIN_NAME, type Terminal } from "./program/terminal.ts";
import { type RewriteOptions, rewriteInputs, withRewriteOptions } from "./session/rewriting.ts";
import { Session } from "./session/session.ts";

type Options = RewriteOptions & FormatOptions;

function indentation(text: string): number | "tab" {
  if (/^tabs?$/.test(text)) return "tab";
  if (/^(\d|1[0-6])$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Expected "tab" or a number of spaces up to 16.');
}

function width(text: string): number | "off" {
  if (text === "off") return text;
  if (/^\d+$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Expected a number of columns, or "off".');
}

/** Someone who prints a line to read it should hear why it is still one line. A hook should stay quiet. */
function notesWanted({ verbose, check, write, diff }: Options): FormatSetup["notes"] {
  if (verbose) return "all";
  return check || write || diff ? undefined : "root";
}

async function format(paths: readonly string[], options: Options, terminal: Terminal): Promise<number> {
  const session = new Session(terminal, options, {
    paths,
    ignoresNamed: options.check || options.write || options.diff,
    settingsFile: ".editorconfig",
    reportTo: "stderr",
  });
  const configured = session.config?.settings.format ?? {};
  const styles = new EditorConfigStyles(
    (style) => applyOptions(applyOptions(style, configured), options),
    session.workspace.files,
  );
  const setup: FormatSetup = {
    namespaces: options.namespaces,
    isOnlyCompared: options.check,
    notes: notesWanted(options),
  };
  return rewriteInputs(session, options, {
    participle: "formatted",
    unchecked: { code: "format/unformatted", help: "run `xmlsmith format --write` on it", isLayout: true },
    produce(source, context, write) {
      const style = styles.styleFor(source.name === STDIN_NAME ? "stdin.xml" : source.name);
      write(formatDocument(source, style, context, setup));
    },
  });
}

export const define: DefineCommand = (command, { terminal, exit }) => {
  command
    .summary("re-indent documents without changing their text")
    .description("Re-indent the markup of documents, each in its own style. Text stays as it was written.")
    .argument("[path...]", "files, folders, globs, or - for standard input");
  withRewriteOptions(command)
    .option(
      "--indent <spaces|tab>",
      "one level of indentation (default: .editorconfig's, else the file's own)",
      indentation,
    )
    .option("--width <columns|off>", "wrap longer start tags (default: .editorconfig's, else off)", width)
    .option("--all", "lay out every element that has no text of its own, even where its tags touch")
    .option("--minify", "remove the white space that would be re-indented")
    .option("--preserve <name>", "never touch the content of elements with this name (repeatable)", collect)
    .action(async (paths: string[], options: Options) => exit(await format(paths, options, terminal)));
  withCommonOptions(command);
  for (const option of command.options) {
    if (option.long === "--verbose") option.description = `say what was left alone and why, and ${option.description}`;
  }
  withExamples(command, {
    "format pom.xml": "print a file, formatted",
    "format --all data.xml": "give every element a line, in a file that is only data",
    "format --verbose page.xml": "say what was left alone, and why",
    "format --write src/": "format every XML file in a folder",
    "format --check .": "fail if anything is unformatted, as in CI",
  });
};
