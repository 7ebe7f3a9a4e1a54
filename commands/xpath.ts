import { InvalidArgumentError, Option } from "commander";
import type { ExitCode } from "../src/batch/outcome.ts";
import { Locations } from "../src/diagnostics/diagnostic.ts";
import { printable } from "../src/report/reporter.ts";
import type { Limits } from "../src/resources/limits.ts";
import { Output } from "../src/serialize/output.ts";
import { isNCName } from "../src/text/characters.ts";
import { readTree } from "../src/tree/builder.ts";
import { TreeNode } from "../src/tree/node.ts";
import * as xpath3 from "../src/xpath/compile.ts"; // deferred
import { type ExplainedForm, type Language, Query } from "../src/xpath/query.ts";
import { NodePrinter } from "../src/xpath/serialization/node-printer.ts";
import { xpath10 } from "../src/xpath/v1/compile.ts";
import { asString, isNodeSet } from "../src/xpath/v1/values.ts";
import type { DefineCommand } from "./support/command.ts";
import { type CommonOptions, withCommonOptions, withExamples } from "./support/options.ts";
import { Session, usageFault } from "./support/session.ts";
import type { Terminal } from "./support/terminal.ts";

interface XPathOptions extends CommonOptions {
  readonly ns?: ReadonlyMap<string, string>;
  readonly defaultNs?: string;
  readonly input?: boolean;
  readonly explain?: ExplainedForm;
  readonly locations?: boolean;
  readonly xpathVersion: "1.0" | "3.1";
}

type Result = TreeNode | string;

function addBinding(text: string, earlier: ReadonlyMap<string, string> = new Map()): Map<string, string> {
  const [, prefix = "", uri] = /^([^=]*)=(.+)$/s.exec(text) ?? [];
  if (!isNCName(prefix)) throw new InvalidArgumentError("Expected PREFIX=URI; for no prefix, use --default-ns.");
  return new Map(earlier).set(prefix, uri);
}

function print(results: readonly Result[], session: Session, withLocations: boolean): void {
  const { stdout } = session.terminal;
  const output = new Output((bytes) =>
    session.write(
      stdout,
      stdout.isTerminal
        ? Buffer.from(bytes)
            .toString()
            .replace(/[^\n\t]+/g, printable)
        : bytes,
    ),
  );
  const printer = new NodePrinter(output);
  const locations = new Locations();
  try {
    for (const result of results) {
      if (typeof result === "string") {
        output.string(`${result}\n`);
        continue;
      }
      if (withLocations) output.string(`${printable(locations.describe(result.span))}: `);
      printer.print(result);
    }
  } finally {
    locations.close();
  }
  output.flush();
}

function xpath(expression: string, paths: readonly string[], options: XPathOptions, terminal: Terminal): ExitCode {
  const { input, explain, locations = false } = options;
  if (explain !== undefined && options.xpathVersion === "1.0") throw usageFault("--explain needs XPath 3.1");
  if (!input && paths.length > 0) throw usageFault("--no-input cannot be used with a path");
  const session = new Session(terminal, options, {
    paths: input && explain === undefined ? paths : undefined,
    reportTo: "stderr",
  });
  const run = <V>(language: (limits: Limits) => Language<V>, resultsOf: (value: V) => readonly Result[]): void => {
    const prepared = session.prepare((context) => {
      const query = new Query(expression, language(context.limits), {
        namespaces: options.ns,
        defaultUri: options.defaultNs,
      });
      if (explain !== undefined) print([query.explain(Boolean(input), explain)?.trimEnd() ?? ""], session, false);
      else if (!input) print(resultsOf(query.evaluateWithoutNode(context)), session, locations);
      return query;
    });
    if (prepared === undefined) return;
    const query = prepared.value;
    session.forEachInput((source, context) => {
      const reading = { ...session.workspace.parseOptions, onProgress: session.onProgress };
      const root = new TreeNode(readTree(source, context, reading), 0);
      const value = query.evaluate(root, context);
      print(resultsOf(value), session, locations);
      const explanation = query.explainEmpty(root, value, context);
      if (explanation !== undefined) context.report(explanation);
    });
  };
  if (options.xpathVersion === "1.0") run(xpath10, (value) => (isNodeSet(value) ? value : [asString(value)]));
  else run(xpath3.xpath31, xpath3.display);
  return session.finish();
}

export const define: DefineCommand = (command, { terminal, exit }) => {
  command
    .summary("print what an XPath expression gives")
    .description("Print what an XPath expression gives for each document, one result a line.")
    .argument("<expression>", "it may use the prefixes that the document declares")
    .argument("[path...]", "files, folders, globs, or - for standard input")
    .option("--ns <prefix=uri>", "bind a prefix (repeatable)", addBinding)
    .option("--default-ns <uri>", "the namespace of unprefixed element names")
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
    "xpath --default-ns http://maven.apache.org/POM/4.0.0 'string(/project/version)' pom.xml": "in a default namespace",
  });
};
