export interface FormatStyle {
  /** One level of indentation: spaces or a tab. */
  readonly indent: string;
  /** The columns that a tab counts for. */
  readonly tabWidth: number;
  /** Start tags longer than this are wrapped between their attributes. */
  readonly width: number;
  /** Replaces every line end. By default they are kept. */
  readonly lineEnd: string | undefined;
  readonly finalNewline: boolean;
  /** Removes the white space that would be re-indented. */
  readonly minify: boolean;
  /** Further elements, by name as written, whose content is never touched. */
  readonly preserve: readonly string[];
}

export const DEFAULT_STYLE: FormatStyle = {
  indent: "  ",
  tabWidth: 4,
  width: 120,
  lineEnd: undefined,
  finalNewline: true,
  minify: false,
  preserve: [],
};

/** What the user asked for, on the command line or in the configuration. */
export interface FormatOptions {
  /** A number of spaces, or "tab". */
  readonly indent?: number | "tab" | undefined;
  readonly width?: number | undefined;
  readonly minify?: boolean | undefined;
  readonly preserve?: readonly string[] | undefined;
}

export function applyOptions(style: FormatStyle, { indent, width, minify, preserve = [] }: FormatOptions): FormatStyle {
  return {
    ...style,
    indent: indent === undefined ? style.indent : indent === "tab" ? "\t" : " ".repeat(indent),
    width: width ?? style.width,
    minify: minify ?? style.minify,
    preserve: [...style.preserve, ...preserve],
  };
}
