/** The symbols that `format-number()` uses where no `xsl:decimal-format` gives others. */
export const DEFAULT_DECIMAL_FORMAT = {
  "decimal-separator": ".",
  "grouping-separator": ",",
  "exponent-separator": "e",
  infinity: "Infinity",
  "minus-sign": "-",
  NaN: "NaN",
  percent: "%",
  "per-mille": "\u2030",
  "zero-digit": "0",
  digit: "#",
  "pattern-separator": ";",
};

export type DecimalFormat = Readonly<typeof DEFAULT_DECIMAL_FORMAT>;
