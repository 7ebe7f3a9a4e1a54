import { ByteBuilder } from "../text/byte-builder.ts";

/** The size of a MultiByteInt31. */
export function numberSize(value: number): number {
  return value < 0x80 ? 1 : 1 + numberSize(value >> 7);
}

/** Writes the fields of records. */
export class FieldWriter extends ByteBuilder {
  /** MultiByteInt31 */
  number(value: number): void {
    let rest = value;
    for (; rest >= 0x80; rest >>= 7) this.byte(0x80 | (rest & 0x7f));
    this.byte(rest);
  }

  /** String */
  counted(bytes: Uint8Array, start = 0, end = bytes.length): void {
    this.number(end - start);
    this.append(bytes, start, end);
  }
}
