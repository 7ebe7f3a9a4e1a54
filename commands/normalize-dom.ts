import { type Command, InvalidArgumentError, Option } from "commander";
import {
  DEFAULT_SETTINGS,
  type NormalizeParameters,
  resolveParameters,
  type Settings,
} from "../src/normalize/parameters.ts";
import { normalizingWriter } from "../src/normalize/pipeline.ts";
import * as subtree from "../src/normalize/subtree.ts"; // deferred
import { readDocument } from "../src/parser/read-document.ts";
import { type Encoding, findEncoding } from "../src/text/encodings.ts";
import { withValidators } from "../src/validation/normalization.ts";
import { loadNamed } from "../src/validation/validate-file.ts";
import { collect, withCommonOptions, withExamples, xsdVersionOption } from "./options/common-options.ts";
import { type NamespaceFlags, namesOf, withNamespaceOptions } from "./options/namespace-options.ts";
import type { DefineCommand } from "./program/command.ts";
import type { Terminal } from "./program/terminal.ts";
import { type RewriteOptions, rewriteInputs, withRewriteOptions } from "./session/rewriting.ts";
import { Session, usageFault } from "./session/session.ts";

interface NormalizeOptions extends RewriteOptions, NamespaceFlags {
  readonly select?: string;
  readonly canonical?: boolean;
  readonly exclusive?: boolean;
  readonly inclusivePrefixes?: readonly string[];
  readonly encoding?: Encoding;
  readonly schema?: readonly string[];
}

/** What each flag does when it departs from the default. `namespaces` is among the options that all commands share. */
const PARAMETER_HELP: Readonly<Record<Exclude<keyof Settings, "namespaces">, string>> = {
  comments: "remove comments",
  "cdata-sections": "turn CDATA sections into text",
  "split-cdata-sections": "fail on a CDATA section that --encoding would split",
  entities: "expand entity references",
  "element-content-whitespace": "remove white space where the DTD or schema allows only elements",
  "namespace-declarations": "remove every namespace declaration",
  "redundant-namespaces": "remove declarations that repeat a binding in scope",
  "well-formed": "has no effect here: parsing always checks",
  validate: "validate, and fail if there is no DTD or schema",
  "validate-if-schema": "validate if the document names a DTD or schema",
  "datatype-normalization": "normalize values by their types (implies --validate)",
  "normalize-characters": "put text into Unicode normalization form C",
  "check-character-normalization": "report text that is not fully normalized",
  infoset: "the same as --no-entities --no-cdata-sections",
  "canonical-form": "the same as --canonical",
};

/** Both forms of every flag are accepted, and help shows the one that changes something. */
function addParameterFlags(command: Command): void {
  for (const [name, help] of Object.entries(PARAMETER_HELP)) {
    const isOn = DEFAULT_SETTINGS[name as keyof Settings];
    command.addOption(new Option(`--${name}`, help).hideHelp(isOn));
    command.addOption(new Option(`--no-${name}`, help).hideHelp(!isOn));
  }
  command.addOption(new Option("--namespaces").hideHelp());
}

function parametersOf(options: NormalizeOptions, command: Command): NormalizeParameters {
  const given = Object.keys(DEFAULT_SETTINGS).flatMap((name) => {
    const key = new Option(`--${name}`).attributeName();
    return command.getOptionValueSource(key) === "cli" ? [[name, command.getOptionValue(key)]] : [];
  });
  const parameters: NormalizeParameters = Object.fromEntries(given);
  if (!options.canonical && !options.exclusive && !options.inclusivePrefixes && !parameters["canonical-form"])
    return parameters;
  const conflict = Object.entries({
    "--entities": parameters.entities,
    "--cdata-sections": parameters["cdata-sections"],
    "--no-namespace-declarations": parameters["namespace-declarations"] === false,
    "--encoding": options.encoding && options.encoding.name !== "UTF-8",
  }).find(([, isGiven]) => isGiven);
  if (conflict !== undefined) throw usageFault(`the output would not be canonical with ${conflict[0]}`);
  return { ...parameters, "canonical-form": true };
}

