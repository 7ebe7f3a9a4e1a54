import type { SpooledSource } from "../resources/spooled-source.ts";
import { bytesIn } from "./bytes.ts";
import { wrongValue } from "./check-options.ts";

/** Any readable stream of bytes, Node's or the web's. */
export type ByteStream = AsyncIterable<Uint8Array>;

/** A `ReadableStream`, which not every browser and not every set of types can iterate. */
export interface WebStream {
  getReader(): {
    read(): Promise<{ readonly done: boolean; readonly value?: Uint8Array | undefined }>;
    cancel(): Promise<void>;
  };
}

export interface StreamOptions {
  /** What diagnostics call the stream, and the path or URL that its relative references start from. */
  readonly name?: string | URL | undefined;
}

/** @internal */
export function isStream(value: unknown): value is ByteStream | WebStream {
  return typeof value === "object" && value !== null && (Symbol.asyncIterator in value || "getReader" in value);
}

/** @internal Arrays and generators of pieces serve too. */
export function checkStream(value: unknown): void {
  const isIterable = typeof value === "object" && value !== null && Symbol.iterator in value;
  if (!isStream(value) && (!isIterable || bytesIn(value) !== undefined))
    throw wrongValue("the stream", "an async iterable of bytes or a ReadableStream", value);
}

async function* readAll(stream: WebStream): AsyncIterable<unknown> {
  const reader = stream.getReader();
  try {
    for (let piece = await reader.read(); !piece.done; piece = await reader.read()) yield piece.value;
  } finally {
    // A stream that has failed rejects this too, with the error that is already on its way.
    await reader.cancel().catch(() => {});
  }
}

/** @internal */
export async function* piecesOf(stream: ByteStream | WebStream): AsyncIterable<Uint8Array> {
  const pieces = "getReader" in stream && !(Symbol.asyncIterator in stream) ? readAll(stream) : stream;
  for await (const piece of pieces as AsyncIterable<unknown>) {
    const bytes = bytesIn(piece);
    if (bytes === undefined) throw new TypeError("the stream must give bytes, so that its encoding can be found");
    yield bytes;
  }
}

/** @internal Feeds a stream to `source`, calling `run` after each piece until it returns false. */
export async function feed(stream: ByteStream | WebStream, source: SpooledSource, run: () => boolean): Promise<void> {
  for await (const piece of piecesOf(stream)) {
    source.append(piece);
    if (!run()) return;
  }
  source.end();
  run();
}
