/** MC-NMF: one direction of a net.tcp or named-pipe connection, reassembled. */

import { Fault, type Report } from "../diagnostics/finding.ts";
import { count, quote } from "../diagnostics/wording.ts";
import { DISCARD, type Handler } from "../parser/handler.ts";
import { parse } from "../parser/parser.ts";
import { inflate } from "../platform/node.ts";
import type { Environment } from "../resources/environment.ts";
import { ExpansionMeter } from "../resources/limits.ts";
import { MemorySource, type Source } from "../resources/source.ts";
import { ByteBuilder } from "../text/byte-builder.ts";
import { Decoder, type DecodeSettings } from "./decoder.ts";
import { RecordReader } from "./record-reader.ts";
import { readStringTable } from "./session-table.ts";

const enum Frame {
  Version,
  Mode,
  Via,
  KnownEncoding,
  ExtensibleEncoding,
  UnsizedEnvelope,
  SizedEnvelope,
  End,
  Fault,
  UpgradeRequest,
  UpgradeResponse,
  PreambleAck,
  PreambleEnd,
}

const FRAME_NAMES =
  "Version Mode Via KnownEncoding ExtensibleEncoding UnsizedEnvelope SizedEnvelope End Fault UpgradeRequest UpgradeResponse PreambleAck PreambleEnd".split(
    " ",
  );
const MODES = [undefined, "singleton unsized", "duplex", "simplex", "singleton sized"];

const PLAIN = "application/soap+msbin1";
const WITH_TABLES = "application/soap+msbinsession1";
const TEXT = "application/soap+xml";
/** By the value of a KnownEncoding record. The last four are CoreWCF's. */
const CONTENT_TYPES = [
  "text/xml",
  "text/xml",
  "text/xml",
  TEXT,
  TEXT,
  TEXT,
  "multipart/related",
  PLAIN,
  WITH_TABLES,
  `${PLAIN}+gzip`,
  `${WITH_TABLES}+gzip`,
  `${PLAIN}+deflate`,
  `${WITH_TABLES}+deflate`,
];

function frameName(type: number): string {
  return FRAME_NAMES[type] ?? "reserved";
}

/** Whether the input starts as an initiator's stream, or as a receiver's. No bare document starts as either. */
export function framingSide(reader: RecordReader): "initiator" | "receiver" | undefined {
  if (reader.peek() === Frame.Version && reader.peek(1) === 1 && reader.peek(3) === Frame.Mode) return "initiator";
  return [Frame.PreambleAck, Frame.UpgradeResponse, Frame.Fault].includes(reader.peek()) ? "receiver" : undefined;
}

/** Whether the input starts as a packet from the middle of a stream does. */
export function startsWithEnvelope(reader: RecordReader): boolean {
  return reader.peek() === Frame.SizedEnvelope || reader.peek() === Frame.UnsizedEnvelope;
}

export class FramingDecoder {
  /** The receiver's stream never names it, so there it is found from the first message. */
  private contentType: string | undefined = undefined;
  private mode: string | undefined = undefined;
  private messages = 0;

  constructor(
    private readonly reader: RecordReader,
    private readonly handler: Handler,
    private settings: DecodeSettings,
    private readonly environment: Environment,
  ) {}

  decode(): void {
    const { reader } = this;
    while (reader.peek() >= 0) {
      const type = reader.beginRecord(frameName);
      if (type === Frame.SizedEnvelope || type === Frame.UnsizedEnvelope) this.decodeEnvelope(type);
      else reader.traceRecord(this.readControlRecord(type, this.environment.report));
      const isLastOfPreamble = type === Frame.KnownEncoding || type === Frame.ExtensibleEncoding;
      if (isLastOfPreamble && this.mode === "singleton sized") this.decodeMessage(this.readRest(), PLAIN);
    }
  }

  /** Returns what the record means. */
  private readControlRecord(type: number, report: Report): string {
    const { reader, settings } = this;
    switch (type) {
      case Frame.Version:
        this.settings = { ...settings, dictionary: settings.dictionary.forNewSession() };
        return `${reader.readUnsigned(1)}.${reader.readUnsigned(1)}`;
      case Frame.Mode:
        this.mode = MODES[reader.readUnsigned(1)];
        if (this.mode === undefined) throw reader.malformed("there is no such mode", reader.span(reader.offset - 1));
        return this.mode;
      case Frame.Via:
        return reader.readString();
      case Frame.KnownEncoding:
      case Frame.ExtensibleEncoding:
        this.contentType =
          type === Frame.KnownEncoding ? CONTENT_TYPES[reader.readUnsigned(1)] : reader.readString().toLowerCase();
        if (this.contentType === undefined)
          throw reader.malformed("there is no such encoding", reader.span(reader.offset - 1));
        return this.contentType;
      case Frame.Fault: {
        const uri = reader.readString();
        report({
          code: "binary/framing-fault",
          severity: "warning",
          message: `the peer sent the fault ${uri}`,
          span: reader.span(),
        });
        return uri;
      }
      case Frame.UpgradeRequest:
      case Frame.UpgradeResponse: {
        const protocol = type === Frame.UpgradeRequest ? reader.readString() : "another protocol";
        reader.traceRecord(protocol);
        const message = `the connection is upgraded to ${protocol} here, so the rest is encrypted`;
        throw reader.fault(
          "binary/encrypted",
          message,
          reader.span(),
          "capture it with transport security off, or decrypt it first",
        );
      }
      case Frame.PreambleAck:
        this.settings = { ...settings, dictionary: settings.dictionary.forNewSession() };
        return "";
      case Frame.End:
      case Frame.PreambleEnd:
        return "";
      default:
        throw reader.malformed("this is no record of the framing protocol");
    }
  }

