import { type ByteReader, readHead } from "../text/byte-reader.ts";
import type { Limits } from "./limits.ts";
import { Source } from "./source.ts";
import { isGzip, UnpackingReader } from "./unpacking-reader.ts";

class UnpackedSource extends Source {
  constructor(private readonly packed: Source) {
    super(packed.uri, packed.name, packed.authority);
  }

  override open(): ByteReader {
    return new UnpackingReader(this.packed);
  }
}

export function isPacked(source: Source): boolean {
  return isGzip(readHead(source.open(), 2));
}

/** For those who read bytes. Text is unpacked by `openText`. */
export function unpacked(source: Source, limits: Limits): Source {
  source.limits = limits;
  return isPacked(source) ? new UnpackedSource(source) : source;
}
