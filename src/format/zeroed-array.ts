import { Buffer } from "../platform/node.ts";

interface ArrayType<T> {
  readonly BYTES_PER_ELEMENT: number;
  new (buffer: ArrayBufferLike, byteOffset: number, length: number): T;
}

/** A typed array of zeros. A short one is cut from Node's pool, since memory of its own costs more than using it does. */
export function zeroedArray<T>(type: ArrayType<T>, length: number): T {
  const size = length * type.BYTES_PER_ELEMENT;
  const bytes = size < Buffer.poolSize / 2 ? Buffer.allocUnsafe(size).fill(0) : Buffer.alloc(size);
  return new type(bytes.buffer, bytes.byteOffset, length);
}
