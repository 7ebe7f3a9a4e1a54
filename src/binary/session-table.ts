/** MC-NBFSE: the table of new strings in front of each message of a session. */
import { count, quote } from "../diagnostics/wording.ts";
import { limitFault } from "../resources/limits.ts";
import type { Dictionary } from "./dictionary.ts";
import type { RecordReader } from "./record-reader.ts";
import { RecordType } from "./records.ts";

export function readStringTable(reader: RecordReader, dictionary: Dictionary): void {
  reader.beginField(() => "StringTable");
  const size = reader.readLength();
  if (size > reader.limits["markup-length"]) throw limitFault("markup-length", reader.limits, reader.span());
  reader.traceRecord(count(size, "byte"));
  const messageEnd = reader.limit;
  reader.limit = reader.offset + size;
  while (reader.offset < reader.limit) {
    reader.beginField(() => "String");
    const text = reader.readString();
    reader.traceRecord(`id ${dictionary.addToSession(text)} is ${quote(text)}`);
  }
  reader.limit = messageEnd;
}

/**
 * Whether the next message's table starts here, after a root element, in messages that are simply joined. A comment
 * may follow a root too, and it reads as a table only if it is one byte long.
 */
export function startsNextTable(reader: RecordReader): boolean {
  return reader.peek() !== RecordType.Comment || (reader.peek(1) === 1 && reader.peek(3) >= 0);
}
