import type { Authority, Span, SpanSource } from "../diagnostics/span.ts";
import { Buffer, type Stats } from "../platform/node.ts";
import { type ByteReader, readAll } from "../text/byte-reader.ts";
import type { Decoding } from "../text/detect-encoding.ts";
import { TextReader } from "../text/text-reader.ts";
import { FileReader } from "./file-reader.ts";
import { DEFAULT_LIMITS, type Limits } from "./limits.ts";
import { UnpackingReader } from "./unpacking-reader.ts";
import { displayPath, escapeUri, inWorkingFolder, pathToUri } from "./uri.ts";

export type { Authority };

export const TRUSTED: Authority = { trusted: true };
export const UNTRUSTED: Authority = { trusted: false, document: undefined };

/** @internal A document that a program hands over with no name may come from anyone, so it is in no project. */
export const NO_PROJECT: Authority = { trusted: false, document: undefined, hasNoProject: true };

/** @internal What reports call such a document. */
export const UNNAMED = "<input>";

const ESCAPED_UNNAMED = escapeUri(UNNAMED);

/** @internal */
export function defaultUri(name: string | undefined): string {
  return name === undefined ? inWorkingFolder(ESCAPED_UNNAMED) : pathToUri(name);
}

/** @internal */
export function defaultAuthority(name: string | undefined): Authority {
  return name === undefined ? NO_PROJECT : UNTRUSTED;
}

/** Bytes with a name. A source can be read again from its start, which is how findings get their lines and columns. */
export abstract class Source implements SpanSource {
  /** Absolute; the base for references written in it. */
  readonly uri: string;
  /** How reports name it. */
  readonly name: string;
  /** @internal */
  readonly authority: Authority;
  /** @internal How its bytes become text. "binary" sources are located by byte offset. */
  decoding: Decoding | "binary" = {};
  /** @internal Those of the run that reads it, which say how far it may expand if it is compressed. */
  limits: Limits = DEFAULT_LIMITS;
  /** @internal Whether it stands for events that were written nowhere, so that its spans have no place. */
  isGenerated = false;

  /** @internal */
  constructor(uri: string, name: string, authority: Authority) {
    this.uri = uri;
    this.name = name;
    this.authority = authority;
  }

  /** @internal */
  abstract open(): ByteReader;

  /** All its bytes. */
  read(): Uint8Array {
    return readAll(this.open());
  }

  /** @internal The text that spans are offsets into. */
  openText(): TextReader {
    return new TextReader(new UnpackingReader(this), this.decoding === "binary" ? {} : this.decoding);
  }

  /** @internal Where a range of this source was written. It differs only for text taken from another source. */
  origin(start: number, end: number): Span {
    return { source: this, start, end };
  }
}

export class FileSource extends Source {
  readonly path: string;
  /** @internal What the file was when a reference first led to it in this run. */
  stats: Stats | undefined = undefined;

  /** By default an input document. */
  constructor(
    path: string,
    authority: Authority = { trusted: false, document: path },
    name = displayPath(path),
    uri = pathToUri(path),
  ) {
    super(uri, name, authority);
    this.path = path;
  }

  override open(): ByteReader {
    return new FileReader(this.path, this.name);
  }
}

class MemoryReader implements ByteReader {
  readonly size: number;
  private position = 0;

  constructor(private readonly content: Uint8Array) {
    this.size = content.length;
  }

  get isAtEnd(): boolean {
    return this.position >= this.size;
  }

  read(into: Buffer, at: number, length: number): number {
    const { content, position } = this;
    const piece = position === 0 && length >= content.length ? content : content.subarray(position, position + length);
    into.set(piece, at);
    this.position += piece.length;
    return piece.length;
  }

  close(): void {}
}

export interface MemorySourceOptions {
  readonly name?: string;
  /** By default, that of a file called `name` in the working folder. */
  readonly uri?: string;
  readonly authority?: Authority;
  /** @internal */
  readonly version?: string | undefined;
}

export class MemorySource extends Source {
  readonly content: Uint8Array;
  /** @internal A hash of the content, where one is at hand. */
  readonly version: string | undefined;

  /** A string is text already, so any encoding that it declares is ignored. */
  constructor(content: Uint8Array | string, options: MemorySourceOptions = {}) {
    const { name = UNNAMED, uri = defaultUri(options.name), authority = defaultAuthority(options.name) } = options;
    super(uri, name, authority);
    this.version = options.version;
    this.content = typeof content === "string" ? Buffer.from(content) : content;
    if (typeof content === "string") this.decoding = { encoding: "UTF-8" };
  }

  override open(): ByteReader {
    return new MemoryReader(this.content);
  }
}

/** The source of events that were written nowhere, such as the result of a transform. */
export const NO_SOURCE: Source = new MemorySource("", { name: "<generated>", uri: "" });
NO_SOURCE.isGenerated = true;
