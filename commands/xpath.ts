import { Option } from "commander";
import { quote } from "../src/diagnostics/wording.ts";
import { HTML_EXTENSIONS } from "../src/file-search/file-types.ts";
import * as html from "../src/parser/html-source.ts"; // deferred
import type { DocumentOptions } from "../src/parser/options.ts";
import { readDocument } from "../src/parser/read-document.ts";
import { exists, statOf } from "../src/resources/disk.ts";
import type { Environment } from "../src/resources/environment.ts";
import { FileSource, type Source } from "../src/resources/source.ts";
import * as records from "../src/stream/record-query.ts"; // deferred
import { readTree } from "../src/tree/builder.ts";
import { TreeNode } from "../src/tree/node.ts";
import { ExitCode } from "../src/workspace/outcome.ts";
import * as xpath3 from "../src/xpath/compile.ts"; // deferred
import { type ExplainedForm, type Language, Query } from "../src/xpath/query.ts";
import type { Items, Sequence } from "../src/xpath/runtime/sequences.ts";
import { xpath10 } from "../src/xpath/v1/compile.ts";
import { asString, isNodeSet, type Value } from "../src/xpath/v1/values.ts";
import { type CommonOptions, withCommonOptions, withExamples } from "./options/common-options.ts";
import { namesOf } from "./options/namespace-options.ts";
import { type QueryFlags, variablesOf, withQueryOptions } from "./options/query-options.ts";
import { type PrintOptions, ResultPrinter } from "./output/result-printer.ts";
import { withVersionHint } from "./output/version-hint.ts";
import type { DefineCommand } from "./program/command.ts";
import type { Terminal } from "./program/terminal.ts";
import { isShortRun } from "./program/threads.ts";
import { Session, usageFault } from "./session/session.ts";

interface XPathOptions extends CommonOptions, QueryFlags, PrintOptions {
  readonly input?: boolean;
  readonly explain?: ExplainedForm;
  readonly xpathVersion: "1.0" | "3.1";
  readonly each?: string;
  readonly html?: boolean;
  readonly exitStatus?: boolean;
  /** Set by xmllint's `--xpath`. */
  readonly requireMatch?: boolean;
}

/** Prints what a document gives, or the expression alone, and returns whether that is neither empty nor false. */
type Answer = (source: Source | undefined, context: Environment) => boolean;

function isSomething(items: readonly unknown[]): boolean {
  return items.length > 1 || (items.length === 1 && items[0] !== false && items[0] !== "");
}

function evaluateAt<V>(query: Query<V>, root: TreeNode | undefined, context: Environment): V {
  if (root === undefined) return query.evaluateWithoutNode(context);
  const value = query.evaluate(root, context);
  const explanation = query.explainEmpty(root, value, context);
  if (explanation !== undefined) context.report(explanation);
  return value;
}

/** The ways to answer one expression. Each compiles it, and so throws its static errors. */
class Answers {
  private readonly reading: DocumentOptions;

  constructor(
    private readonly expression: string,
    private readonly options: XPathOptions,
    private readonly session: Session,
    private readonly printer: ResultPrinter,
  ) {
    this.reading = { ...session.workspace.parseOptions, onProgress: session.onProgress };
  }

  inVersion1(environment: Environment): Answer {
    const query = this.query10(environment);
    return (source, context) => {
      if (this.options.explain !== undefined) return this.explain(query, this.options.explain);
      const value = evaluateAt(query, this.rootOf(source, context), context);
      this.printer.print(isNodeSet(value) ? value : [asString(value)], source?.name);
      if (this.options.requireMatch && isNodeSet(value) && value.length === 0)
        context.report({ code: "xpath/no-match", message: "the expression selects no node", file: source?.name });
      return isSomething(isNodeSet(value) ? value : [value]);
    };
  }

  inVersion3(environment: Environment): Answer {
    const { expression, options, printer } = this;
    const language = this.language31(environment);
    const query = withVersionHint(
      () => new Query(expression, language, namesOf(options)),
      () => this.query10(environment),
    );
    return (source, context) => {
      if (options.explain !== undefined) return this.explain(query, options.explain);
      const root = this.rootOf(source, context);
      const items = withVersionHint(
        () => evaluateAt(query, root, context),
        () => evaluateAt(this.query10(context), root, { ...context, report: () => {} }),
      );
      printer.printItems(items, source?.name);
      return isSomething(items);
    };
  }

  forEachRecord(pattern: string, environment: Environment): Answer {
    const { expression, options, printer, session } = this;
    const query = new records.RecordQuery(pattern, expression, this.language31(environment), namesOf(options));
    const onProgress = (offset: number): void => {
      printer.flush();
      session.onProgress(offset);
    };
    return (source, context) => {
      let hasFound = false;
      const handler = query.handler(context, (items) => {
        hasFound ||= isSomething(items);
        printer.printItems(items, source?.name);
        // The next record may be long in coming through a pipe.
        if (!(source instanceof FileSource)) printer.flush();
      });
      readDocument(source as Source, handler, context, { ...this.reading, onProgress });
      return hasFound;
    };
  }

  private rootOf(source: Source | undefined, context: Environment): TreeNode | undefined {
    if (source === undefined) return undefined;
    const document = this.options.html ? html.asHtml(source, context.limits) : source;
    return new TreeNode(readTree(document, context, this.reading), 0);
  }

