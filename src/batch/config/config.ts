import { existsSync } from "node:fs";
import { dirname, relative, resolve } from "node:path";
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
import { Fault, type Finding, type Span } from "../../diagnostics/finding.ts";
import { textOf } from "../../diagnostics/locator.ts";
import type { FormatOptions } from "../../format/style.ts";
import type { Limits } from "../../resources/limits.ts";
import type { Source } from "../../resources/source.ts";
import { displayPath, isAbsoluteUri, isInside } from "../../resources/uri.ts";
import { hasExtension, toSlashes } from "../find-files.ts";
import type { OutcomePolicy } from "../outcome.ts";
import { CONFIG_SCHEMA } from "./config-schema.ts";
import { checkJson } from "./json-schema.ts";

interface Settings {
  readonly files?: readonly string[];
  readonly ignore?: readonly string[];
  readonly schemas?: Readonly<Record<string, string | readonly string[]>>;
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

  /** Reads the file at `path` from `source`, and throws a `Fault` with every mistake in it. */
  constructor(path: string, source: Source) {
    this.folder = dirname(resolve(path));
    this.settings = this.read(source);
    const { schemas = {}, files, ignore: patterns } = this.settings;
    this.mappings = Object.entries(schemas).map(([glob, named]) => ({
      matches: globTest(glob),
      schemas: [named].flat().map((one) => this.locate(one)),
    }));
    this.listed = files?.map(globTest);
    this.ignored = patterns && ignore.default({ ignorecase: false }).add(patterns);
  }

  get catalogs(): string[] {
    return (this.settings.catalogs ?? []).map((catalog) => this.locate(catalog));
  }

  /** Undefined if no glob maps the file. */
  schemasFor(path: string): string[] | undefined {
    const name = this.nameOf(path);
    const schemas = new Set(
      this.mappings.flatMap((mapping) => (name !== undefined && mapping.matches(name) ? mapping.schemas : [])),
    );
    return schemas.size > 0 ? [...schemas] : undefined;
  }

  isIgnored(path: string, isFolder = false): boolean {
    const name = this.nameOf(path);
    return name !== undefined && this.ignored?.ignores(isFolder ? `${name}/` : name) === true;
  }

  /** Whether a folder walk takes a file. `isBare` is for a command that was given no path. */
  takes(path: string, isBare: boolean): boolean {
    const isListed = this.listed?.some((matches) => matches(this.nameOf(path) ?? ""));
    if (isBare && isListed !== undefined) return isListed;
    return isListed || hasExtension(path) || this.schemasFor(path) !== undefined;
  }

  /** A path as globs see it; undefined if it is outside the configuration's folder. */
  private nameOf(path: string): string | undefined {
    const absolute = resolve(path);
    return absolute !== this.folder && isInside(absolute, this.folder)
      ? toSlashes(relative(this.folder, absolute))
      : undefined;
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
      if (isAbsoluteUri(location) || existsSync(location)) continue;
      yield {
        code: "config/invalid",
        message: `there is no file ${displayPath(location)}`,
        help: "paths are relative to the configuration file",
        span: spanOf(node),
      };
    }
  }
}
