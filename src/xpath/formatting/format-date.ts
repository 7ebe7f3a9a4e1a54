/** The formatting of dates and times (Functions and Operators, 9.8), in the Gregorian calendar. */

import { type DateTime, dayNumber } from "../../datatypes/date-time.ts";
import { quote } from "../../diagnostics/wording.ts";
import type { TypedValue } from "../runtime/atomic-values.ts";
import { fail } from "../runtime/errors.ts";
import { type CalendarNames, calendarNamesIn, ENGLISH } from "./calendar-names.ts";
import { type DigitPattern, digitPattern, formatByToken, grouped } from "./format-integer.ts";
import { localDigits } from "./numerals.ts";

const RULE = "FOFD1340";
const DEFAULT_TOKENS: Readonly<Record<string, string>> = {
  F: "n",
  P: "n",
  C: "n",
  E: "n",
  m: "01",
  s: "01",
  Z: "01:01",
  z: "01:01",
};
/** Stylesheets are written against Saxon, which has other defaults, and writes "p.m." unless a width is given. */
const SAXON_TOKENS = { ...DEFAULT_TOKENS, F: "Nn", C: "Nn", E: "N" };
const MISSING_COMPONENTS: Readonly<Record<string, string>> = { date: "HhPmsf", time: "YMDdFWwE" };
const WIDEST = 1000;

interface Marker {
  readonly component: string;
  readonly token: string;
  /** The second presentation modifier. */
  readonly modifier: string;
  readonly least: number | undefined;
  readonly most: number | undefined;
  /** Whether the half of the day is written with full stops. */
  readonly hasDots: boolean;
}

function parseMarker(text: string, followsSaxon: boolean): Marker {
  const refuse = (): never => fail(RULE, `[${text}] is not a marker of a date or time picture`);
  const [, component, presentation, width] =
    /^([YMDdFWwHhPmsfZzCE])(.*?)(?:,([^,]*))?$/.exec(text.replace(/\s/g, "")) ?? refuse();
  const bounds = width === undefined ? [] : (/^(\*|\d+)(?:-(\*|\d+))?$/.exec(width) ?? refuse()).slice(1);
  const [least, most] = bounds.map((bound) => (bound === undefined || bound === "*" ? undefined : Number(bound)));
  if (least === 0 || (least ?? 0) > WIDEST || (most ?? Infinity) < (least ?? 1)) refuse();
  const defaults: typeof DEFAULT_TOKENS = followsSaxon ? SAXON_TOKENS : DEFAULT_TOKENS;
  const modifier = presentation.length > 1 && /[atco]$/.test(presentation) ? presentation.slice(-1) : "";
  return {
    component,
    token: presentation.slice(0, presentation.length - modifier.length) || (defaults[component] ?? "1"),
    hasDots: followsSaxon && width === undefined,
    modifier,
    least,
    most,
  };
}

function numberOf(component: string, { year, month, day, hour, minute, second }: DateTime): number {
  const daysTo = (y: number, m: number, d: number): number => Number(dayNumber(BigInt(y), m, d));
  const today = daysTo(year, month, day);
  const weekday = (((today + 2) % 7) + 7) % 7;
  // A week belongs to the year, and the month, of its Thursday.
  const thursday = today - weekday + 3;
  const weekFrom = (starts: number[]): number =>
    Math.floor((thursday - (starts.find((start) => start <= thursday) as number)) / 7) + 1;
  const monthStart = (step: number): number =>
    daysTo(year + Math.floor((month - 1 + step) / 12), ((month + 11 + step) % 12) + 1, 1);
  if (component === "W") return weekFrom([1, 0, -1].map((step) => daysTo(year + step, 1, 1)));
  if (component === "w") return weekFrom([1, 0, -1].map(monthStart));
  const values: Record<string, number> = {
    Y: Math.abs(year),
    M: month,
    D: day,
    d: today - daysTo(year, 1, 1) + 1,
    F: weekday + 1,
    H: hour,
    h: hour % 12 || 12,
    m: minute,
    s: Number(second.toBigInt()),
  };
  return values[component];
}

function nameOf(component: string, value: DateTime, { days, months }: CalendarNames): string | undefined {
  if (component === "F") return days[numberOf("F", value) % 7];
  const names: Record<string, string> = {
    M: months[value.month - 1],
    P: value.hour < 12 ? "Am" : "Pm",
    C: "ISO",
    E: value.year > 0 ? "AD" : "BC",
  };
  return names[component];
}

