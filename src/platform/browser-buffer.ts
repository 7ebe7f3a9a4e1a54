/** As much of Node's `Buffer` as the engines use, for a browser. A test holds that they use no more. */

type TextEncoding = "utf8" | "latin1" | "hex" | "base64" | "utf16le";
type Needle = number | string | Uint8Array;

const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
const strictDecoder = new TextDecoder("utf-8", { fatal: true });
/** `String.fromCharCode` takes its units on the stack. */
const UNITS_PER_CALL = 8192;

function stringOfUnits(units: Uint8Array | Uint16Array): string {
  let text = "";
  for (let at = 0; at < units.length; at += UNITS_PER_CALL)
    text += Reflect.apply(String.fromCharCode, undefined, units.subarray(at, at + UNITS_PER_CALL));
  return text;
}

function unitsOf(text: string): Uint16Array {
  return Uint16Array.from({ length: text.length }, (_, i) => text.charCodeAt(i));
}

function encode(text: string, encoding: TextEncoding): Uint8Array {
  switch (encoding) {
    case "latin1":
      return new Uint8Array(unitsOf(text));
    case "utf16le":
      return new Uint8Array(unitsOf(text).buffer);
    case "hex":
      return Uint8Array.from(text.match(/[0-9a-f]{2}/giy) ?? [], (digits) => Number.parseInt(digits, 16));
    case "base64": {
      // Like Node, this takes the URL alphabet too, and passes over whatever is in neither.
      const digits = text
        .split("=")[0]
        .replaceAll("-", "+")
        .replaceAll("_", "/")
        .replace(/[^A-Za-z0-9+/]/g, "");
      return encode(atob(digits.length % 4 === 1 ? digits.slice(0, -1) : digits), "latin1");
    }
    default:
      return encoder.encode(text);
  }
}

function decode(bytes: Uint8Array, encoding: TextEncoding): string {
  switch (encoding) {
    case "latin1":
      return stringOfUnits(bytes);
    case "utf16le":
      return stringOfUnits(new Uint16Array(new Uint8Array(bytes).buffer, 0, bytes.length >> 1));
    case "hex":
      return Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
    case "base64":
      return btoa(stringOfUnits(bytes));
    default:
      return decoder.decode(bytes);
  }
}

/** A plain view, which is cheaper to make than one of a subclass. */
function partOf(bytes: Uint8Array, start: number, end: number): Uint8Array {
  const from = Math.min(Math.max(start, 0), bytes.length);
  return new Uint8Array(bytes.buffer, bytes.byteOffset + from, Math.max(Math.min(end, bytes.length) - from, 0));
}

function viewOf({ buffer, byteOffset, length }: Uint8Array): DataView {
  return new DataView(buffer, byteOffset, length);
}

function standsAt(bytes: Uint8Array, at: number, needle: Uint8Array): boolean {
  return needle.every((byte, i) => bytes[at + i] === byte);
}

function bytesOf(needle: string | Uint8Array): Uint8Array {
  return typeof needle === "string" ? encoder.encode(needle) : needle;
}

function reverseEach<T extends Uint8Array>(bytes: T, size: number): T {
  for (let at = 0; at < bytes.length; at += size) partOf(bytes, at, at + size).reverse();
  return bytes;
}

/** `Uint8Array` as a base class, without the types of the static methods that `Buffer` gives other parameters. */
const Bytes: new (
  content: number | ArrayLike<number> | ArrayBufferLike,
  offset?: number,
  length?: number,
) => Uint8Array = Uint8Array as never;

export class Buffer extends Bytes {
  /** No memory is shared between buffers here. */
  static readonly poolSize = 0;

