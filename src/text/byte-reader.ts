import { ByteBuilder } from "./byte-builder.ts";

/** What `read` returns when nothing has arrived yet, but more may. */
export const STARVED = -1;

export interface ByteReader {
  /** The total size, where it is known beforehand. */
  readonly size?: number | undefined;
  /** Returns how many bytes it stored: 0 at the end, or `STARVED`. */
  read(into: Buffer, at: number, length: number): number;
  close(): void;
}

const PIECE = 64 * 1024;

/** Calls `use` with each piece of a reader that does not starve, and closes it. Pieces share one buffer. */
export function forEachPiece(reader: ByteReader, use: (piece: Buffer) => void): void {
  const buffer = Buffer.allocUnsafe(PIECE);
  try {
    for (let count = reader.read(buffer, 0, PIECE); count > 0; count = reader.read(buffer, 0, PIECE)) {
      use(buffer.subarray(0, count));
    }
  } finally {
    reader.close();
  }
}

/** All that is left in a reader, which it closes. */
export function readAll(reader: ByteReader): Buffer {
  const all = new ByteBuilder(reader.size);
  forEachPiece(reader, (piece) => all.append(piece));
  return all.view();
}

/** Up to `length` bytes from the start of a reader, which it closes. */
export function readHead(reader: ByteReader, length: number): Buffer {
  const head = Buffer.alloc(length);
  let filled = 0;
  try {
    for (let count = 1; count > 0 && filled < length; filled += Math.max(count, 0))
      count = reader.read(head, filled, length - filled);
  } finally {
    reader.close();
  }
  return head.subarray(0, filled);
}
