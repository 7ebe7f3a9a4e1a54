import { decodeInput } from "../binary/decode-input.ts";
import { Dictionary } from "../binary/dictionary.ts";
import { Encoder } from "../binary/encoder.ts";
import { TextWriter } from "../binary/text-writer.ts";
import { readDocument } from "../parser/read-document.ts";
import { ByteBuilder } from "../text/byte-builder.ts";
import { call, documentSource, type Input, type Options } from "./support.ts";

export interface BinaryOptions extends Options {
  /** The static dictionary: SOAP's, none, or strings whose ids are 0, 2, 4 and so on. */
  readonly dictionary?: "soap" | "none" | readonly string[] | undefined;
}

function dictionaryFor(choice: NonNullable<BinaryOptions["dictionary"]>): Dictionary {
  return choice === "soap" ? Dictionary.soap() : Dictionary.of(choice === "none" ? [] : choice);
}

/** A document as .NET Binary XML, by default with no dictionary. `lossy` drops what the format cannot carry. */
export function encodeBinary(input: Input, options: BinaryOptions & { readonly lossy?: boolean } = {}): Uint8Array {
  const output = new ByteBuilder();
  call(options, (context, { parseOptions }) => {
    const settings = { dictionary: dictionaryFor(options.dictionary ?? "none"), lossy: options.lossy };
    readDocument(
      documentSource(input),
      new Encoder((bytes) => output.append(bytes), settings, context.report),
      context,
      parseOptions,
    );
  });
  return output.view();
}

/** .NET Binary XML as text, by default with the SOAP dictionary. `placeholders` writes `strN` for an unknown id. */
export function decodeBinary(
  input: Input,
  options: BinaryOptions & { readonly placeholders?: boolean; readonly indent?: boolean } = {},
): string {
  const output = new ByteBuilder();
  const { placeholders, indent, namespaces } = options;
  call(options, (context) => {
    const writer = new TextWriter((bytes) => output.append(bytes), { placeholders, indent }, context.report);
    decodeInput(
      documentSource(input),
      writer,
      { dictionary: dictionaryFor(options.dictionary ?? "soap"), placeholders, namespaces },
      context,
    );
  });
  return output.toString();
}
