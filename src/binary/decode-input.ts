/** Decodes one input, whether it is a bare document, a session's messages or a framing stream. */

import { Fault, type Finding, preventsJob } from "../diagnostics/finding.ts";
import { DISCARD, type Handler } from "../parser/handler.ts";
import { Buffer } from "../platform/node.ts";
import type { Environment } from "../resources/environment.ts";
import { ExpansionMeter } from "../resources/limits.ts";
import { MemorySource, type Source } from "../resources/source.ts";
import { readHead } from "../text/byte-reader.ts";
import { Decoder } from "./decoder.ts";
import type { Dictionary } from "./dictionary.ts";
import { FramingDecoder, framingSide, startsWithEnvelope } from "./framing.ts";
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
const OTHER_FORMATS: readonly (readonly [pattern: RegExp, what: string, help: string])[] = [
  [
    /^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?\s*<[^\0-\x08]*$/,
    "XML text",
    "there is nothing to decode; to make it binary, use `xmlsmith binary-xml encode`",
  ],
  [
    /^(HTTP\/\d|(GET|POST|PUT) \S|(Content-[a-z]+|Host|Date|Server|Cache-Control|SOAPAction): )/i,
    "an HTTP message with its headers",
    "keep only the body, which starts after the first empty line",
  ],
  [/^\s*[0-9a-f]{4,16}(: | {2,})[0-9a-f]{2}/i, "a hexadecimal dump", "pass --input-encoding hex"],
  [/^((0x|\\x)?[0-9a-f]{2}[\s,:-]*){3,}[0\\x\da-f]*$/i, "hexadecimal text", "pass --input-encoding hex"],
  [/^[A-Za-z0-9+/=\s]{8,}$/, "base64 text", "pass --input-encoding base64"],
  [/^\x1f\x8b/, "gzip data", "unpack it first"],
];

function findOtherFormat(source: Source): Finding | undefined {
  const head = readHead(source.open(), 48).toString("latin1").replaceAll("\0", "");
  const [, what, help] = OTHER_FORMATS.find(([pattern]) => pattern.test(head)) ?? [];
  return what === undefined
    ? undefined
    : { code: "binary/not-binary", message: `${source.name} is ${what}, not .NET binary XML`, help, file: source.name };
}

/** `finding`, or a better one if a small change to the input or the options would mend it. */
function withLikelyCause(finding: Finding, source: Source, options: DecodeOptions, environment: Environment): Finding {
  const content = source.read();
  const lineEnd = /\r?\n$/.exec(Buffer.from(content.subarray(-2)).toString("latin1"))?.[0] ?? "";
  const end = content.length - lineEnd.length;
  const decodesWith = (changes: Partial<DecodeOptions>, input = source): boolean =>
    canDecode(undefined, input, { ...options, ...changes }, environment);
  if (lineEnd !== "" && end > 0 && decodesWith({}, new MemorySource(content.subarray(0, end), source))) {
    return {
      code: finding.code,
      message: "a line feed follows the end of the message",
      help: `an editor or echo may have added it; cut it off, as with \`head -c ${end}\``,
      span: { source, start: end, end: content.length },
    };
  }
  if (!decodesWith({ session: !options.session })) return finding;
  return options.session
    ? { ...finding, message: "this message starts with no string table", help: "leave out --session" }
    : {
        ...finding,
        message: "this message starts with a string table, as those of a session do",
        help: "pass --session",
      };
}

/** A string table can start with the same byte as an envelope or a receiver's stream, so there both are tried. */
function seemsFramed(reader: RecordReader, options: DecodeOptions, environment: Environment): boolean {
  const side = framingSide(reader);
  if (side === "initiator") return true;
  if (side === "receiver") return !options.session || canDecode(true, reader.source, options, environment);
  if (!startsWithEnvelope(reader)) return false;
  const decodesAs = (isFramed: boolean): boolean => canDecode(isFramed, reader.source, options, environment);
  // A packet that is cut short is still best explained as a packet.
  return options.session
    ? !decodesAs(false) && decodesAs(true)
    : decodesAs(true) || !canDecode(false, reader.source, { ...options, session: true }, environment);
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
    if (isFramed ?? seemsFramed(reader, options, environment)) {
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

/** Whether the records are well-formed, whatever their ids stand for. */
function canDecode(
  isFramed: boolean | undefined,
  source: Source,
  options: DecodeOptions,
  environment: Environment,
): boolean {
  const trial = {
    session: options.session,
    namespaces: options.namespaces,
    dictionary: options.dictionary.forNewSession(),
    placeholders: true,
  };
  try {
    decodeAs(isFramed, source, DISCARD, trial, { ...environment, report: () => {} });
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
    if (!(error instanceof Fault) || error.findings[0].span === undefined) throw error;
    const [finding] = error.findings;
    const mistake = findOtherFormat(source);
    if (mistake !== undefined) throw new Fault(mistake);
    // Well-formed records can still fail for an unknown id, which no such change would mend.
    if (preventsJob(finding) || canDecode(undefined, source, options, environment)) throw error;
    throw new Fault(withLikelyCause(finding, source, options, environment));
  }
}
