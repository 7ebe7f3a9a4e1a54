import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import * as editorconfig from "editorconfig"; // deferred
import { DEFAULT_STYLE, type FormatStyle } from "./style.ts";

const LINE_ENDS: Readonly<Record<string, string>> = { lf: "\n", crlf: "\r\n", cr: "\r" };
const WIDEST_INDENT = 16;

function numberOr(value: unknown, fallback: number): number {
  return typeof value === "number" && value >= 0 ? value : fallback;
}

/** The styles that `.editorconfig` files give. `charset` is not followed, because a file keeps its encoding. */
export class EditorConfigStyles {
  private readonly cache: editorconfig.Cache = new Map();

  private readonly governed = new Map<string, boolean>();

  styleFor(path: string): FormatStyle {
    if (!this.isGoverned(dirname(resolve(path)))) return DEFAULT_STYLE;
    const properties = editorconfig.parseSync(resolve(path), { cache: this.cache }) as Record<string, unknown>;
    const { indent_style, indent_size, tab_width, max_line_length, end_of_line, insert_final_newline } = properties;
    const spaces = Math.min(numberOr(indent_size, DEFAULT_STYLE.indent.length), WIDEST_INDENT);
    return {
      ...DEFAULT_STYLE,
      indent: indent_style === "tab" ? "\t" : " ".repeat(spaces),
      tabWidth: numberOr(tab_width, DEFAULT_STYLE.tabWidth),
      width: max_line_length === "off" ? Number.POSITIVE_INFINITY : numberOr(max_line_length, DEFAULT_STYLE.width),
      lineEnd: Object.hasOwn(LINE_ENDS, String(end_of_line)) ? LINE_ENDS[String(end_of_line)] : undefined,
      finalNewline: insert_final_newline !== false,
    };
  }

  /** Whether there is an `.editorconfig` in or above a folder. If not, the library need not be loaded. */
  private isGoverned(folder: string): boolean {
    const parent = dirname(folder);
    const found =
      this.governed.get(folder) ??
      (existsSync(join(folder, ".editorconfig")) || (parent !== folder && this.isGoverned(parent)));
    this.governed.set(folder, found);
    return found;
  }
}
