import { Buffer } from "../platform/node.ts";
import { type Decoding, detectFormat, type TextFormat } from "../text/detect-encoding.ts";
import type { Encoding } from "../text/encodings.ts";
import { tagOf } from "./check-options.ts";

/** A document as bytes. `text` is the same, decoded and without a byte-order mark. */
export type XmlBytes = Uint8Array & { readonly text: string };

/** @internal Undefined unless the value holds bytes. */
export function bytesIn(value: unknown): Uint8Array | undefined {
  if (value instanceof Uint8Array) return value;
  if (tagOf(value) === "ArrayBuffer") return new Uint8Array(value as ArrayBuffer);
  // One from another realm, such as a frame or a test runner's sandbox, is no instance of this realm's class.
  if (tagOf(value) !== "Uint8Array") return undefined;
  const { buffer, byteOffset, length } = value as Uint8Array;
  return new Uint8Array(buffer, byteOffset, length);
}

function viewOf(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** @internal */
export function decodeWhole(bytes: Uint8Array, encoding: Encoding): string {
  if (encoding.name === "UTF-8")
    return viewOf(bytes)
      .toString()
      .replace(/^\ufeff/, "");
  const decode = encoding.createDecoder();
  return (decode(viewOf(bytes)) + decode()).replace(/^\ufeff/, "");
}

/** @internal `text` is not enumerable, so the result still equals any other array of the same bytes. */
export function withText(bytes: Uint8Array, decoding: Decoding = {}): XmlBytes {
  const view = viewOf(bytes);
  const get = (): string => decodeWhole(view, (detectFormat(view, true, decoding) as TextFormat).encoding);
  return Object.defineProperty(view, "text", { get }) as Uint8Array as XmlBytes;
}
