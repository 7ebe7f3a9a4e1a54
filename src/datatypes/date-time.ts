/** The eight date and time types, in the seven-property model of XSD 1.1, appendix D.2. */
import { Decimal } from "./decimal.ts";

export type DateTimeKind = "dateTime" | "date" | "time" | "gYearMonth" | "gYear" | "gMonthDay" | "gDay" | "gMonth";

/** The fields that its kind lacks are those of 1972-01-01T00:00:00, which is in a leap year and a long month. */
export interface DateTime {
  readonly kind: DateTimeKind;
  readonly year: number;
  readonly month: number;
  readonly day: number;
  readonly hour: number;
  readonly minute: number;
  readonly second: Decimal;
  /** Minutes east of UTC. */
  readonly timezone: number | undefined;
}

/** Y, M and D stand for the date's fields and t for the time of day. */
const LAYOUTS: Readonly<Record<DateTimeKind, string>> = {
  dateTime: "Y-M-DTt",
  date: "Y-M-D",
  time: "t",
  gYearMonth: "Y-M",
  gYear: "Y",
  gMonthDay: "--M-D",
  gDay: "---D",
  gMonth: "--M",
};

/** A year may have up to fifteen digits, which a number holds exactly. */
const FIELD_SYNTAX: Readonly<Record<string, string>> = {
  Y: "(?<year>-?(?:[1-9][0-9]{4,14}|[0-9]{4}))",
  M: "(?<month>0[1-9]|1[0-2])",
  D: "(?<day>0[1-9]|[12][0-9]|3[01])",
  t: "(?<hour>[01][0-9]|2[0-4]):(?<minute>[0-5][0-9]):(?<second>[0-5][0-9](?:\\.[0-9]+)?)",
};
const ZONE_SYNTAX = "(?<zone>Z|[+-](?:(?:0[0-9]|1[0-3]):[0-5][0-9]|14:00))?";
const syntaxes: Partial<Record<DateTimeKind, RegExp>> = {};

const WIDEST_TIMEZONE = 14 * 60;
const DAYS_IN_400_YEARS = 146_097;

export function isDateTimeKind(name: string | undefined): name is DateTimeKind {
  return name !== undefined && Object.hasOwn(LAYOUTS, name);
}

export function daysInMonth(year: number, month: number): number {
  if (month !== 2) return month === 4 || month === 6 || month === 9 || month === 11 ? 30 : 31;
  return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0) ? 29 : 28;
}

/** Days since 0000-03-01. Starting the year in March puts the leap day last. */
export function dayNumber(year: bigint, month: number, day: number): bigint {
  const marchYear = month > 2 ? year : year - 1n;
  const inEra = Number(((marchYear % 400n) + 400n) % 400n);
  const inYear = Math.floor((153 * ((month + 9) % 12) + 2) / 5) + day - 1;
  const days = inEra * 365 + Math.floor(inEra / 4) - Math.floor(inEra / 100) + inYear;
  return ((marchYear - BigInt(inEra)) / 400n) * BigInt(DAYS_IN_400_YEARS) + BigInt(days);
}

/** The inverse of `dayNumber`. An era is the 400 years after which the calendar repeats. */
function dateOf(days: bigint): { year: number; month: number; day: number } {
  const era = BigInt(DAYS_IN_400_YEARS);
  const rest = Number(((days % era) + era) % era);
  const leapDays = Math.floor(rest / 1460) - Math.floor(rest / 36_524) + Math.floor(rest / 146_096);
  const inEra = Math.floor((rest - leapDays) / 365);
  const inYear = rest - (inEra * 365 + Math.floor(inEra / 4) - Math.floor(inEra / 100));
  const fromMarch = Math.floor((5 * inYear + 2) / 153);
  const month = ((fromMarch + 2) % 12) + 1;
  const year = Number((days - BigInt(rest)) / era) * 400 + inEra + (month > 2 ? 0 : 1);
  return { year, month, day: inYear - Math.floor((153 * fromMarch + 2) / 5) + 1 };
}

/** Minutes east of UTC, from "Z" or a text such as "-05:30". */
function parseTimezone(zone: string): number {
  if (zone === "Z") return 0;
  const minutes = Number(zone.slice(1, 3)) * 60 + Number(zone.slice(4));
  // Subtracting, unlike negating, never gives -0.
  return zone[0] === "-" ? 0 - minutes : minutes;
}