  private explain<V>(query: Query<V>, form: ExplainedForm): true {
    this.printer.print([query.explain(Boolean(this.options.input), form).trimEnd()], undefined);
    return true;
  }

  private query10(environment: Environment): Query<Value> {
    const languageWith = (variables: ReadonlyMap<number, Value>) => xpath10(environment.limits, { variables });
    const language = languageWith(variablesOf<Value>(this.options, languageWith, environment));
    return new Query(this.expression, language, namesOf(this.options));
  }

  private language31(environment: Environment): Language<Items> {
    const languageWith = (variables: ReadonlyMap<number, Sequence>) =>
      xpath3.xpath31(environment.limits, { variables });
    return languageWith(variablesOf(this.options, languageWith, environment));
  }
}

/** A file's name is usually a valid expression too, so swapped arguments would only be reported as a missing file. */
function refuseSwappedArguments(expression: string, { inputs }: Session): void {
  if (inputs.length !== 1 || inputs[0].path === "-" || !/\.\w+$/.test(expression)) return;
  if (exists(inputs[0].path) || !statOf(expression)?.isFile()) return;
  const message = `${quote(expression)} is a file, and ${quote(inputs[0].path)} is not`;
  throw usageFault(message, "the expression comes first, and then the documents");
}

function xpath(expression: string, paths: readonly string[], options: XPathOptions, terminal: Terminal): ExitCode {
  const { input, explain, each, xpathVersion } = options;
  const only31 = (["each", "json", "csv"] as const).find((name) => options[name] !== undefined);
  if (only31 !== undefined && xpathVersion === "1.0") throw usageFault(`--${only31} needs XPath 3.1`);
  if (!input && paths.length > 0) throw usageFault("--no-input cannot be used with a path");
  if (!input && each !== undefined) throw usageFault("--no-input cannot be used with --each");
  const readsInput = input && explain === undefined;
  const session = new Session(terminal, options, {
    paths: readsInput ? paths : undefined,
    extensions: options.html ? HTML_EXTENSIONS : undefined,
    reportTo: "stderr",
  });
  refuseSwappedArguments(expression, session);
  const printer = new ResultPrinter(session, options);
  let hasMiss = false;
  const prepared = session.prepare((context) => {
    const answers = new Answers(expression, options, session, printer);
    let answer: Answer;
    if (each !== undefined) answer = answers.forEachRecord(each, context);
    else answer = xpathVersion === "1.0" ? answers.inVersion1(context) : answers.inVersion3(context);
    const job = (source: Source | undefined, environment: Environment): void =>
      printer.printing(() => {
        if (!answer(source, environment)) hasMiss = true;
      });
    if (!readsInput) job(undefined, context);
    return job;
  });
  if (each === undefined && !isShortRun(session.inputs)) terminal.expect?.("large tree");
  if (prepared !== undefined) session.forEachInput(prepared.value);
  return Math.max(session.finish(), options.exitStatus && hasMiss ? ExitCode.InputAtFault : ExitCode.Done);
}

export const define: DefineCommand = (command, { terminal, exit }) => {
  command
    .summary("print what an XPath expression gives")
    .description("Print what an XPath expression gives for each document, one result a line.")
    .argument("<expression>", "it may use the prefixes that the document declares")
    .argument("[path...]", "files, folders, globs, or - for standard input");
  withQueryOptions(command)
    .addOption(new Option("--each <pattern>", "stream, and evaluate at each element that matches").conflicts("explain"))
    .addOption(new Option("--html", "read HTML as a browser does, with names in no namespace").conflicts("each"))
    .addOption(new Option("--json", "print one JSON value a line").conflicts(["csv", "locations"]))
    .addOption(new Option("--csv", "print a row for each array or map").conflicts("locations"))
    .option("--allow-formulas", "leave CSV fields that a spreadsheet would run as they are")
    .option("--exit-status", "exit with 1 if a document's result is empty or false")
    .addOption(new Option("--require-match").hideHelp())
    .option("--with-filename", "print the file's name with each result")
    .option("--locations", "print file:line:column before each node")
    .option("--no-input", "evaluate the expression without a document")
    .addOption(
      new Option("--explain [form]", "print the intermediate form, or with --explain=js the generated code, and stop")
        .choices(["ir", "js"])
        .preset("ir"),
    )
    .addOption(new Option("--xpath-version <version>", "the version of XPath").choices(["1.0", "3.1"]).default("3.1"))
    .action((expression: string, paths: string[], options: XPathOptions) =>
      exit(xpath(expression, paths, options, terminal)),
    );
  // An expression may start with a minus sign, which commander would take for an option.
  const parseOptions = command.parseOptions.bind(command);
  command.parseOptions = (args) => {
    // Only `--explain=FORM` has a value, so that the expression can follow a bare `--explain`.
    const [first, ...rest] = args.map((arg) => (arg === "--explain" ? "--explain=ir" : arg));
    if (first === undefined) return parseOptions([]);
    return parseOptions([/^-(?!-[a-z]|[a-z]$|-?$)/.test(first) ? ` ${first}` : first, ...rest]);
  };
  withExamples(withCommonOptions(command), {
    "xpath '//book[year > 1960]/title/text()' library.xml": "text, one node a line",
    "xpath --locations '//img[not(@alt)]' site/": "where each node is",
    "xpath --each book --csv '[@id, title]' library.xml": "records, from a file of any size",
    "xpath --default-ns http://maven.apache.org/POM/4.0.0 'string(/project/version)' pom.xml": "in a default namespace",
  });
};
