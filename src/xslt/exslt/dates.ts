/** EXSLT's dates and times. An argument that is not of a fitting type gives "" or NaN. */

import {
  addMonths,
  addSeconds,
  asKind,
  type DateTime,
  type DateTimeKind,
  daysInMonth,
  formatDateTime,
  instantOf,
} from "../../datatypes/date-time.ts";
import { Decimal } from "../../datatypes/decimal.ts";
import { type Duration, formatDuration, parseDuration } from "../../datatypes/duration.ts";
import { trimSpace } from "../../text/characters.ts";
import { DAYS, MONTHS } from "../../xpath/formatting/calendar-names.ts";
import type { NodeSet } from "../../xpath/runtime/node-sets.ts";
import { sourceDateEpoch } from "../../xpath/runtime/source-date.ts";
import { type CallContext, library } from "../../xpath/v1/library.ts";
import { numberToString, type Value } from "../../xpath/v1/values.ts";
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
import { formatDate, parseDate } from "./date-patterns.ts";

const EPOCH = readDate("1970-01-01T00:00:00Z", WITH_TIME) as DateTime;

function writeDate(date: DateTime): string {
  return formatDateTime({ ...date, year: writtenYear(date) });
}

/** One moment for a whole run. */
function now({ run }: CallContext): string {
  return run.remember(now, undefined, () => {
    const fixed = sourceDateEpoch();
    const timezone = fixed === undefined ? 0 - new Date().getTimezoneOffset() : 0;
    const seconds = BigInt(fixed ?? Math.floor(Date.now() / 1000)) + BigInt(timezone * 60);
    return writeDate({ ...addSeconds(EPOCH, Decimal.of(seconds)), timezone });
  });
}

/** A function of one date, which by default is the present. */
function dateFunction(kinds: readonly DateTimeKind[], otherwise: Value, get: (date: DateTime) => Value) {
  const call = (context: CallContext, text = now(context)): Value => {
    const date = readDate(text, kinds);
    return date === undefined ? otherwise : get(date);
  };
  return { call, contextual: true };
}

function readDuration(text: string): Duration | undefined {
  return parseDuration(trimSpace(text));
}

function writeDuration(duration: Duration): string {
  return formatDuration(duration, "P0D");
}

function sum(texts: readonly string[]): string {
  let total: Duration = { months: 0n, seconds: Decimal.ZERO };
  for (const duration of texts.map(readDuration)) {
    if (duration === undefined) return "";
    total = { months: total.months + duration.months, seconds: total.seconds.add(duration.seconds) };
    // A month less a day is no duration.
    if (Number(total.months) * total.seconds.sign < 0) return "";
  }
  return texts.length === 0 ? "" : writeDuration(total);
}

/** The result is as precise as the date was, or more so where the sum needs it. */
function add(dateText: string, durationText: string): string {
  const [date, duration] = [readDate(dateText, WITH_YEAR), readDuration(durationText)];
  if (date === undefined || duration === undefined) return "";
  const end = addSeconds(addMonths({ ...date, kind: "dateTime" }, duration.months), duration.seconds);
  const isNeeded = [end.hour + end.minute + end.second.sign > 0, end.day > 1, end.month > 1];
  const kind = WITH_YEAR.find((candidate, i) => candidate === date.kind || isNeeded[i]) as DateTimeKind;
  // As in xsltproc, a result with a time always has a zone.
  return writeDate({ ...end, kind, timezone: end.timezone ?? (kind === "dateTime" ? 0 : undefined) });
}

/** The two are compared at the precision of the less precise. */
function difference(fromText: string, toText: string): string {
  const [from, to] = [readDate(fromText, WITH_YEAR), readDate(toText, WITH_YEAR)];
  if (from === undefined || to === undefined) return "";
  const kind = WITH_YEAR.findLast((candidate) => candidate === from.kind || candidate === to.kind) as DateTimeKind;
  const [start, end] = [asKind(from, kind), asKind(to, kind)];
  if (WITH_DATE.includes(kind))
    return writeDuration({ months: 0n, seconds: instantOf(end).subtract(instantOf(start)) });
  const months = BigInt(end.year - start.year) * 12n + BigInt(end.month - start.month);
  return writeDuration({ months, seconds: Decimal.ZERO });
}

function seconds(context: CallContext, text = now(context)): number {
  const [date, duration] = [readDate(text, WITH_YEAR), readDuration(text)];
  if (date !== undefined) return instantOf(date).subtract(instantOf(EPOCH)).toNumber();
  return duration?.months === 0n ? duration.seconds.toNumber() : Number.NaN;
}

/** To the nanosecond, which hides what binary arithmetic has added. */
function duration(context: CallContext, amount = seconds(context)): string {
  if (!(Math.abs(amount) <= Number.MAX_SAFE_INTEGER)) return "";
  const text = numberToString(Number(amount.toFixed(9)));
  return writeDuration({ months: 0n, seconds: Decimal.parse(text) as Decimal });
}

export const DATE_FUNCTIONS = library({
  "string date-time()": { call: now, contextual: true },
  "string date(string?)": dateFunction(WITH_DATE, "", (date) => writeDate(asKind(date, "date"))),
  "string time(string?)": dateFunction(WITH_TIME, "", (date) => writeDate(asKind(date, "time"))),
  "number year(string?)": dateFunction(WITH_YEAR, Number.NaN, writtenYear),
  "object leap-year(string?)": dateFunction(WITH_YEAR, Number.NaN, ({ year }) => daysInMonth(year, 2) === 29),
  "number month-in-year(string?)": dateFunction(WITH_MONTH, Number.NaN, ({ month }) => month),
  "string month-name(string?)": dateFunction(WITH_MONTH, "", ({ month }) => MONTHS[month - 1]),
  "string month-abbreviation(string?)": dateFunction(WITH_MONTH, "", ({ month }) => MONTHS[month - 1].slice(0, 3)),
  "number week-in-year(string?)": dateFunction(WITH_DATE, Number.NaN, weekInYear),
  "number week-in-month(string?)": dateFunction(WITH_DATE, Number.NaN, weekInMonth),
  "number day-in-year(string?)": dateFunction(WITH_DATE, Number.NaN, dayInYear),
  "number day-in-month(string?)": dateFunction(WITH_DAY, Number.NaN, ({ day }) => day),
  "number day-of-week-in-month(string?)": dateFunction(WITH_DATE, Number.NaN, weekdayInMonth),
  "number day-in-week(string?)": dateFunction(WITH_DATE, Number.NaN, (date) => weekday(date) + 1),
  "string day-name(string?)": dateFunction(WITH_DATE, "", (date) => DAYS[weekday(date)]),
  "string day-abbreviation(string?)": dateFunction(WITH_DATE, "", (date) => DAYS[weekday(date)].slice(0, 3)),
  "number hour-in-day(string?)": dateFunction(WITH_TIME, Number.NaN, ({ hour }) => hour),
  "number minute-in-hour(string?)": dateFunction(WITH_TIME, Number.NaN, ({ minute }) => minute),
  "number second-in-minute(string?)": dateFunction(WITH_TIME, Number.NaN, ({ second }) => second.toNumber()),
  "string add(string, string)": add,
  "string add-duration(string, string)": (a: string, b: string) => sum([a, b]),
  "string sum(node-set)": (nodes: NodeSet) => sum(nodes.map((node) => node.value)),
  "string difference(string, string)": difference,
  "number seconds(string?)": { call: seconds, contextual: true },
  "string duration(number?)": { call: duration, contextual: true },
  "string format-date(string, string)": formatDate,
  "string parse-date(string, string)": parseDate,
});
