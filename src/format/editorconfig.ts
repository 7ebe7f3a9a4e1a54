import * as editorconfig from "editorconfig"; // deferred
import { Buffer, basename, dirname, join, resolve } from "../platform/node.ts";
import { DISK, type Files } from "../resources/files.ts";
import { TRUSTED } from "../resources/source.ts";
import { DEFAULT_STYLE, type FormatStyle } from "./style.ts";

const LINE_ENDS: Readonly<Record<string, string>> = { lf: "\n", crlf: "\r\n", cr: "\r" };
const WIDEST_INDENT = 16;
const FOLLOWED = ["indent_style", "indent_size", "tab_width", "max_line_length", "end_of_line", "insert_final_newline"];

/** A section such as `[*]`, `[*.xml]` or `[*.{xsd,xsl}]`, which matches all files of a folder that end alike, or none. */
const BY_EXTENSION = /^(\*\*\/)?\*(\.[^/]*)?$/;

function positive(value: unknown): number | undefined {
  return typeof value === "number" && value > 0 ? value : undefined;
}

function indentOf({ indent_style, indent_size }: Record<string, unknown>): FormatStyle["indent"] {
  if (indent_style === "tab") return "tab";
  if (typeof indent_size === "number" && indent_size >= 0) return Math.min(indent_size, WIDEST_INDENT);
  return indent_style === "space" ? "own spaces" : "own";
}

/** `charset` is not followed, because a file keeps its encoding. */
function styleOf(properties: Record<string, unknown>): FormatStyle {
  const { tab_width, max_line_length, end_of_line, insert_final_newline } = properties;
  return {
    ...DEFAULT_STYLE,
    indent: indentOf(properties),
    tabWidth: positive(tab_width) ?? DEFAULT_STYLE.tabWidth,
    width: positive(max_line_length) ?? DEFAULT_STYLE.width,
    lineEnd: Object.hasOwn(LINE_ENDS, String(end_of_line)) ? LINE_ENDS[String(end_of_line)] : undefined,
    finalNewline: typeof insert_final_newline === "boolean" ? insert_final_newline : undefined,
  };
}

/** What holds for the files of one folder. */
interface Folder {
  /** The sections that may tell apart two files with one extension. */
  readonly particular: readonly { match(path: string): boolean }[];
  /** By extension, and by which of those sections match. */
  readonly styles: Map<string, FormatStyle>;
}

/** The style of each file. The library is asked once for all files that the same sections match. */
export class EditorConfigStyles {
  private readonly cache: editorconfig.Cache = new Map();
  /** By the folder's path as it was given. Undefined if no `.editorconfig` is in or above it. */
  private readonly folders = new Map<string, Folder | undefined>();
  private readonly governing = new Map<string, editorconfig.ECFile[]>();
  private readonly ungoverned: FormatStyle;

  /** `override` applies what takes precedence over `.editorconfig`. */
  constructor(
    private readonly override: (style: FormatStyle) => FormatStyle,
    private readonly files: Files = DISK,
  ) {
    this.ungoverned = override(DEFAULT_STYLE);
  }

  styleFor(path: string): FormatStyle {
    const parent = dirname(path);
    if (!this.folders.has(parent)) this.folders.set(parent, this.readFolder(resolve(path)));
    const folder = this.folders.get(parent);
    if (folder === undefined) return this.ungoverned;
    const name = basename(path);
    let key = name.includes(".") ? name.slice(name.indexOf(".")) : "";
    for (const section of folder.particular) key += section.match(resolve(path)) ? "/1" : "/0";
    let style = folder.styles.get(key);
    if (style === undefined) {
      style = this.override(styleOf(this.propertiesOf(resolve(path))));
      folder.styles.set(key, style);
    }
    return style;
  }

  private readFolder(file: string): Folder | undefined {
    if (this.filesGoverning(dirname(file)).length === 0) return undefined;
    // This fills the cache with the files that govern the folder.
    this.propertiesOf(file);
    const particular = [];
    for (let path = file; path !== dirname(path); path = dirname(path)) {
      for (const [name, properties, glob] of this.cache.get(join(dirname(path), ".editorconfig"))?.config ?? []) {
        if (glob && !BY_EXTENSION.test(name ?? "") && FOLLOWED.some((key) => key in properties)) particular.push(glob);
      }
    }
    return { particular, styles: new Map() };
  }

  private propertiesOf(file: string): editorconfig.Props {
    return editorconfig.parseFromFilesSync(file, this.filesGoverning(dirname(file)), { cache: this.cache });
  }

  /** The `.editorconfig` files in and above a folder, nearest first. With none, the library need not be loaded. */
  private filesGoverning(folder: string): editorconfig.ECFile[] {
    let found = this.governing.get(folder);
    if (found === undefined) {
      const name = join(folder, ".editorconfig");
      found = folder === dirname(folder) ? [] : this.filesGoverning(dirname(folder));
      if (this.files.exists(name) && this.files.inspect(name).isRegularFile)
        found = [{ name, contents: Buffer.from(this.files.open(name, TRUSTED).read()) }, ...found];
      this.governing.set(folder, found);
    }
    return found;
  }
}
