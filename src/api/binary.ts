import { decodeInput } from "../binary/decode-input.ts";
import { Dictionary } from "../binary/dictionary.ts";
import { Encoder } from "../binary/encoder.ts";
import { TextWriter } from "../binary/text-writer.ts";
import { readDocument } from "../parser/read-document.ts";
import { unpacked } from "../resources/unpacked-source.ts";
import { ByteBuilder } from "../text/byte-builder.ts";
import { checkBoolean, checkOptions, expecting } from "./check-options.ts";
import { checkInput, documentSource, type Input } from "./input.ts";
import { type Options, withCommonChecks } from "./options.ts";
import { call } from "./support.ts";

export interface BinaryOptions extends Options {
  /** The static dictionary: SOAP's, none, or strings whose ids are 0, 2, 4 and so on. */
  readonly dictionary?: "soap" | "none" | readonly string[] | undefined;
}

export interface EncodeOptions extends BinaryOptions {
  /** Drops what the format cannot carry. */
  readonly lossy?: boolean | undefined;
}

export interface DecodeOptions extends BinaryOptions {
  /** Writes `strN` for an id that the dictionary lacks. */
  readonly placeholders?: boolean | undefined;
  readonly indent?: boolean | undefined;
}

function isDictionary(value: unknown): boolean {
  if (Array.isArray(value)) return value.every((item) => typeof item === "string");
  return value === "soap" || value === "none";
}

const dictionary = expecting('"soap", "none" or an array of strings', isDictionary);
const ENCODE_CHECKS = withCommonChecks<EncodeOptions>({ dictionary, lossy: checkBoolean });
const DECODE_CHECKS = withCommonChecks<DecodeOptions>({ dictionary, indent: checkBoolean, placeholders: checkBoolean });

function dictionaryFor(choice: NonNullable<BinaryOptions["dictionary"]>): Dictionary {
  return choice === "soap" ? Dictionary.soap() : Dictionary.of(choice === "none" ? [] : choice);
}

/** A document as .NET Binary XML, by default with no dictionary. */
export function encodeBinary(input: Input, options: EncodeOptions = {}): Uint8Array {
  checkInput(input);
  checkOptions(options, ENCODE_CHECKS);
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

/** .NET Binary XML as text, by default with the SOAP dictionary. Gzip is unpacked. */
export function decodeBinary(input: Input, options: DecodeOptions = {}): string {
  checkInput(input);
  checkOptions(options, DECODE_CHECKS);
  const output = new ByteBuilder();
  const { placeholders, indent, namespaces } = options;
  call(options, (context) => {
    const writer = new TextWriter((bytes) => output.append(bytes), { placeholders, indent }, context.report);
    decodeInput(
      unpacked(documentSource(input), context.limits),
      writer,
      { dictionary: dictionaryFor(options.dictionary ?? "soap"), placeholders, namespaces },
      context,
    );
  });
  return output.toString();
}
