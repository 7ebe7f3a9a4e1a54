import { ByteBuilder } from "../text/byte-builder.ts";

/** The size of a MultiByteInt31. */
export function multiByteInt31Size(value: number): number {
  return value < 0x80 ? 1 : 1 + multiByteInt31Size(value >> 7);
}

/** Writes the fields of records. */
export class FieldWriter extends ByteBuilder {
  /** Writes a MultiByteInt31: seven bits in each byte, lowest first, with the top bit set in all but the last. */
  multiByteInt31(value: number): void {
    let rest = value;
    for (; rest >= 0x80; rest >>= 7) this.byte(0x80 | (rest & 0x7f));
    this.byte(rest);
  }

  /** Writes a String of MC-NBFX: its length, and then its bytes. */
  lengthPrefixed(bytes: Uint8Array, start = 0, end = bytes.length): void {
    this.multiByteInt31(end - start);
    this.append(bytes, start, end);
  }
}
