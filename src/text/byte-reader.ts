import { Buffer } from "../platform/node.ts";
import { ByteBuilder } from "./byte-builder.ts";

/** What `read` returns when nothing has arrived yet, but more may. */
export const STARVED = -1;

export interface ByteReader {
  /** The total size, where it is known beforehand. */
  readonly size?: number | undefined;
  /** True if it is known that the next `read` would return 0. */
  readonly isAtEnd?: boolean;
  /** Returns how many bytes it stored: 0 at the end, or `STARVED`. */
  read(into: Buffer, at: number, length: number): number;
  close(): void;
}

const PIECE = 64 * 1024;
const LARGEST_READ = 16 * PIECE;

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

/** A reader is never offered less room than this. */
const SMALLEST_ROOM = 1024;
/** Most files fit in here, and then need no call for their size and no large buffer of their own. */
let firstPiece: Buffer | undefined;

/** All that is left in a reader, which it closes. */
export function readAll(reader: ByteReader): Buffer {
  firstPiece ??= Buffer.allocUnsafe(PIECE);
  try {
    let length = 0;
    while (length + SMALLEST_ROOM <= PIECE) {
      const count = reader.read(firstPiece, length, PIECE - length);
      if (count > 0) length += count;
      if (count <= 0 || reader.isAtEnd) return Buffer.from(firstPiece.subarray(0, length));
    }
    const all = new ByteBuilder(Math.max(reader.size ?? 0, length) + SMALLEST_ROOM);
    all.append(firstPiece, 0, length);
    for (;;) {
      all.reserve(SMALLEST_ROOM);
      const count = reader.read(all.bytes, all.length, Math.min(all.bytes.length - all.length, LARGEST_READ));
      if (count <= 0) return all.view();
      all.length += count;
    }
  } finally {
    reader.close();
  }
}

/** Up to `length` bytes from the start of a reader, which it closes. */
export function readHead(reader: ByteReader, length: number): Buffer {
  const head = Buffer.alloc(length);
  let filled = 0;
  try {
    for (let count = 1; count > 0 && filled < length && !reader.isAtEnd; filled += Math.max(count, 0))
      count = reader.read(head, filled, length - filled);
  } finally {
    reader.close();
  }
  return head.subarray(0, filled);
}
