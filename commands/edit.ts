import { type Command, Option } from "commander";
import { type Finding, isError } from "../src/diagnostics/finding.ts";
import { quote } from "../src/diagnostics/wording.ts";
import { type Edit, Editor } from "../src/edit/editor.ts";
import { readDocument } from "../src/parser/read-document.ts";
import type { Source } from "../src/resources/source.ts";
import type { SchemaContext } from "../src/schema/provider.ts";
import * as schemas from "../src/validation/validate-file.ts"; // deferred
import * as validation from "../src/validation/validation.ts"; // deferred
import type { ExitCode } from "../src/workspace/outcome.ts";
import { xpath31 } from "../src/xpath/compile.ts";
import type { Sequence } from "../src/xpath/runtime/sequences.ts";
import { collect, withCommonOptions, withExamples } from "./options/common-options.ts";
import { namesOf } from "./options/namespace-options.ts";
import { type Pair, withPairOptions } from "./options/pair-options.ts";
import { type QueryFlags, variablesOf, withQueryOptions } from "./options/query-options.ts";
import type { DefineCommand } from "./program/command.ts";
import { STDIN_NAME, type Terminal } from "./program/terminal.ts";
import { isShortRun } from "./program/threads.ts";
import { type RewriteOptions, rewriteInputs, withRewriteOptions } from "./session/rewriting.ts";
import { Session, usageFault } from "./session/session.ts";

interface EditOptions extends RewriteOptions, QueryFlags {
  readonly allowNoMatch?: boolean;
  readonly validate?: boolean;
  readonly schema?: readonly string[];
}

type PairAction = Exclude<Edit["action"], "delete">;

const PAIR_ACTIONS: Readonly<Record<PairAction, readonly [argument: string, description: string]>> = {
  set: ["text", "set the value of each node"],
  "set-expr": ["expression", "set it to what an expression gives at that node"],
  attribute: ["name=value", "add an attribute to each element, or set it"],
  rename: ["name", "rename each element or attribute"],
  append: ["xml", "insert markup as the last content of each element"],
  prepend: ["xml", "insert it as the first content"],
  before: ["xml", "insert it before each node"],
  after: ["xml", "insert it after each node"],
};

function editOf(action: PairAction, [select, argument]: Pair): Edit {
  switch (action) {
    case "set":
      return { action, select, text: argument };
    case "set-expr":
      return { action, select, expression: argument };
    case "rename":
      return { action, select, name: argument };
    case "attribute": {
      const equals = argument.indexOf("=");
      if (equals < 1) throw usageFault(`--attribute takes NAME=VALUE, not ${quote(argument)}`);
      return { action, select, name: argument.slice(0, equals), value: argument.slice(equals + 1) };
    }
    default:
      return { action, select, xml: argument };
  }
}

/** Adds the flags for edits, and returns the list that they fill in the order given. */
function addEditOptions(command: Command): Edit[] {
  const edits: Edit[] = [];
  for (const [action, [argument, description]] of Object.entries(PAIR_ACTIONS)) {
    withPairOptions(command, { [`--${action} <xpath> <${argument}>`]: description });
    command.on(`option:${action}`, () => {
      const pairs: Pair[] = command.getOptionValue(new Option(`--${action}`).attributeName());
      edits.push(editOf(action as PairAction, pairs[pairs.length - 1]));
    });
  }
  command.option("--delete <xpath>", "remove each node, with its line if that is left empty");
  command.on("option:delete", (select: string) => edits.push({ action: "delete", select }));
  return edits;
}

/** Checks a result as `validate --require-schema` would. */
function isValid(result: Source, session: Session, options: EditOptions, context: SchemaContext): boolean {
  const { workspace, config } = session;
  const named = options.schema ?? (result.name === STDIN_NAME ? undefined : config?.schemasFor(result.name));
  const against: validation.Against = named === undefined ? "auto" : schemas.loadNamed(named, workspace, context);
  let isSound = true;
  const report = (finding: Finding): void => {
    if (isError(finding)) isSound = false;
    context.report(finding);
  };
  const checking = { ...context, report, requireSchema: true };
  const settings = { against, requireSchema: true, namespaces: options.namespaces };
  const { handler } = new validation.Validation(checking, settings);
  readDocument(result, handler, checking, { ...workspace.parseOptions, xincludeFixup: false, warnsOfAbsentDtd: false });
  return isSound;
}

async function edit(
  paths: readonly string[],
  edits: readonly Edit[],
  options: EditOptions,
  terminal: Terminal,
): Promise<ExitCode> {
  if (edits.length === 0) throw usageFault("no edit was given", "give one, such as --set XPATH TEXT or --delete XPATH");
  const session = new Session(terminal, options, { paths, named: options.schema, reportTo: "stderr" });
  const editor = session.prepare((context) => {
    const languageWith = (variables: ReadonlyMap<number, Sequence>) => xpath31(context.limits, { variables });
    const language = languageWith(variablesOf(options, languageWith, context));
    return new Editor(edits, language, context, { ...namesOf(options), allowNoMatch: options.allowNoMatch });
  });
  if (editor === undefined) return session.finish();
  if (!isShortRun(session.inputs)) terminal.expect?.("large tree");
  const validates = options.validate || options.schema !== undefined;
  return rewriteInputs(session, options, {
    participle: "edited",
    unchecked: { code: "edit/would-change", help: "run the same command with --write in place of --check" },
    produce(source, context, write) {
      const result = editor.value.apply(source, context, session.workspace.parseOptions);
      if (!validates || isValid(result, session, options, context)) write(result.content);
    },
  });
}

export const define: DefineCommand = (command, { terminal, exit }) => {
  command
    .summary("change what an XPath selects, and no other byte")
    .description("Change what XPath 3.1 expressions select, and no other byte. Edits are applied in the order given.")
    .argument("[path...]", "files, folders, globs, or - for standard input")
    .optionsGroup("Edits:");
  const edits = addEditOptions(command);
  withRewriteOptions(withQueryOptions(command.optionsGroup("Options:")))
    .option("--allow-no-match", "let an edit select nothing")
    .option("--validate", "write a result only if it is valid against its schema")
    .option("-s, --schema <file>", "validate against this schema (repeatable)", collect)
    .action(async (paths: string[], options: EditOptions) => exit(await edit(paths, edits, options, terminal)));
  withExamples(withCommonOptions(command), {
    "edit --write --default-ns auto --set /project/version 2.0.0 pom.xml": "change a version in place",
    "edit --diff --delete '//book[year < 1960]' library.xml": "see what a deletion would do",
    "edit --append /library '<book id=\"emma\"/>' library.xml": "print the file with one more element",
  });
};
