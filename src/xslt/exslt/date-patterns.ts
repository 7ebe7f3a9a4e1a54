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

const FIELDS: Readonly<Record<string, Field>> = {
  G: [WITH_YEAR, ({ year }) => (year > 0 ? "AD" : "BC")],
  y: [WITH_YEAR, (date, width) => Math.abs(writtenYear(date)) % (width === 2 ? 100 : Number.POSITIVE_INFINITY)],
  M: [WITH_MONTH, ({ month }, width) => (width > 2 ? named(MONTHS[month - 1], width) : month)],
  d: [WITH_DAY, ({ day }) => day],
  E: [WITH_DATE, (date, width) => named(DAYS[weekday(date)], width)],
  D: [WITH_DATE, dayInYear],
  F: [WITH_DATE, ({ day }) => Math.ceil(day / 7)],
  w: [WITH_DATE, weekInYear],
  W: [WITH_DATE, weekInMonth],
  a: [ALL_KINDS, ({ hour }) => (hour < 12 ? "AM" : "PM")],
  H: [ALL_KINDS, ({ hour }) => hour],
  k: [ALL_KINDS, ({ hour }) => hour || 24],
  K: [ALL_KINDS, ({ hour }) => hour % 12],
  h: [ALL_KINDS, ({ hour }) => hour % 12 || 12],
  m: [ALL_KINDS, ({ minute }) => minute],
  s: [ALL_KINDS, ({ second }) => Math.floor(Number(`${second}`))],
  S: [ALL_KINDS, ({ second }) => Math.round(Number(`${second}`) * 1000) % 1000],
  z: [ALL_KINDS, (date) => (date.timezone ? `GMT${zone(date)}` : date.timezone === 0 ? "UTC" : "")],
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

/** The text of each field, by its letter. */
function readFields(text: string, pattern: string): Record<string, string> | undefined {
  const fields: Record<string, string> = {};
  const pieces = [...pattern.matchAll(PIECE)];
  let rest = text;
  for (const [i, [piece, letter, quoted]] of pieces.entries()) {
    let taken: string | undefined = literalOf(piece, quoted);
    if (letter !== undefined) {
      const isWord = "GEa".includes(letter) || (letter === "M" && piece.length > 2);
      const digits = pieces[i + 1]?.[1] === undefined ? /^\d+/ : new RegExp(`^\\d{${piece.length}}`);
      taken = ("zZ".includes(letter) ? /^(GMT|UTC|Z)?([+-]\d\d:?\d\d)?/ : isWord ? /^[a-z]+/i : digits).exec(rest)?.[0];
      fields[letter] = taken ?? "";
    }
    if (taken === undefined || !rest.startsWith(taken)) return undefined;
    rest = rest.slice(taken.length);
  }
  return rest === "" ? fields : undefined;
}

export function parseDate(text: string, pattern: string): string {
  const fields = readFields(text, pattern);
  if (fields === undefined) return "";
  const { y, M, d, H, k, K, h, a, m = "0", s = "0", S, z, Z } = fields;
  const two = (value: string | number): string => String(value).padStart(2, "0");
  const month = Number(M) || MONTHS.findIndex((name) => M && name.toLowerCase().startsWith(M.toLowerCase())) + 1;
  const date = `${y?.padStart(4, "0") ?? "-"}${M ? `-${two(month)}` : d ? "-" : ""}${d ? `-${two(d)}` : ""}`;
  const hour = (H ?? k) ? Number(H ?? k) % 24 : (Number(K ?? h) % 12) + (a?.toUpperCase() === "PM" ? 12 : 0);
  const time = Number.isNaN(hour) ? "" : `${two(hour)}:${two(m)}:${two(s)}${S ? `.${S.padStart(3, "0")}` : ""}`;
  const offset = /([+-]\d\d):?(\d\d)/.exec(z ?? Z ?? "");
  const timezone = offset ? `${offset[1]}:${offset[2]}` : (z ?? Z) ? "Z" : "";
  const lexical = [date === "-" ? "" : date, time].filter(Boolean).join("T") + timezone;
  return readDate(lexical, ALL_KINDS) === undefined ? "" : lexical;
}