/** Undefined unless `text` is in the lexical space of `kind`. Only XSD 1.1 has a year 0000. */
export function parseDateTime(kind: DateTimeKind, text: string, allowsYearZero = false): DateTime | undefined {
  syntaxes[kind] ??= new RegExp(`^${LAYOUTS[kind].replace(/[YMDt]/g, (field) => FIELD_SYNTAX[field])}${ZONE_SYNTAX}$`);
  const fields = syntaxes[kind].exec(text)?.groups;
  if (fields === undefined) return undefined;

  const value = {
    kind,
    year: Number(fields.year ?? 1972) || 0,
    month: Number(fields.month ?? 1),
    day: Number(fields.day ?? 1),
    hour: Number(fields.hour ?? 0),
    minute: Number(fields.minute ?? 0),
    second: fields.second === undefined ? Decimal.ZERO : (Decimal.parse(fields.second) as Decimal),
    timezone: fields.zone === undefined ? undefined : parseTimezone(fields.zone),
  };
  if ((value.year === 0 && !allowsYearZero) || value.day > daysInMonth(value.year, value.month)) return undefined;
  if (value.hour < 24) return value;
  return value.minute === 0 && value.second.sign === 0 ? addSeconds(value, Decimal.ZERO) : undefined;
}

/** The same moment as another kind, without the fields that the kind lacks. */
export function asKind(value: DateTime, kind: DateTimeKind): DateTime {
  const layout = LAYOUTS[kind];
  return {
    ...value,
    ...(!layout.includes("t") && { hour: 0, minute: 0, second: Decimal.ZERO }),
    kind,
    year: layout.includes("Y") ? value.year : 1972,
    month: layout.includes("M") ? value.month : 1,
    day: layout.includes("D") ? value.day : 1,
  };
}

/** Seconds on the time line. A value without a timezone is taken to be in `implicitTimezone`. */
export function instantOf(value: DateTime, implicitTimezone = 0): Decimal {
  const minutes = value.hour * 60 + value.minute - (value.timezone ?? implicitTimezone);
  const days = dayNumber(BigInt(value.year), value.month, value.day);
  return Decimal.of(days * 86_400n + BigInt(minutes * 60)).add(value.second);
}

export function addSeconds(value: DateTime, seconds: Decimal): DateTime {
  const local = instantOf({ ...value, timezone: 0 }).add(seconds);
  const minutes = local.divideToInteger(Decimal.of(60n), "floor");
  const inDay = Number(((minutes % 1440n) + 1440n) % 1440n);
  const second = local.subtract(Decimal.of(minutes * 60n));
  const date = dateOf((minutes - BigInt(inDay)) / 1440n);
  return asKind({ ...value, ...date, hour: Math.floor(inDay / 60), minute: inDay % 60, second }, value.kind);
}

/** A day that the new month lacks becomes its last (appendix E). */
export function addMonths(value: DateTime, months: bigint): DateTime {
  const total = BigInt(value.year) * 12n + BigInt(value.month - 1) + months;
  const month = Number(((total % 12n) + 12n) % 12n) + 1;
  const year = Number((total - BigInt(month - 1)) / 12n);
  return { ...value, year, month, day: Math.min(value.day, daysInMonth(year, month)) };
}

/** The partial order of 3.2.7.4: undefined where the answer depends on a timezone that one value lacks. */
export function compareDateTimes(a: DateTime, b: DateTime): number | undefined {
  const order = instantOf(a, WIDEST_TIMEZONE).compare(instantOf(b, WIDEST_TIMEZONE));
  if ((a.timezone === undefined) === (b.timezone === undefined)) return order;
  return order === instantOf(a, -WIDEST_TIMEZONE).compare(instantOf(b, -WIDEST_TIMEZONE)) ? order : undefined;
}

function twoDigits(value: number): string {
  return String(value).padStart(2, "0");
}

export function formatTimezone(timezone: number | undefined): string {
  if (!timezone) return timezone === 0 ? "Z" : "";
  const minutes = Math.abs(timezone);
  return `${timezone < 0 ? "-" : "+"}${twoDigits(Math.floor(minutes / 60))}:${twoDigits(minutes % 60)}`;
}

/** The canonical form of XSD 1.1 and XPath, which keeps the timezone. */
export function formatDateTime({ kind, year, month, day, hour, minute, second, timezone }: DateTime): string {
  const fields: Record<string, string> = {
    Y: (year < 0 ? "-" : "") + String(Math.abs(year)).padStart(4, "0"),
    M: twoDigits(month),
    D: twoDigits(day),
    t: `${twoDigits(hour)}:${twoDigits(minute)}:${second.toBigInt() < 10n ? "0" : ""}${second}`,
  };
  return LAYOUTS[kind].replace(/[YMDt]/g, (field) => fields[field]) + formatTimezone(timezone);
}
