import { MemorySource, type Source } from "./source.ts";

/** A source in memory, so that every reading sees the same bytes, even if the file changes meanwhile. */
export function snapshot(source: Source): MemorySource {
  if (source instanceof MemorySource) return source;
  const copy = new MemorySource(source.read(), source);
  copy.decoding = source.decoding;
  return copy;
}
