/** Where something is written. */
import type { ByteReader } from "../text/byte-reader.ts";
import type { Decoding } from "../text/detect-encoding.ts";
import type { TextReader } from "../text/text-reader.ts";
import type { Limits } from "./limit-table.ts";

/** A range of a source's text, as byte offsets into its UTF-8 form with line ends normalized. */
export interface Span {
  readonly source: SpanSource;
  readonly start: number;
  readonly end: number;
}

/** On whose behalf a source is read, which decides what the references written in it may read. */
export type Authority =
  /** A schema or stylesheet that the user named, and whatever it pulls in. */
  | { readonly trusted: true }
  /** An input document, and whatever it pulls in. `document` is its path, if it has one. */
  | { readonly trusted: false; readonly document: string | undefined; readonly hasNoProject?: boolean };

/** What a span points into. The class `Source` in `resources` implements it, and describes each member. */
export interface SpanSource {
  readonly uri: string;
  readonly name: string;
  read(): Uint8Array;
  /** @internal */
  readonly authority: Authority;
  /** @internal */
  decoding: Decoding | "binary";
  /** @internal */
  limits: Limits;

  /** @internal */
  isGenerated: boolean;
  /** @internal */
  open(): ByteReader;
  /** @internal */
  openText(): TextReader;
  /** @internal */
  origin(start: number, end: number): Span;
}
