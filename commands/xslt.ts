import { statSync } from "node:fs";
import { dirname, join, parse, relative, resolve } from "node:path";
import { Option } from "commander";
import type { ExitCode } from "../src/batch/outcome.ts";
import { Locations } from "../src/diagnostics/diagnostic.ts";
import { compiling } from "../src/diagnostics/finding.ts";
import { groupDigits } from "../src/diagnostics/wording.ts";
import { printable } from "../src/report/reporter.ts";
import type { Environment } from "../src/resources/environment.ts";
import type { Write } from "../src/resources/output-file.ts";
import { FileSource, type Source } from "../src/resources/source.ts";
import { displayPath, folderToUri, isInside, pathToUri } from "../src/resources/uri.ts";
import type { TreeNode } from "../src/tree/node.ts";
import { plainText } from "../src/xpath/syntax/expression-text.ts";
import { compileExpression } from "../src/xpath/v1/compile.ts";
import type { Value } from "../src/xpath/v1/values.ts";
import { associatedStylesheet } from "../src/xslt/associated.ts";
import { compileStylesheet } from "../src/xslt/v1/compile.ts";
import type { Module } from "../src/xslt/v1/read/modules.ts";
import { ResultFiles } from "../src/xslt/result-files.ts";
import { Profile } from "../src/xslt/runtime/profile.ts";
import type { Stylesheet } from "../src/xslt/v1/stylesheet.ts";
import { parameterName, transform } from "../src/xslt/v1/transform.ts";
import { type BuildOptions, build, withBuildOptions } from "./support/building.ts";
import type { DefineCommand } from "./support/command.ts";
import { collect, positiveNumber, withCommonOptions, withExamples, withJobsOption } from "./support/options.ts";
import { type Pair, withPairOptions } from "./support/pair-options.ts";
import { type Job, Session, usageFault } from "./support/session.ts";
import type { Terminal } from "./support/terminal.ts";

interface XsltOptions extends BuildOptions {
  readonly output?: string;
  readonly outDir?: string;
  readonly outExt?: string;
  readonly stringparam?: readonly Pair[];
  readonly param?: readonly Pair[];
  readonly path?: readonly string[];
  readonly novalid?: boolean;
  readonly xincludestyle?: boolean;
  readonly noout?: boolean;
  readonly maxdepth?: number;
  readonly strict?: boolean;
  readonly lenient?: boolean;
  readonly documentFunction?: boolean;
  readonly profile?: boolean;
}

const EXTENSIONS = { xml: "xml", html: "html", text: "txt" };

