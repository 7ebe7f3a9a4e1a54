/** Dates as EXSLT reads them, on the XML Schema types. */
import { type DateTime, type DateTimeKind, dayNumber, parseDateTime } from "../../datatypes/date-time.ts";
import { trimSpace } from "../../text/characters.ts";

/** From the most precise to the least. */
export const WITH_YEAR: readonly DateTimeKind[] = ["dateTime", "date", "gYearMonth", "gYear"];
export const WITH_DATE: readonly DateTimeKind[] = ["dateTime", "date"];
export const WITH_MONTH: readonly DateTimeKind[] = [...WITH_DATE, "gYearMonth", "gMonthDay", "gMonth"];
export const WITH_DAY: readonly DateTimeKind[] = [...WITH_DATE, "gMonthDay", "gDay"];
export const WITH_TIME: readonly DateTimeKind[] = ["dateTime", "time"];

const ZONE = /(?:Z|([+-])([01][0-9]|2[0-3]):([0-5][0-9]))$/;

/** Minutes east of UTC. xsltproc takes a date with no zone to be in UTC, and so writes none for an offset of zero. */
function timezoneOf([zone, sign, hours, minutes]: RegExpExecArray): number | undefined {
  if (zone === "Z") return 0;
  const offset = Number(hours) * 60 + Number(minutes);
  return (sign === "-" ? -offset : offset) || undefined;
}

/** Years before 1 are counted without a gap, so 1 BC, which is written -0001, is year 0. */
function withoutYearGap(written: string): string {
  const year = Number(written) + 1;
  return (year < 0 ? "-" : "") + String(Math.abs(year)).padStart(4, "0");
}

/** EXSLT follows the first edition of XML Schema, where a month is --MM--, no hour is 24 and a zone may be of any width. */
export function readDate(text: string, kinds: readonly DateTimeKind[]): DateTime | undefined {
  const trimmed = trimSpace(text);
  const zone = ZONE.exec(trimmed);
  const local = trimmed.slice(0, zone?.index);
  if (/^--\d\d$|(^|T)24:|^-?0000|^-0\d{4}/.test(local) || ZONE.test(local)) return undefined;
  const lexical = local.replace(/^(--\d\d)--$/, "$1").replace(/^-\d{4,}/, withoutYearGap);
  for (const kind of kinds) {
    const value = parseDateTime(kind, lexical, true);
    if (value !== undefined) return { ...value, timezone: zone === null ? undefined : timezoneOf(zone) };
  }
  return undefined;
}

export function writtenYear({ year }: DateTime): number {
  return year > 0 ? year : year - 1;
}

function daysOf({ year, month, day }: Pick<DateTime, "year" | "month" | "day">): bigint {
  return dayNumber(BigInt(year), month, day);
}

/** 0 is Sunday. Day numbers start on a Wednesday. */
export function weekday(date: DateTime): number {
  return Number(((daysOf(date) % 7n) + 10n) % 7n);
}

export function dayInYear(date: DateTime): number {
  return Number(daysOf(date) - daysOf({ year: date.year, month: 1, day: 1 })) + 1;
}

/** By ISO 8601, a week belongs to the year that has its Thursday. */
export function weekInYear(date: DateTime): number {
  const thursday = daysOf(date) + BigInt(3 - ((weekday(date) + 6) % 7));
  const starts = [1, 0, -1].map((offset) => daysOf({ year: date.year + offset, month: 1, day: 1 }));
  return Number((thursday - (starts.find((start) => start <= thursday) as bigint)) / 7n) + 1;
}

/** 2 for the second Tuesday of a month, for example. */
export function weekdayInMonth({ day }: DateTime): number {
  return Math.ceil(day / 7);
}

/** Weeks start on Monday, and the first may be short. */
export function weekInMonth(date: DateTime): number {
  return Math.ceil((date.day + ((weekday({ ...date, day: 1 }) + 6) % 7)) / 7);
}
