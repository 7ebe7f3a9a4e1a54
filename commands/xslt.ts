import { statSync } from "node:fs";
import { dirname, join, parse, relative, resolve } from "node:path";
import { InvalidArgumentError, Option } from "commander";
import { Locations } from "../src/diagnostics/diagnostic.ts";
import { compiling } from "../src/diagnostics/finding.ts";
import { groupDigits } from "../src/diagnostics/wording.ts";
import { HTML_EXTENSIONS } from "../src/file-search/file-types.ts";
import * as html from "../src/parser/html-source.ts"; // deferred
import { printable } from "../src/report/reporter.ts";
import { isReplaceable, type Write } from "../src/resources/output-file.ts";
import { FileSource, type Source } from "../src/resources/source.ts";
import { displayPath, folderToUri, isInside, pathToUri } from "../src/resources/uri.ts";
import type { SchemaContext } from "../src/schema/provider.ts";
import * as patterns from "../src/stream/record-pattern.ts"; // deferred
import * as splitting from "../src/stream/record-splitter.ts"; // deferred
import type { ExitCode } from "../src/workspace/outcome.ts";
import { Findings } from "../src/workspace/outcome.ts";
import * as xpath3 from "../src/xpath/compile.ts"; // deferred
import { associatedStylesheet } from "../src/xslt/associated.ts";
import { createProcessor, versionOf } from "../src/xslt/create-processor.ts";
import type { GivenParameter } from "../src/xslt/parameters.ts";
import type { Processor, TransformOptions, XsltVersion } from "../src/xslt/processor.ts";
import type { Module } from "../src/xslt/read/modules.ts";
import { ResultFiles } from "../src/xslt/result-files.ts";
import { Profile } from "../src/xslt/runtime/profile.ts";
import { collect, positiveNumber, withCommonOptions, withExamples, withJobsOption } from "./options/common-options.ts";
import { type NamespaceFlags, namesOf, withNamespaceOptions } from "./options/namespace-options.ts";
import { type Pair, withPairOptions } from "./options/pair-options.ts";
import { withSaxonArguments } from "./options/saxon-arguments.ts";
import type { DefineCommand } from "./program/command.ts";
import type { Terminal } from "./program/terminal.ts";
import { isShortRun } from "./program/threads.ts";
import { type BuildOptions, build, withBuildOptions } from "./session/build-step.ts";
import { Session, usageFault } from "./session/session.ts";

interface XsltOptions extends BuildOptions, NamespaceFlags {
  readonly each?: string;
  readonly html?: boolean;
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
  readonly xsltVersion?: XsltVersion;
  readonly initialTemplate?: string;
  readonly initialMode?: string;
  readonly input?: boolean;
  readonly package?: readonly string[];
  readonly serialize?: readonly Pair[];
}

const EXTENSIONS: Readonly<Record<string, string>> = {
  html: "html",
  xhtml: "xhtml",
  json: "json",
  text: "txt",
  adaptive: "txt",
};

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

function parametersOf({ param = [], stringparam = [] }: XsltOptions): GivenParameter[] {
  return [
    ...param.map(([name, expression]) => ({ name, expression })),
    ...stringparam.map(([name, value]) => ({ name, value })),
  ];
}

