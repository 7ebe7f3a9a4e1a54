import { formatDocument } from "../format/formatter.ts";
import { applyOptions, DEFAULT_STYLE, type FormatOptions } from "../format/style.ts";
import { call, documentSource, type Input, type Options } from "./support.ts";

/**
 * A document formatted as the `format` command does it, in its own encoding, which for a string is the one that it
 * declares. `.editorconfig` is not read.
 */
export function format(input: Input, options: FormatOptions & Pick<Options, "limits" | "namespaces"> = {}): Uint8Array {
  return call(options, (context) =>
    formatDocument(documentSource(input), applyOptions(DEFAULT_STYLE, options), context, {
      namespaces: options.namespaces,
    }),
  );
}
