import { formatDocument } from "../format/formatter.ts";
import { applyOptions, DEFAULT_STYLE, type FormatOptions } from "../format/style.ts";
import { withText, type XmlBytes } from "./bytes.ts";
import { arrayOf, checkBoolean, checkOptions, checkString, expecting, isWholeNumber } from "./check-options.ts";
import { checkInput, type Input, textSource } from "./input.ts";
import { type Options, withCommonChecks } from "./options.ts";
import { call } from "./support.ts";

const FORMAT_CHECKS = withCommonChecks<FormatOptions>({
  all: checkBoolean,
  elementOnly: arrayOf(checkString),
  indent: expecting(
    'a whole number or "tab"',
    (value) => value === "tab" || (isWholeNumber(value) && Number.isFinite(value)),
  ),
  minify: checkBoolean,
  preserve: arrayOf(checkString),
  text: arrayOf(checkString),
  width: expecting('a whole number or "off"', (value) => value === "off" || isWholeNumber(value)),
});

/**
 * A document formatted as the `format` command does it, in its own encoding, which for a string is the one that it
 * declares. `.editorconfig` is not read.
 */
export function format(
  input: Input,
  options: FormatOptions & Pick<Options, "limits" | "namespaces" | "maxErrors" | "onWarning"> = {},
): XmlBytes {
  checkInput(input);
  checkOptions(options, FORMAT_CHECKS);
  const style = applyOptions(DEFAULT_STYLE, options);
  return call(options, (environment) =>
    withText(formatDocument(textSource(input), style, environment, { namespaces: options.namespaces })),
  );
}
