import { readAll } from "../text/byte-reader.ts";
import type { Limits } from "./limits.ts";
import { MemorySource, type Source } from "./source.ts";
import { isGzip, UnpackingReader } from "./unpacking-reader.ts";

/** A source in memory and unpacked, so that every reading sees the same bytes, even if the file changes meanwhile. */
export function snapshot(source: Source, limits: Limits = source.limits): MemorySource {
  if (source instanceof MemorySource && !isGzip(source.content)) return source;
  source.limits = limits;
  const copy = new MemorySource(readAll(new UnpackingReader(source)), source);
  copy.decoding = source.decoding;
  return copy;
}