  static from(
    content: string | ArrayLike<number> | ArrayBufferLike,
    encodingOrOffset?: TextEncoding | number,
    length?: number,
  ): Buffer {
    if (typeof content !== "string") return new Buffer(content, encodingOrOffset as number | undefined, length);
    const bytes = encode(content, (encodingOrOffset ?? "utf8") as TextEncoding);
    return new Buffer(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  static alloc(length: number): Buffer {
    return new Buffer(length);
  }

  static allocUnsafe(length: number): Buffer {
    return new Buffer(length);
  }

  static isBuffer(value: unknown): value is Buffer {
    return value instanceof Buffer;
  }

  static byteLength(text: string): number {
    return /[^\0-\x7f]/.test(text) ? encoder.encode(text).length : text.length;
  }

  static concat(pieces: readonly Uint8Array[], length = pieces.reduce((sum, piece) => sum + piece.length, 0)): Buffer {
    const joined = new Buffer(length);
    let at = 0;
    for (const piece of pieces) {
      const part = partOf(piece, 0, length - at);
      joined.set(part, at);
      at += part.length;
    }
    return joined;
  }

  override toString(encoding: TextEncoding = "utf8", start = 0, end = this.length): string {
    return decode(partOf(this, start, end), encoding);
  }

  /** Writes UTF-8 at an offset, or another encoding at the start, and returns how many bytes that took. */
  write(text: string, atOrEncoding: number | TextEncoding = 0): number {
    if (typeof atOrEncoding === "string") return Buffer.from(text, atOrEncoding).copy(this);
    return encoder.encodeInto(text, partOf(this, atOrEncoding, this.length)).written;
  }

  copy(target: Uint8Array, at = 0, start = 0, end = this.length): number {
    const part = partOf(this, start, Math.min(end, start + target.length - at));
    if (part.length > 0) target.set(part, at);
    return part.length;
  }

  compare(other: Uint8Array, otherStart = 0, otherEnd = other.length, start = 0, end = this.length): number {
    const a = partOf(this, start, end);
    const b = partOf(other, otherStart, otherEnd);
    for (let i = 0; i < a.length && i < b.length; i++) {
      if (a[i] !== b[i]) return Math.sign(a[i] - b[i]);
    }
    return Math.sign(a.length - b.length);
  }

  equals(other: Uint8Array): boolean {
    return this.length === other.length && this.compare(other) === 0;
  }

  override indexOf(needle: Needle, from = 0): number {
    if (typeof needle === "number") return super.indexOf(needle, from);
    const bytes = bytesOf(needle);
    let at = super.indexOf(bytes[0], from);
    while (at >= 0 && !standsAt(this, at, bytes)) at = super.indexOf(bytes[0], at + 1);
    return at;
  }

  override lastIndexOf(needle: Needle, from = this.length): number {
    if (typeof needle === "number") return super.lastIndexOf(needle, from);
    const bytes = bytesOf(needle);
    let at = super.lastIndexOf(bytes[0], from);
    while (at > 0 && !standsAt(this, at, bytes)) at = super.lastIndexOf(bytes[0], at - 1);
    return at >= 0 && standsAt(this, at, bytes) ? at : -1;
  }

  override includes(needle: Needle, from = 0): boolean {
    return this.indexOf(needle, from) >= 0;
  }

  swap16(): this {
    return reverseEach(this, 2);
  }

  swap32(): this {
    return reverseEach(this, 4);
  }

  readUIntLE(at: number, length: number): number {
    return partOf(this, at, at + length).reduceRight((value, byte) => value * 256 + byte, 0);
  }

  readInt8(at = 0): number {
    return viewOf(this).getInt8(at);
  }

  readInt16LE(at = 0): number {
    return viewOf(this).getInt16(at, true);
  }

  readUInt16LE(at = 0): number {
    return viewOf(this).getUint16(at, true);
  }

  readUInt16BE(at = 0): number {
    return viewOf(this).getUint16(at);
  }

  readInt32LE(at = 0): number {
    return viewOf(this).getInt32(at, true);
  }

  readUInt32LE(at = 0): number {
    return viewOf(this).getUint32(at, true);
  }

  readUInt32BE(at = 0): number {
    return viewOf(this).getUint32(at);
  }

  readBigInt64LE(at = 0): bigint {
    return viewOf(this).getBigInt64(at, true);
  }

  readBigUInt64LE(at = 0): bigint {
    return viewOf(this).getBigUint64(at, true);
  }

  readFloatLE(at = 0): number {
    return viewOf(this).getFloat32(at, true);
  }

  readDoubleLE(at = 0): number {
    return viewOf(this).getFloat64(at, true);
  }

  writeUInt32LE(value: number, at = 0): number {
    viewOf(this).setUint32(at, value, true);
    return at + 4;
  }

  writeBigInt64LE(value: bigint, at = 0): number {
    viewOf(this).setBigInt64(at, value, true);
    return at + 8;
  }

  writeBigUInt64LE(value: bigint, at = 0): number {
    viewOf(this).setBigUint64(at, value, true);
    return at + 8;
  }

  writeFloatLE(value: number, at = 0): number {
    viewOf(this).setFloat32(at, value, true);
    return at + 4;
  }

  writeDoubleLE(value: number, at = 0): number {
    viewOf(this).setFloat64(at, value, true);
    return at + 8;
  }
}

export function isAscii(bytes: Uint8Array): boolean {
  for (let i = 0; i < bytes.length; i++) {
    if (bytes[i] >= 0x80) return false;
  }
  return true;
}

export function isUtf8(bytes: Uint8Array): boolean {
  try {
    strictDecoder.decode(bytes);
    return true;
  } catch {
    return false;
  }
}
