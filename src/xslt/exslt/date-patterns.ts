/** `date:format-date` and `date:parse-date`, whose patterns are those of Java's SimpleDateFormat. */

import { type DateTime, type DateTimeKind, formatTimezone } from "../../datatypes/date-time.ts";
import { DAYS, MONTHS } from "../../xpath/formatting/calendar-names.ts";
import {
  dayInYear,
  readDate,
  WITH_DATE,
  WITH_DAY,
  WITH_MONTH,
  WITH_TIME,
  WITH_YEAR,
  weekday,
  weekdayInMonth,
  weekInMonth,
  weekInYear,
  writtenYear,
} from "./calendar.ts";

/** A run of one letter, or text in quotes, or any other character. */
const PIECE = /([A-Za-z])\1*|'((?:[^']|'')+)'|''|[^']/g;
const ALL_KINDS = [...new Set([...WITH_YEAR, ...WITH_MONTH, ...WITH_DAY, ...WITH_TIME])];

type Field = readonly [kinds: readonly DateTimeKind[], value: (date: DateTime, width: number) => string | number];

const named = (name: string, width: number): string => (width > 3 ? name : name.slice(0, 3));
const zone = ({ timezone }: DateTime): string => formatTimezone(timezone).replace("Z", "+00:00");

function zoneName(date: DateTime): string {
  if (date.timezone === undefined) return "";
  return date.timezone === 0 ? "UTC" : `GMT${zone(date)}`;
}

/** By the letter that stands for the field in a pattern. */
const FIELDS: Readonly<Record<string, Field>> = {
  G: [WITH_YEAR, ({ year }) => (year > 0 ? "AD" : "BC")],
  y: [WITH_YEAR, (date, width) => Math.abs(writtenYear(date)) % (width === 2 ? 100 : Number.POSITIVE_INFINITY)],
  M: [WITH_MONTH, ({ month }, width) => (width > 2 ? named(MONTHS[month - 1], width) : month)],
  d: [WITH_DAY, ({ day }) => day],
  E: [WITH_DATE, (date, width) => named(DAYS[weekday(date)], width)],
  D: [WITH_DATE, dayInYear],
  F: [WITH_DATE, weekdayInMonth],
  w: [WITH_DATE, weekInYear],
  W: [WITH_DATE, weekInMonth],
  a: [ALL_KINDS, ({ hour }) => (hour < 12 ? "AM" : "PM")],
  H: [ALL_KINDS, ({ hour }) => hour],
  k: [ALL_KINDS, ({ hour }) => hour || 24],
  K: [ALL_KINDS, ({ hour }) => hour % 12],
  h: [ALL_KINDS, ({ hour }) => hour % 12 || 12],
  m: [ALL_KINDS, ({ minute }) => minute],
  s: [ALL_KINDS, ({ second }) => Math.floor(second.toNumber())],
  S: [ALL_KINDS, ({ second }) => Math.round(second.toNumber() * 1000) % 1000],
  z: [ALL_KINDS, zoneName],
  Z: [ALL_KINDS, (date) => zone(date).replace(":", "")],
};

function literalOf(piece: string, quoted: string | undefined): string {
  return (quoted ?? piece).replaceAll("''", "'");
}

export function formatDate(text: string, pattern: string): string {
  const date = readDate(text, ALL_KINDS);
  if (date === undefined) return "";
  return pattern.replace(PIECE, (piece, letter?: string, quoted?: string) => {
    if (letter === undefined || !Object.hasOwn(FIELDS, letter)) return literalOf(piece, quoted);
    const [kinds, field] = FIELDS[letter];
    const value = kinds.includes(date.kind) ? field(date, piece.length) : "";
    return typeof value === "number" ? String(value).padStart(piece.length, "0") : value;
  });
}

/** What a field looks like in a date. A number that another field follows directly has exactly its `width`. */
function syntaxOf(letter: string, width: number, isBeforeField: boolean): RegExp {
  if (letter === "z" || letter === "Z") return /^(GMT|UTC|Z)?([+-]\d\d:?\d\d)?/;
  if ("GEa".includes(letter) || (letter === "M" && width > 2)) return /^[a-z]+/i;
  return isBeforeField ? new RegExp(`^\\d{${width}}`) : /^\d+/;
}

/** The text of each field, by its letter. */
type Fields = Record<string, string | undefined>;

function readFields(text: string, pattern: string): Fields | undefined {
  const fields: Fields = {};
  const pieces = [...pattern.matchAll(PIECE)];
  let rest = text;
  for (const [i, [piece, letter, quoted]] of pieces.entries()) {
    let taken: string | undefined = literalOf(piece, quoted);
    if (letter !== undefined) {
      const isBeforeField = pieces[i + 1]?.[1] !== undefined;
      taken = syntaxOf(letter, piece.length, isBeforeField).exec(rest)?.[0];
      fields[letter] = taken ?? "";
    }
    if (taken === undefined || !rest.startsWith(taken)) return undefined;
    rest = rest.slice(taken.length);
  }
  return rest === "" ? fields : undefined;
}

function twoDigits(value: string | number): string {
  return String(value).padStart(2, "0");
}

/** From 1 to 12, for a number or the start of a name; 0 if it is neither. */
function monthNumber(text: string): number {
  return Number(text) || MONTHS.findIndex((name) => name.toLowerCase().startsWith(text.toLowerCase())) + 1;
}

/** The date as XML Schema writes it, with a hyphen for a year or month that is left out, as in "---31". */
function datePart({ y: year, M: month, d: day }: Fields): string {
  if (year === undefined && !month && !day) return "";
  let date = year?.padStart(4, "0") ?? "-";
  if (month) date += `-${twoDigits(monthNumber(month))}`;
  else if (day) date += "-";
  return day ? `${date}-${twoDigits(day)}` : date;
}

function timePart(fields: Fields): string {
  const { a: halfOfDay, m: minute = "0", s: second = "0", S: milliseconds } = fields;
  const hourOfDay = fields.H ?? fields.k;
  const hourOfHalf = fields.K ?? fields.h;
  if (!hourOfDay && !hourOfHalf) return "";
  const afternoon = halfOfDay?.toUpperCase() === "PM" ? 12 : 0;
  const hour = hourOfDay ? Number(hourOfDay) % 24 : (Number(hourOfHalf) % 12) + afternoon;
  const fraction = milliseconds ? `.${milliseconds.padStart(3, "0")}` : "";
  return `${twoDigits(hour)}:${twoDigits(minute)}:${twoDigits(second)}${fraction}`;
}

function zonePart(fields: Fields): string {
  const written = fields.z ?? fields.Z;
  if (!written) return "";
  const offset = /([+-]\d\d):?(\d\d)/.exec(written);
  return offset === null ? "Z" : `${offset[1]}:${offset[2]}`;
}

export function parseDate(text: string, pattern: string): string {
  const fields = readFields(text, pattern);
  if (fields === undefined) return "";
  const lexical = [datePart(fields), timePart(fields)].filter(Boolean).join("T") + zonePart(fields);
  return readDate(lexical, ALL_KINDS) === undefined ? "" : lexical;
}