function formatZone(timezone: number | undefined, { component, token, modifier }: Marker): string {
  if (timezone === undefined) return token === "Z" ? "J" : "";
  const [hours, minutes] = [Math.floor(Math.abs(timezone) / 60), Math.abs(timezone) % 60];
  if (token === "Z" && minutes === 0 && hours <= 12) return (timezone < 0 ? "ZNOPQRSTUVWXY" : "ZABCDEFGHIKLM")[hours];
  if (modifier === "t" && timezone === 0) return "Z";
  const pattern = digitPattern(token, RULE) ?? (digitPattern("01:01", RULE) as DigitPattern);
  const digits = (number: number, width: number): string =>
    localDigits(String(number).padStart(width, "0"), pattern.zero);
  const isHoursOnly = pattern.separators.size === 0 && pattern.places <= 2;
  const text = isHoursOnly
    ? digits(hours, pattern.mandatory) + (minutes === 0 ? "" : `:${digits(minutes, 2)}`)
    : grouped(String(hours * 100 + minutes).padStart(Math.max(pattern.mandatory, 3), "0"), pattern);
  return `${component === "z" ? "GMT" : ""}${timezone < 0 ? "-" : "+"}${text}`;
}

/** A fraction is an integer pattern read backwards. */
function formatFraction({ second }: DateTime, { token, least, most }: Marker): string {
  const reversed = (text: string): string => Array.from(text).reverse().join("");
  const pattern = digitPattern(reversed(token), RULE) ?? (digitPattern("1", RULE) as DigitPattern);
  const fewest = Math.max(pattern.mandatory, least ?? 0);
  const places = Math.max(most ?? (pattern.places > 1 && least === undefined ? 0 : Infinity), pattern.places, fewest);
  const digits = (String(second).split(".")[1] ?? "").slice(0, places).replace(/0+$/, "").padEnd(fewest, "0");
  return reversed(grouped(reversed(digits), { ...pattern, places: Infinity }));
}

function formatComponent(value: DateTime, marker: Marker, names: CalendarNames): string {
  const { component, token, modifier, least = 0 } = marker;
  if (MISSING_COMPONENTS[value.kind]?.includes(component))
    fail("FOFD1350", `an xs:${value.kind} has no component [${component}]`);
  if (component === "Z" || component === "z") return formatZone(value.timezone, marker);
  if (component === "f") return formatFraction(value, marker);
  const name = /^(n|N|Nn)$/.test(token) || "PCE".includes(component) ? nameOf(component, value, names) : undefined;
  if (component === "P" && marker.hasDots) return formatName(value.hour < 12 ? "A.M." : "P.M.", marker);
  if (name !== undefined) return formatName(name, marker).padEnd(component === "P" ? 0 : least);
  const number = numberOf(component, value) % 10 ** (component === "Y" ? digitsOfYear(marker) : Infinity);
  return formatByToken(BigInt(number), token, modifier === "o", RULE, least).padEnd(least);
}

function formatName(name: string, { token, least = 0, most }: Marker): string {
  // Three letters make the usual abbreviation, which reads better than a name cut off at four or five.
  const isAbbreviated = (most === 4 || most === 5) && least <= 3 && name.length > most;
  const shortened = name.slice(0, isAbbreviated ? 3 : most);
  if (token === "Nn") return shortened;
  return token === "N" ? shortened.toUpperCase() : shortened.toLowerCase();
}

/** How many of a year's last digits are shown. */
function digitsOfYear({ token, least = 0, most }: Marker): number {
  const places = digitPattern(token, RULE)?.places ?? 0;
  if (most !== undefined) return Math.max(most, places);
  return places > 1 && least <= places ? places : Infinity;
}

export function formatDateTime(
  { followsSaxon }: { readonly followsSaxon: boolean },
  moment: TypedValue<DateTime> | undefined,
  picture: string,
  language?: string,
  calendar?: string,
): string | undefined {
  if (moment === undefined) return undefined;
  const calendarName = calendar?.replace(/^Q\{\}/, "") ?? "AD";
  if (!/^([A-Z]{2,4}|(Q\{[^{}]+\}|[\w.-]+:)[A-Za-z_][\w.-]*)$/.test(calendarName))
    fail(RULE, `${quote(calendarName)} is not a calendar`);
  const names = language ? calendarNamesIn(language) : ENGLISH;
  const text = picture.replace(/\[\[|\]\]|\[([^[\]]*)\]|[[\]]/g, (whole, marker?: string) => {
    if (marker !== undefined) return formatComponent(moment.value, parseMarker(marker, followsSaxon), names ?? ENGLISH);
    return whole.length === 2 ? whole[0] : fail(RULE, `in the picture ${quote(picture)}, a "${whole}" has no partner`);
  });
  // The standard has the output say where it falls back.
  return `${names ? "" : "[Language: en]"}${["AD", "ISO", "CE"].includes(calendarName) ? "" : "[Calendar: AD]"}${text}`;
}
