import { dirname, isAbsolute, resolve } from "node:path";
import * as ignore from "ignore"; // deferred
import {
  findNodeAtLocation,
  getNodeValue,
  type Node,
  type ParseError,
  parseTree,
  printParseErrorCode,
} from "jsonc-parser";
import * as picomatch from "picomatch"; // deferred
import type { XsdVersion } from "../datatypes/primitives.ts";
import { Fault, type Finding, type Span } from "../diagnostics/finding.ts";
import { textOf } from "../diagnostics/locator.ts";
import type { FormatOptions } from "../format/style.ts";
import { exists } from "../resources/disk.ts";
import type { Files } from "../resources/files.ts";
import type { Limits } from "../resources/limits.ts";
import { type Source, TRUSTED } from "../resources/source.ts";
import { displayPath, isAbsoluteUri, toSlashes } from "../resources/uri.ts";
import type { OutcomePolicy } from "../workspace/outcome.ts";
import { CONFIG_SCHEMA } from "./config-schema.ts";
import { checkJson } from "./json-schema.ts";

interface Settings {
  readonly files?: readonly string[];
  readonly ignore?: readonly string[];
  readonly schemas?: Readonly<Record<string, string | readonly string[]>>;
  readonly xsdVersion?: XsdVersion;
  readonly catalogs?: readonly string[];
  readonly limits?: Partial<Limits>;
  readonly format?: FormatOptions;
  readonly severity?: OutcomePolicy["severity"];
}

/** As in .gitignore, a glob with no slash matches a file's name in any folder. */
function globTest(glob: string): (path: string) => boolean {
  return picomatch.default(glob.includes("/") ? glob.replace(/^\.?\//, "") : `**/${glob}`, { dot: true });
}

/** A project's `xmlsmith.config.json`. */
export class Config {
  readonly folder: string;
  readonly settings: Settings;
  private readonly mappings: readonly {
    readonly matches: (path: string) => boolean;
    readonly schemas: readonly string[];
  }[];
  private readonly listed: readonly ((path: string) => boolean)[] | undefined;
  private readonly ignored: ignore.Ignore | undefined;

  /** Reads the file at `path`, and throws a `Fault` with every mistake in it. */
  constructor(
    path: string,
    private readonly files: Files,
  ) {
    this.folder = dirname(resolve(path));
    this.settings = this.read(files.open(path, TRUSTED));
    const { schemas = {}, files: globs, ignore: patterns } = this.settings;
    this.mappings = Object.entries(schemas).map(([glob, named]) => ({
      matches: globTest(glob),
      schemas: [named].flat().map((one) => this.locate(one)),
    }));
    this.listed = globs?.map(globTest);
    this.ignored = patterns && ignore.default({ ignorecase: false }).add(patterns);
  }

  get catalogs(): string[] {
    return (this.settings.catalogs ?? []).map((catalog) => this.locate(catalog));
  }

  /** Undefined if no glob maps the file. */
  schemasFor(path: string): string[] | undefined {
    if (this.mappings.length === 0) return undefined;
    const name = this.nameOf(path);
    const schemas = new Set(
      this.mappings.flatMap((mapping) => (name !== undefined && mapping.matches(name) ? mapping.schemas : [])),
    );
    return schemas.size > 0 ? [...schemas] : undefined;
  }

  isIgnored(path: string, isFolder = false): boolean {
    if (this.ignored === undefined) return false;
    const name = this.nameOf(path);
    return name !== undefined && this.ignored.ignores(isFolder ? `${name}/` : name);
  }

  /** Whether `files` or `schemas` names a file, which is then XML whatever it is called. */
  names(path: string): boolean {
    return this.lists(path) || this.schemasFor(path) !== undefined;
  }

  /** Whether `files` names a file. */
  lists(path: string): boolean {
    if (this.listed === undefined) return false;
    const name = this.nameOf(path) ?? "";
    return this.listed.some((matches) => matches(name));
  }

  /** A path as globs see it; undefined if it is outside the configuration's folder. */
  private nameOf(path: string): string | undefined {
    const name = displayPath(path, this.folder);
    return name === "." || isAbsolute(name) ? undefined : toSlashes(name);
  }

  private locate(location: string): string {
    return isAbsoluteUri(location) ? location : resolve(this.folder, location);
  }

  private read(source: Source): Settings {
    source.decoding = { plainText: true };
    const text = textOf(source).toString();
    const spanOf = ({ offset, length }: Pick<Node, "offset" | "length">): Span => {
      const [start, end] = [offset, offset + length].map((index) => Buffer.byteLength(text.slice(0, index)));
      return { source, start, end };
    };
    const errors: ParseError[] = [];
    const root = parseTree(text, errors, { allowTrailingComma: true });
    if (root === undefined || errors.length > 0) {
      const [{ error, ...place }] = errors;
      const problem = printParseErrorCode(error)
        .replace(/\B[A-Z]/g, " $&")
        .toLowerCase();
      const help = text.slice(place.offset, place.offset + place.length).includes("\0")
        ? "save the file as UTF-8"
        : undefined;
      throw new Fault({
        code: "config/syntax",
        message: `the configuration is not valid JSON: ${problem}`,
        help,
        span: spanOf(place),
      });
    }
    const findings = [...checkJson(root, CONFIG_SCHEMA, "the configuration", spanOf)];
    if (findings.length === 0) findings.push(...this.missingFiles(root, spanOf));
    if (findings.length > 0) throw new Fault(findings);
    return getNodeValue(root);
  }

  private *missingFiles(root: Node, spanOf: (node: Node) => Span): Iterable<Finding> {
    const mapped = findNodeAtLocation(root, ["schemas"])?.children?.map(({ children = [] }) => children[1]) ?? [];
    const lists = [...mapped, findNodeAtLocation(root, ["catalogs"])];
    for (const node of lists.flatMap((list) => list?.children ?? list ?? [])) {
      const location = this.locate(node.value);
      if (isAbsoluteUri(location) || this.files.exists(location)) continue;
      const name = displayPath(location);
      yield {
        code: "config/invalid",
        message: exists(location) ? `${name} is not in git's index` : `there is no file ${name}`,
        help: exists(location) ? "add it with `git add`" : "paths are relative to the configuration file",
        span: spanOf(node),
      };
    }
  }
}