  private decodeEnvelope(type: number): void {
    const { reader } = this;
    const size = reader.readLength();
    if (size === 0) throw reader.malformed("an envelope cannot be empty", reader.span(reader.offset - 1));
    reader.traceRecord(count(size, "byte"));
    if (type === Frame.SizedEnvelope && (this.contentType === PLAIN || this.contentType === WITH_TABLES)) {
      this.messages++;
      reader.limit = reader.offset + size;
      this.decodeBinary(reader, this.contentType, this.handler, this.settings);
      if (reader.offset < reader.limit)
        throw reader.fault(
          "binary/truncated",
          "the input ends in the middle of an envelope",
          reader.span(reader.offset, 0),
        );
      reader.limit = Number.POSITIVE_INFINITY;
      return;
    }
    // Chunks may split a message anywhere.
    const message = new ByteBuilder();
    for (let chunk = size; chunk > 0; chunk = type === Frame.SizedEnvelope ? 0 : reader.readLength()) {
      const at = reader.take(chunk);
      message.append(reader.bytes, at, at + chunk);
    }
    this.decodeMessage(message.view(), type === Frame.SizedEnvelope ? WITH_TABLES : PLAIN);
  }

  private readRest(): Buffer {
    const rest = new ByteBuilder();
    while (this.reader.peek() >= 0) rest.byte(this.reader.readUnsigned(1));
    return rest.view();
  }

  /** `usual` is the content type that the mode usually goes with. */
  private decodeMessage(bytes: Buffer, usual: string): void {
    this.messages++;
    this.contentType ??= this.findContentType(bytes, usual);
    this.decodeAs(this.contentType, bytes, this.handler, this.settings);
  }

  private findContentType(bytes: Buffer, usual: string): string {
    const binary = [usual, usual === PLAIN ? WITH_TABLES : PLAIN];
    const candidates = [
      ...["", "+gzip", "+deflate"].flatMap((compression) => binary.map((type) => type + compression)),
      TEXT,
    ];
    const decodes = (contentType: string): boolean => {
      const { dictionary } = this.settings;
      const trial = {
        ...this.settings,
        placeholders: true,
        dictionary: dictionary.forNewSession(),
        meter: new ExpansionMeter(this.reader.limits),
      };
      try {
        this.decodeAs(contentType, bytes, DISCARD, trial, false);
        return true;
      } catch (error) {
        if (!(error instanceof Fault) || error.findings[0].code.startsWith("limit/")) throw error;
        return false;
      }
    };
    return candidates.find(decodes) ?? usual;
  }

  private decodeAs(
    contentType: string,
    bytes: Buffer,
    handler: Handler,
    settings: DecodeSettings,
    isTraced = true,
  ): void {
    const { reader: outer } = this;
    const [, type, compression] = /^\s*([^;\s]*?)(?:\+(gzip|deflate))?\s*(?:;|$)/.exec(contentType) ?? [];
    const content = compression === undefined ? bytes : this.decompress(bytes, compression, settings.meter);
    const source: Source = new MemorySource(content, { name: `${outer.source.name} (message ${this.messages})` });
    if (type === PLAIN || type === WITH_TABLES) {
      const reader = new RecordReader(source, outer.limits, isTraced ? outer.trace : undefined);
      try {
        this.decodeBinary(reader, type, handler, settings);
      } finally {
        reader.close();
      }
    } else if (/[/+]xml$/.test(type)) {
      parse(source, handler, this.environment, { external: false });
    } else {
      throw outer.fault("binary/unsupported", `messages of the type ${quote(contentType)} are not supported`);
    }
  }

  private decodeBinary(reader: RecordReader, type: string, handler: Handler, settings: DecodeSettings): void {
    if (type === WITH_TABLES) readStringTable(reader, settings.dictionary);
    new Decoder(reader, handler, settings).decode();
  }

  private decompress(bytes: Buffer, compression: string, meter: ExpansionMeter): Buffer {
    meter.countInput(bytes.length);
    let content: Buffer | undefined;
    try {
      content = inflate(bytes, compression === "gzip" ? "gzip" : "deflate", meter.allowance);
    } catch (error) {
      throw this.reader.malformed(`this message is not valid ${compression} data: ${(error as Error).message}`);
    }
    if (content === undefined) throw meter.fault(this.reader.span());
    meter.countExpansion(content.length);
    return content;
  }
}
