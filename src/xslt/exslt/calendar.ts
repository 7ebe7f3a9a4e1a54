/** Dates as EXSLT reads them, on the XML Schema types. */
import { type DateTime, type DateTimeKind, dayNumber, parseDateTime } from "../../datatypes/date-time.ts";
import { trimSpace } from "../../text/characters.ts";

/** From the most precise to the least. */
export const WITH_YEAR: readonly DateTimeKind[] = ["dateTime", "date", "gYearMonth", "gYear"];
export const WITH_DATE: readonly DateTimeKind[] = ["dateTime", "date"];
export const WITH_MONTH: readonly DateTimeKind[] = [...WITH_DATE, "gYearMonth", "gMonthDay", "gMonth"];
export const WITH_DAY: readonly DateTimeKind[] = [...WITH_DATE, "gMonthDay", "gDay"];
export const WITH_TIME: readonly DateTimeKind[] = ["dateTime", "time"];

export function readDate(text: string, kinds: readonly DateTimeKind[]): DateTime | undefined {
  // EXSLT dates from when a month was written --MM--.
  const lexical = trimSpace(text).replace(/^(--\d\d)--/, "$1");
  for (const kind of kinds) {
    const value = parseDateTime(kind, lexical);
    // Dates before year 1 are counted without a gap, so 1 BC, which is written -0001, is year 0.
    if (value !== undefined) return value.year < 0 ? { ...value, year: value.year + 1 } : value;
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

/** Weeks start on Monday, and the first may be short. */
export function weekInMonth(date: DateTime): number {
  return Math.ceil((date.day + ((weekday({ ...date, day: 1 }) + 6) % 7)) / 7);
}
