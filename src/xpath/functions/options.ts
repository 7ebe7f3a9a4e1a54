import { convert, requiredType } from "../runtime/conversion.ts";
import { stringOf } from "../runtime/describe.ts";
import type { MapItem } from "../runtime/maps.ts";
import type { Item, Sequence } from "../runtime/sequences.ts";
import { sequenceType } from "../syntax/signature-parser.ts";

/** An entry of an options map, converted as an argument of that type would be. */
export function option(options: MapItem | undefined, name: string, type: string): Sequence {
  const entry = options?.find(name);
  return entry && convert(entry.value, requiredType(sequenceType(type), `the option "${name}"`));
}

export function stringOption(options: MapItem | undefined, name: string): string | undefined {
  const value = option(options, name, "xs:string");
  return value === undefined ? undefined : stringOf(value as Item);
}

export function booleanOption(options: MapItem | undefined, name: string): boolean | undefined {
  return option(options, name, "xs:boolean") as boolean | undefined;
}
