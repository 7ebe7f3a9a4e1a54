export interface FormatStyle {
  /** One level of indentation. "own" is the file's unit, and "own spaces" is too, unless that is a tab. */
  readonly indent: number | "tab" | "own" | "own spaces";
  /** The columns that a tab counts for. */
  readonly tabWidth: number;
  /** Start tags longer than this are wrapped between their attributes. Infinite if nothing is wrapped. */
  readonly width: number;
  /** Replaces every line end. By default they are kept. */
  readonly lineEnd: string | undefined;
  /** By default, a file that is indented already keeps its ending, and any other gets a line end. */
  readonly finalNewline: boolean | undefined;
  readonly minify: boolean;
  readonly all: boolean;
  readonly preserve: readonly string[];
  readonly text: readonly string[];
  readonly elementOnly: readonly string[];
}

export const DEFAULT_STYLE: FormatStyle = {
  indent: "own",
  tabWidth: 4,
  width: Number.POSITIVE_INFINITY,
  lineEnd: undefined,
  finalNewline: undefined,
  minify: false,
  all: false,
  preserve: [],
  text: [],
  elementOnly: [],
};

/** What the user asked for. Elements are named as they are written, or as `{namespace}local`. */
export interface FormatOptions {
  /** A number of spaces, or "tab". By default, a file keeps its own unit. */
  readonly indent?: number | "tab" | undefined;
  /** Longer start tags are wrapped. None is with 0 or "off", or by default. */
  readonly width?: number | "off" | undefined;
  /** Removes the white space that is only layout. */
  readonly minify?: boolean | undefined;
  /** Lays out every element that has no text of its own, even where its tags touch. */
  readonly all?: boolean | undefined;
  /** Elements whose content is never touched. */
  readonly preserve?: readonly string[] | undefined;
  /** Elements that hold running text, in which no white space is added or removed. */
  readonly text?: readonly string[] | undefined;
  /** Elements that hold only elements, so that each child may have a line of its own. */
  readonly elementOnly?: readonly string[] | undefined;
}

export function applyOptions(style: FormatStyle, options: FormatOptions): FormatStyle {
  const { width = style.width, preserve = [], text = [], elementOnly = [] } = options;
  return {
    ...style,
    indent: options.indent ?? style.indent,
    width: width === 0 || width === "off" ? Number.POSITIVE_INFINITY : width,
    minify: options.minify ?? style.minify,
    all: options.all ?? style.all,
    preserve: [...style.preserve, ...preserve],
    text: [...style.text, ...text],
    elementOnly: [...style.elementOnly, ...elementOnly],
  };
}
