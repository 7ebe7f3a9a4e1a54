import { type DateTime, instantOf } from "../../datatypes/date-time.ts";
import type { Duration } from "../../datatypes/duration.ts";
import type { QName } from "../../datatypes/primitives.ts";
import { type Atomic, isNumeric, TypedValue, textOf, toDouble } from "./atomic-values.ts";

/** Equal values give the same result. No string of XML has a NUL, so that sets the other types apart. */
export function equalityKey(value: Atomic): string | number {
  const text = textOf(value);
  if (text !== undefined) return text;
  if (isNumeric(value)) return toDouble(value);
  if (!(value instanceof TypedValue)) return `\0${value}`;
  const content = value.value as Buffer | QName | Duration | DateTime;
  if ("kind" in content) return `\0${content.kind} ${instantOf(content)}`;
  if ("months" in content) return `\0P${content.months} ${content.seconds}`;
  if ("uri" in content) return `\0{${content.uri}}${content.local}`;
  return `\0${value.primitive} ${content.toString("hex")}`;
}
