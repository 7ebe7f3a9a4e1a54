/** Decodes one input, whether it is a bare document, a session's messages or a framing stream. */
import { Fault, type Finding } from "../diagnostics/finding.ts";
import { DISCARD, type Handler } from "../parser/handler.ts";
import type { Environment } from "../resources/environment.ts";
import { ExpansionMeter } from "../resources/limits.ts";
import type { Source } from "../resources/source.ts";
import { readHead } from "../text/byte-reader.ts";
import { Decoder } from "./decoder.ts";
import type { Dictionary } from "./dictionary.ts";
import { FramingDecoder, framingSide } from "./framing.ts";
import { RecordReader, type Trace } from "./record-reader.ts";
import { readStringTable, startsNextTable } from "./session-table.ts";

export interface DecodeOptions {
  /** A session's strings are added to it, so the same one serves the session's next input. */
  readonly dictionary: Dictionary;
  readonly placeholders?: boolean | undefined;
  /** Whether each message starts with a string table. */
  readonly session?: boolean | undefined;
  readonly namespaces?: boolean | undefined;
  readonly trace?: Trace | undefined;
}

/** Each pattern is matched against the first bytes, as Latin-1 without NULs, of an input that failed to decode. */
const MISTAKES: readonly (readonly [pattern: RegExp, what: string, help: string])[] = [
  [
    /^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?\s*<[^\0-\x08]*$/,
    "XML text",
    "there is nothing to decode; to make it binary, use `xmlsmith binary-xml encode`",
  ],
  [/^((0x|\\x)?[0-9a-f]{2}[\s,:-]*){3,}[0\\x\da-f]*$/i, "hexadecimal text", "pass --input-encoding hex"],
  [/^[A-Za-z0-9+/=\s]{8,}$/, "base64 text", "pass --input-encoding base64"],
  [/^\x1f\x8b/, "gzip data", "unpack it first"],
];

function mistakenInput(source: Source): Finding | undefined {
  const head = readHead(source.open(), 48).toString("latin1").replaceAll("\0", "");
  const [, what, help] = MISTAKES.find(([pattern]) => pattern.test(head)) ?? [];
  return what === undefined
    ? undefined
    : { code: "binary/not-binary", message: `${source.name} is ${what}, not .NET binary XML`, help, file: source.name };
}

function decodeAs(
  isFramed: boolean | undefined,
  source: Source,
  handler: Handler,
  options: DecodeOptions,
  environment: Environment,
): void {
  const { dictionary, placeholders = false, namespaces = true, session } = options;
  const settings = { dictionary, placeholders, namespaces, meter: new ExpansionMeter(environment.limits) };
  const reader = new RecordReader(source, environment.limits, options.trace);
  try {
    const side = framingSide(reader);
    // A string table can start with the same byte as a receiver's stream.
    if (
      isFramed ??
      (side === "receiver" && session ? decodesAsFramed(source, options, environment) : side !== undefined)
    ) {
      new FramingDecoder(reader, handler, settings, environment).decode();
      return;
    }
    do {
      if (session) readStringTable(reader, dictionary);
      new Decoder(reader, handler, settings).decode(session ? () => startsNextTable(reader) : undefined);
    } while (reader.peek() >= 0);
  } finally {
    reader.close();
  }
}

function decodesAsFramed(source: Source, { dictionary }: DecodeOptions, environment: Environment): boolean {
  try {
    decodeAs(
      true,
      source,
      DISCARD,
      { dictionary: dictionary.forNewSession(), placeholders: true },
      { ...environment, report: () => {} },
    );
    return true;
  } catch (error) {
    if (error instanceof Fault) return false;
    throw error;
  }
}

/** Sends each message of an input to `handler` as a document. */
export function decodeInput(source: Source, handler: Handler, options: DecodeOptions, environment: Environment): void {
  try {
    decodeAs(undefined, source, handler, options, environment);
  } catch (error) {
    const mistake = error instanceof Fault && error.findings[0].span !== undefined ? mistakenInput(source) : undefined;
    throw mistake === undefined ? error : new Fault(mistake);
  }
}
