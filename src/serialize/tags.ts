/** The parts of tags that every writer of XML writes alike. The names must be ones that the output's encoding can hold. */
import { Byte } from "../parser/bytes.ts";
import type { Attribute } from "../parser/events.ts";
import type { Name } from "../parser/names.ts";
import type { Escapes } from "./escaping.ts";
import type { Output } from "./output.ts";

export function writeAttribute(output: Output, { name, value }: Attribute, escapes: Escapes): void {
  output.byte(Byte.Space);
  output.append(name.symbol.bytes, 0, name.symbol.length);
  output.byte(Byte.Equals);
  output.byte(Byte.Quote);
  output.escaped(value, escapes);
  output.byte(Byte.Quote);
}

export function writeEndTag(output: Output, { symbol }: Name): void {
  output.byte(Byte.LessThan);
  output.byte(Byte.Slash);
  output.append(symbol.bytes, 0, symbol.length);
  output.byte(Byte.GreaterThan);
}