function addSetting(text: string, earlier: readonly Pair[] = []): Pair[] {
  const equals = text.indexOf("=");
  if (equals < 1) throw new InvalidArgumentError("Expected NAME=VALUE.");
  return [...earlier, [text.slice(0, equals), text.slice(equals + 1)]];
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
    const isDevice = /^\/(dev|proc)\//.test(output) && !statOf(output)?.isFile();
    const beside = isDevice ? "." : dirname(output);
    this.folder = outDir ?? (this.isFolder ? output : beside);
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
  fileFor(source: Source | undefined, { method = "xml" }: Processor): string | undefined {
    const { output, outDir, outExt = EXTENSIONS[method] ?? "xml" } = this.options;
    if (outDir === undefined) return this.isFolder || output === "-" ? undefined : output;
    const input = source instanceof FileSource ? resolve(source.path) : undefined;
    const unnamed = source === undefined ? "result" : "stdin";
    const stem = input === undefined ? unnamed : this.stemOf(input);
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
  const [file, fragment] = splitLocation(location);
  if (!options.input && paths.length > 0) throw usageFault("--no-input cannot be used with a path");
  const { each } = options;
  if (each === undefined && (options.ns ?? options.defaultNs) !== undefined)
    throw usageFault("--ns and --default-ns are for the pattern of --each");
  if (each !== undefined && !options.input) throw usageFault("--no-input cannot be used with --each");
  if (each !== undefined && options.xsltVersion === "1.0") throw usageFault("--each needs XSLT 3.0");
  // A named template needs no document, so standard input is read for it only if "-" is given.
  const hasInput = options.input && (paths.length > 0 || options.initialTemplate === undefined);
  const own =
    hasInput && paths.length === 0 && fragment === undefined ? ownStylesheet(file, options, terminal) : undefined;
  // xsltproc's lists are separated by spaces or colons.
  const searchPath = options.path?.flatMap((list) => (statOf(list) ? list : list.split(/[ :]+/).filter(Boolean)));
  const limit = { ...(options.maxdepth !== undefined && { "template-depth": options.maxdepth }), ...options.limit };
  // Two transforms may write the same further document, and then their order matters. So threads must be asked for.
  const jobs = options.profile ? 1 : (options.jobs ?? 1);
  const documents = own ? [file] : paths;
  const session = new Session(
    terminal,
    { ...options, limit, jobs },
    {
      paths: hasInput ? documents : undefined,
      extensions: options.html ? HTML_EXTENSIONS : undefined,
      named: [file, ...(options.package ?? [])],
      searchPath,
      reportTo: "stderr",
    },
  );
  const { workspace } = session;
  const destinations = new Destinations(
    options,
    session.inputs.map(({ path }) => path),
  );
  const profile = options.profile ? new Profile() : undefined;
  const { strict, documentFunction, initialTemplate, initialMode } = options;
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
    const version = each === undefined ? (options.xsltVersion ?? versionOf(module, context)) : "3.0";
    terminal.expect?.(isShortRun(session.inputs) ? "compiling" : "large tree");
    return createProcessor(module, context, {
      version,
      parameters: parametersOf(options),
      packages: options.package?.map((path) => workspace.openNamed(path)),
      serialization: new Map(options.serialize),
      xinclude: options.xincludestyle,
      lenient: options.lenient,
      strict,
      profile,
    });
  });
  const pattern = session.prepare(({ limits }) =>
    each === undefined ? undefined : new patterns.RecordPattern(each, xpath3.xpath31(limits), namesOf(options)),
  );
  if (prepared === undefined || pattern === undefined) return session.finish();
  const recordPattern = pattern.value;
  const processor = prepared.value;

  const job = (source: Source | undefined, context: SchemaContext, findings: Findings): void => {
    const target = destinations.fileFor(source, processor);
    const files = new ResultFiles(destinations.folder, "choose a folder that holds it with -o or --out-dir");
    const outputUri = target === undefined ? folderToUri(destinations.folder) : pathToUri(target);
    const run: TransformOptions = {
      splitter:
        recordPattern &&
        ((record, treeOptions) => new splitting.RecordSplitter(recordPattern, context, { record }, treeOptions)),
      initialTemplate,
      initialMode,
      strict,
      documentFunction,
      reading,
      onMessage,
      outputUri,
      isDiscardable: options.noout || (target !== undefined && isReplaceable(target)),
      openDocument: files.open,
    };
    let isEmpty = true;
    const produce = (write: Write): void => {
      const writePrincipal: Write = (bytes) => {
        isEmpty = false;
        write(bytes);
      };
      const document = source && options.html ? html.asHtml(source, context.limits) : source;
      processor.transform(document, writePrincipal, context, run);
      if (!findings.hasErrors) files.write();
    };
    // A stylesheet that writes only further documents may well write the very file that -o names.
    const isWanted = (): boolean => !findings.hasErrors && !(isEmpty && files.contents.size > 0);
    if (options.noout) produce(() => {});
    else session.output(target, produce, isWanted);
  };
  if (hasInput) {
    await session.spread((input) => session.perform(job, input));
  } else {
    const findings = new Findings(file, session.policy);
    findings.attempt(() => job(undefined, workspace.context(findings.report), findings));
    session.record(findings.outcome());
  }
  if (profile !== undefined) session.write(terminal.stderr, profileTable(profile));
  return session.finish();
}

export const define: DefineCommand = (command, { terminal, exit }) => {
  command
    .summary("transform documents with an XSLT stylesheet")
    .description(
      "Transform documents with an XSLT 1.0, 2.0 or 3.0 stylesheet, with EXSLT. Saxon's -s:, -xsl:, -o:, -it, -im:, name=value and !name=value work too.",
    )
    .argument(
      "<stylesheet>",
      "a file, a URL that a catalog maps, or alone a document with an xml-stylesheet instruction",
    )
    .argument("[path...]", "files, folders, globs, or - for standard input")
    .option("-o, --output <file>", "write the result here; a folder takes only the stylesheet's further documents")
    .addOption(new Option("--out-dir <dir>", "write one result for each input below this folder").conflicts("output"))
    .option("--out-ext <extension>", "the extension of those results (default: by the output method)");
  command
    .addOption(new Option("--html", "read the inputs as HTML, as a browser does").conflicts("each"))
    .addOption(
      new Option("--each <pattern>", "stream, and apply templates to each element that matches").conflicts(
        "initialTemplate",
      ),
    );
  withPairOptions(withNamespaceOptions(command), {
    "--stringparam <name> <value>": "set a parameter to a string (repeatable)",
    "--param <name> <expression>": "set a parameter to the value of an XPath expression (repeatable)",
  })
    .addOption(
      new Option("--xslt-version <version>", "run as this version (default: by the stylesheet's own)").choices([
        "1.0",
        "3.0",
      ]),
    )
    .addOption(new Option("--initial-template <name>", "start by calling this named template").conflicts("initialMode"))
    .option("--initial-mode <name>", "start by applying templates in this mode")
    .option("--no-input", "run without a document, from xsl:initial-template unless another is named")
    .option("--package <file>", "a library package for xsl:use-package (repeatable)", collect)
    .option("--serialize <name=value>", "override a serialization parameter (repeatable)", addSetting)
    .option("--strict", "fail on the errors that XSLT 1.0 lets a processor recover from")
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
  withExamples(withSaxonArguments(withCommonOptions(withBuildOptions(withJobsOption(command, "1")))), {
    "xslt page.xsl book.xml -o book.html": "one document",
    "xslt page.xsl chapters/ --out-dir site --stringparam edition 2": "many, compiling the stylesheet once",
    "xslt report.xsl --initial-template main --serialize indent=yes": "XSLT 3.0, with no input",
    "xslt feed.xml": "a document that names its own stylesheet",
  });
};