async function normalize(
  paths: readonly string[],
  options: NormalizeOptions,
  command: Command,
  terminal: Terminal,
): Promise<number> {
  const { schema, encoding, inclusivePrefixes, select } = options;
  const settings = resolveParameters(parametersOf(options, command));
  if (select !== undefined && !settings["canonical-form"])
    throw usageFault("--select needs --canonical or --exclusive");
  const form = { encoding, inclusivePrefixes, exclusive: options.exclusive || inclusivePrefixes !== undefined };
  const session = new Session(terminal, options, {
    paths,
    named: schema,
    ignoresNamed: options.check || options.write || options.diff,
    reportTo: "stderr",
  });
  const { workspace } = session;
  const grammars = session.prepare((context) => schema && loadNamed(schema, workspace, context));
  const selection = session.prepare(({ limits }) =>
    select === undefined ? undefined : subtree.compileSelection(select, limits, namesOf(options)),
  );
  if (grammars === undefined || selection === undefined) return session.finish();
  const query = selection.value;
  return rewriteInputs(session, options, {
    participle: "normalized",
    unchecked: { code: "normalize/not-normal", help: "run the same command with --write in place of --check" },
    produce(source, context, write) {
      const writer = normalizingWriter(settings, form, write, context.report);
      const sink = query === undefined ? writer : new subtree.SubtreeSelector(query, form.exclusive, context, writer);
      const handler = withValidators(settings, grammars.value, context, sink);
      readDocument(source, handler, context, {
        ...workspace.parseOptions,
        // An included file's DOCTYPE is left behind, so none of its references can be kept.
        skipsEntities: settings.entities && !options.xinclude,
        // Otherwise the DOCTYPE stays in the output, or a validator says what it lacks.
        warnsOfRemoteDtd: settings["canonical-form"] && !settings.validate && !settings["validate-if-schema"],
        warnsOfAbsentDtd: schema !== undefined || !(settings.validate || settings["validate-if-schema"]),
        onProgress: session.onProgress,
      });
    },
  });
}

function outputEncoding(name: string): Encoding {
  const encoding = /^[A-Za-z][\w.-]*$/.test(name) ? findEncoding(name) : undefined;
  if (encoding === undefined) throw new InvalidArgumentError("There is no such encoding.");
  return encoding;
}

function prefixList(text: string): string[] {
  const prefixes = text.split(/[\s,]+/).filter((prefix) => prefix !== "");
  return prefixes.map((prefix) => (prefix === "#default" ? "" : prefix));
}

export const define: DefineCommand = (command, { terminal, exit }) => {
  command
    .summary("put documents into a normal form, or Canonical XML")
    .description("Do what normalizeDocument of DOM Level 3 does, while streaming, or write Canonical XML.")
    .argument("[path...]", "files, folders, globs, or - for standard input");
  withRewriteOptions(command)
    .option("--canonical", "write Canonical XML 1.0, with comments unless --no-comments")
    .option("--exclusive", "write Exclusive XML Canonicalization")
    .option(
      "--inclusive-prefixes <list>",
      "prefixes (or #default) that the exclusive form declares as written",
      prefixList,
    )
    .addOption(
      new Option("--select <xpath>", "canonicalize only the one element that this gives").conflicts([
        "write",
        "check",
        "diff",
      ]),
    );
  withNamespaceOptions(command)
    .option("--encoding <name>", "the encoding of the output (default: UTF-8)", outputEncoding)
    .option("-s, --schema <file>", "validate against this schema, and apply its defaults (repeatable)", collect)
    .addOption(xsdVersionOption())
    .optionsGroup("DOM parameters:")
    .action(async (paths: string[], options: NormalizeOptions) =>
      exit(await normalize(paths, options, command, terminal)),
    );
  addParameterFlags(command);
  withExamples(withCommonOptions(command), {
    "normalize-dom --canonical signed.xml": "Canonical XML, as xmllint --c14n writes it",
    "normalize-dom --no-comments --no-entities --write docs/": "strip comments and expand entities in place",
    "normalize-dom --xinclude book.xml -o whole.xml": "assemble a book from its chapters",
  });
};