function statOf(path: string): ReturnType<typeof statSync> {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

/** Splits off the ID of an embedded stylesheet, unless the "#" is part of a file's name. */
function splitLocation(location: string): [file: string, id?: string] {
  const hash = location.lastIndexOf("#");
  return hash < 0 || statOf(location) ? [location] : [location.slice(0, hash), location.slice(hash + 1)];
}

/** Like xsltproc, takes a lone argument for the document if it names its own stylesheet. */
function ownStylesheet(file: string, options: XsltOptions, terminal: Terminal): Module | undefined {
  if (!statOf(file)?.isFile()) return undefined;
  const { workspace } = new Session(terminal, options, { named: [file], reportTo: "stderr" });
  return compiling(() =>
    associatedStylesheet(
      new FileSource(file),
      workspace.context(() => {}),
    ),
  );
}

function readParameters(stylesheet: Stylesheet, options: XsltOptions, { limits, report }: Environment) {
  const parameters = new Map<number, Value | ((root: TreeNode) => Value)>();
  for (const [name, text] of options.param ?? []) {
    const { evaluate } = compileExpression(plainText(text, `<--param ${name}>`, stylesheet.namespaces), limits);
    parameters.set(parameterName(stylesheet, name, report), evaluate);
  }
  for (const [name, value] of options.stringparam ?? []) parameters.set(parameterName(stylesheet, name, report), value);
  return parameters;
}

/** Where results go. */
class Destinations {
  /** The folder below which the stylesheet may write. */
  readonly folder: string;
  private readonly isFolder: boolean;
  private readonly inputs: ReadonlySet<string>;
  /** What the inputs have in common, and `--out-dir` leaves out of their paths. */
  private readonly common: string;
  /** The first input to claim each name below `--out-dir`. */
  private readonly owners = new Map<string, string>();

  constructor(
    private readonly options: XsltOptions,
    paths: readonly string[],
  ) {
    const { output = "-", outDir } = options;
    this.isFolder = /[\\/]$/.test(output) || (output !== "-" && statOf(output)?.isDirectory() === true);
    this.folder = outDir ?? (this.isFolder ? output : dirname(output));
    if (output !== "-" && !this.isFolder && paths.length > 1)
      throw usageFault("-o names one file, but there are several inputs", "use --out-dir");
    this.inputs = new Set(paths.map((path) => resolve(path)));
    let common = dirname(resolve(paths[0] ?? "-"));
    for (const path of this.inputs)
      while (!isInside(path, common) && common !== dirname(common)) common = dirname(common);
    this.common = common;
    for (const path of [...this.inputs].reverse()) this.owners.set(this.stemOf(path), path);
  }

  private stemOf(input: string): string {
    const { dir, name } = parse(relative(this.common, input));
    return join(dir, name);
  }

  /** The file for an input's principal result, or undefined for standard output. */
  fileFor(source: Source, { output: { method = "xml" } }: Stylesheet): string | undefined {
    const { output, outDir, outExt = EXTENSIONS[method] } = this.options;
    if (outDir === undefined) return this.isFolder || output === "-" ? undefined : output;
    const input = source instanceof FileSource ? resolve(source.path) : undefined;
    const stem = input === undefined ? "stdin" : this.stemOf(input);
    const file = resolve(outDir, `${stem}.${outExt.replace(/^\./, "")}`);
    if (this.inputs.has(file) || (this.owners.get(stem) ?? input) !== input) {
      const victim = this.inputs.has(file) ? "an input" : "the result of another";
      throw usageFault(`${displayPath(file)} would replace ${victim}`, "change --out-dir or --out-ext");
    }
    return file;
  }
}

function profileTable({ times }: Profile): string {
  const locations = new Locations();
  const rows = [...times]
    .sort(([, a], [, b]) => b.milliseconds - a.milliseconds)
    .map(([{ label, span }, { calls, milliseconds }]) => {
      const template = printable(span === undefined ? label : `${label} at ${locations.describe(span)}`);
      return `${milliseconds.toFixed(1).padStart(10)} ${groupDigits(calls).padStart(11)}  ${template}\n`;
    });
  locations.close();
  return `   self ms       calls  template\n${rows.join("")}`;
}

async function xslt(
  location: string,
  paths: readonly string[],
  options: XsltOptions,
  terminal: Terminal,
): Promise<ExitCode> {
  terminal.expectColdCode?.();
  const [file, fragment] = splitLocation(location);
  const own = paths.length === 0 && fragment === undefined ? ownStylesheet(file, options, terminal) : undefined;
  // xsltproc's lists are separated by spaces or colons.
  const searchPath = options.path?.flatMap((list) => (statOf(list) ? list : list.split(/[ :]+/).filter(Boolean)));
  const limit = { ...(options.maxdepth !== undefined && { "template-depth": options.maxdepth }), ...options.limit };
  // Two transforms may write the same further document, and then their order matters. So threads must be asked for.
  const jobs = options.profile ? 1 : (options.jobs ?? 1);
  const session = new Session(
    terminal,
    { ...options, limit, jobs },
    { paths: own ? [file] : paths, named: [file], searchPath, reportTo: "stderr" },
  );
  const { workspace } = session;
  const destinations = new Destinations(
    options,
    session.inputs.map(({ path }) => path),
  );
  const profile = options.profile ? new Profile() : undefined;
  const { strict, documentFunction } = options;
  const reading = {
    ...workspace.parseOptions,
    externalSubset: !options.novalid,
    warnsOfRemoteDtd: !options.novalid,
    onProgress: session.onProgress,
  };
  const onMessage = (text: string): void =>
    session.write(terminal.stderr, `${text.replace(/\n$/, "").replace(/[^\n\t]+/g, printable)}\n`);

  const prepared = session.prepare((context) => {
    const module = own ?? { source: file === "-" ? terminal.stdin() : workspace.openNamed(file), fragment };
    const stylesheet = compileStylesheet(module, context, {
      xinclude: options.xincludestyle,
      strict,
      lenient: options.lenient,
    });
    return { stylesheet, parameters: readParameters(stylesheet, options, context) };
  });
  if (prepared === undefined) return session.finish();
  const { stylesheet, parameters } = prepared.value;

  const job: Job = (source, context, findings) => {
    const target = destinations.fileFor(source, stylesheet);
    const files = new ResultFiles(destinations.folder, "choose a folder that holds it with -o or --out-dir");
    const outputUri = target === undefined ? folderToUri(destinations.folder) : pathToUri(target);
    const run = {
      parameters,
      strict,
      documentFunction,
      reading,
      profile,
      onMessage,
      outputUri,
      openDocument: files.open,
    };
    let isEmpty = true;
    const produce = (write: Write): void => {
      const writePrincipal: Write = (bytes) => {
        isEmpty = false;
        write(bytes);
      };
      transform(stylesheet, source, writePrincipal, context, run);
      if (!findings.hasErrors) files.write();
    };
    // A stylesheet that writes only further documents may well write the very file that -o names.
    const isWanted = (): boolean => !findings.hasErrors && !(isEmpty && files.contents.size > 0);
    if (options.noout) produce(() => {});
    else session.output(target, produce, isWanted);
  };
  await session.spread((input) => session.perform(job, input));
  if (profile !== undefined) session.write(terminal.stderr, profileTable(profile));
  return session.finish();
}

export const define: DefineCommand = (command, { terminal, exit }) => {
  command
    .summary("transform documents with an XSLT 1.0 stylesheet")
    .description("Transform documents with an XSLT 1.0 stylesheet, with EXSLT.")
    .argument(
      "<stylesheet>",
      "a file, a URL that a catalog maps, or alone a document with an xml-stylesheet instruction",
    )
    .argument("[path...]", "files, folders, globs, or - for standard input")
    .option("-o, --output <file>", "write the result here; a folder takes only the stylesheet's further documents")
    .addOption(new Option("--out-dir <dir>", "write one result for each input below this folder").conflicts("output"))
    .option("--out-ext <extension>", "the extension of those results (default: by the output method)");
  withPairOptions(command, {
    "--stringparam <name> <value>": "set a parameter to a string (repeatable)",
    "--param <name> <expression>": "set a parameter to the value of an XPath expression (repeatable)",
  })
    .option("--strict", "fail on the errors that XSLT lets a processor recover from")
    .addOption(
      new Option("--lenient", "let a fault in the stylesheet pass until it is reached, as xsltproc does").conflicts(
        "strict",
      ),
    )
    .option("--no-document-function", "refuse every call of document()")
    .option("--profile", "list the time spent in each template")
    .option("--path <dirs>", "also look for referenced files in these folders (repeatable)", collect)
    .option("--novalid", "do not read a document's external DTD")
    .option("--xincludestyle", "apply XInclude to the stylesheet")
    .option("--noout", "do not write the principal result")
    .option("--maxdepth <depth>", "the same as --limit template-depth=DEPTH", positiveNumber)
    .option("--nonet", "accepted for xsltproc's sake: the network is never used")
    .action(async (location: string, paths: string[], options: XsltOptions) =>
      exit(await build(options, terminal, (each, outside) => xslt(location, paths, each, outside))),
    );
  withExamples(withCommonOptions(withBuildOptions(withJobsOption(command, "1"))), {
    "xslt page.xsl book.xml -o book.html": "one document",
    "xslt page.xsl chapters/ --out-dir site --stringparam edition 2": "many, compiling the stylesheet once",
    "xslt feed.xml": "a document that names its own stylesheet",
  });
};
