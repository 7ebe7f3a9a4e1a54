/** Functions on durations, dates and times (Functions and Operators, 8 and 9). */

import { addSeconds, asKind, type DateTime, type DateTimeKind, parseDateTime } from "../../datatypes/date-time.ts";
import { Decimal } from "../../datatypes/decimal.ts";
import type { Duration } from "../../datatypes/duration.ts";
import { quote } from "../../diagnostics/wording.ts";
import { collapseSpace } from "../../text/characters.ts";
import { type Declarations, withContext } from "../ir/library-function.ts";
import { type Atomic, integer, TypedValue } from "../runtime/atomic-values.ts";
import { dateTimeValue, durationValue } from "../runtime/casts.ts";
import { describe } from "../runtime/describe.ts";
import type { DynamicContext } from "../runtime/dynamic-context.ts";
import { fail } from "../runtime/errors.ts";
import { sourceDateEpoch } from "../runtime/source-date.ts";

type Moment = TypedValue<DateTime>;

function offset(minutes: number): TypedValue<Duration> {
  return durationValue("dayTimeDuration", 0n, Decimal.of(BigInt(minutes * 60)));
}

function ofMoment(part: (value: DateTime) => Atomic | undefined): (moment?: Moment) => Atomic | undefined {
  return (moment) => moment && part(moment.value);
}

function ofDuration(
  part: (value: Duration) => bigint | Decimal,
): (length?: TypedValue<Duration>) => Atomic | undefined {
  return (length) => {
    const amount = length && part(length.value);
    return typeof amount === "bigint" ? integer(amount) : amount;
  };
}

const year = ofMoment((value) => value.year);
const month = ofMoment((value) => value.month);
const day = ofMoment((value) => value.day);
const hours = ofMoment((value) => value.hour);
const minutes = ofMoment((value) => value.minute);
const seconds = ofMoment((value) => value.second);
const timezone = ofMoment((value) => (value.timezone === undefined ? undefined : offset(value.timezone)));

function adjust(moment: Moment | undefined, zone: TypedValue<Duration> | undefined): Moment | undefined {
  if (moment === undefined) return undefined;
  const { value } = moment;
  if (zone === undefined) return dateTimeValue({ ...value, timezone: undefined });
  const timezone = zone.value.seconds.toNumber() / 60;
  if (!Number.isInteger(timezone) || Math.abs(timezone) > 14 * 60)
    fail("FODT0003", `${describe(zone)} is not a timezone`);
  return dateTimeValue({
    ...addSeconds(value, offset(timezone - (value.timezone ?? timezone)).value.seconds),
    timezone,
  });
}

function combine(date: Moment | undefined, time: Moment | undefined): Moment | undefined {
  if (date === undefined || time === undefined) return undefined;
  const { year, month, day, timezone = time.value.timezone } = date.value;
  if ((time.value.timezone ?? timezone) !== timezone)
    fail("FORG0008", `${describe(date)} and ${describe(time)} have different timezones`);
  return dateTimeValue({ ...time.value, kind: "dateTime", year, month, day, timezone });
}

function current(kind: DateTimeKind, type: string = kind): (context: DynamicContext) => Moment {
  return (context) => {
    const fixed = sourceDateEpoch();
    context.now ??= parseDateTime(
      "dateTime",
      new Date(fixed === undefined ? Date.now() : fixed * 1000).toISOString(),
    ) as DateTime;
    return new TypedValue(type, asKind(context.now, kind));
  };
}

const MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split(" ");
const ZONE_HOURS: Readonly<Record<string, number>> = {
  ut: 0,
  utc: 0,
  gmt: 0,
  est: -5,
  edt: -4,
  cst: -6,
  cdt: -5,
  mst: -7,
  mdt: -6,
  pst: -8,
  pdt: -7,
};

/** The two layouts of 9.9.1, in lower case and with single spaces. */
function ietfLayouts(): RegExp[] {
  const zoneName = Object.keys(ZONE_HOURS).join("|");
  const weekday = "(?:(?:mon|tue|wed|thu|fri|sat|sun|(?:mon|tues|wednes|thurs|fri|satur|sun)day),? )?";
  const zone = `(?<zone>${zoneName})|(?<sign>[+-])(?<zoneHour>\\d\\d??):?(?<zoneMinute>\\d\\d)?(?: ?\\( ?(?:${zoneName}) ?\\))?`;
  const time = `(?<hour>\\d\\d?):(?<minute>\\d\\d)(?::(?<second>\\d\\d(?:\\.\\d+)?))?(?: ?(?:${zone}))?`;
  const [day, month, year, gap] = [
    "(?<day>\\d\\d?)",
    `(?<month>${MONTHS.join("|")})`,
    "(?<year>\\d\\d(?:\\d\\d)?)",
    "(?: | ?- ?)",
  ];
  return [`${day}${gap}${month}${gap}${year} ${time}`, `${month}${gap}${day} ${time} ${year}`].map(
    (layout) => new RegExp(`^${weekday}${layout}$`),
  );
}

function parseIetfDate(text: string): Moment {
  const refuse = (): never => fail("FORG0010", `${quote(text)} is not a date such as "Wed, 06 Jun 1994 07:29:35 GMT"`);
  const fields =
    ietfLayouts()
      .map((layout) => layout.exec(collapseSpace(text).toLowerCase())?.groups)
      .find(Boolean) ?? refuse();
  const { year, month, day, hour, minute, second = "00", zone = "ut", sign, zoneHour, zoneMinute = "00" } = fields;
  const two = (digits: string | number): string => String(digits).padStart(2, "0");
  const timezone =
    sign === undefined ? `-${two(Math.abs(ZONE_HOURS[zone]))}:00` : `${sign}${two(zoneHour)}:${zoneMinute}`;
  const lexical = `${year.padStart(4, "19")}-${two(MONTHS.indexOf(month) + 1)}-${two(day)}T${two(hour)}:${minute}:${second}${timezone}`;
  return dateTimeValue(parseDateTime("dateTime", lexical) ?? refuse());
}

export const DATE_FUNCTIONS: Declarations = {
  "fn:year-from-dateTime($arg as xs:dateTime?) as xs:integer?": year,
  "fn:month-from-dateTime($arg as xs:dateTime?) as xs:integer?": month,
  "fn:day-from-dateTime($arg as xs:dateTime?) as xs:integer?": day,
  "fn:hours-from-dateTime($arg as xs:dateTime?) as xs:integer?": hours,
  "fn:minutes-from-dateTime($arg as xs:dateTime?) as xs:integer?": minutes,
  "fn:seconds-from-dateTime($arg as xs:dateTime?) as xs:decimal?": seconds,
  "fn:timezone-from-dateTime($arg as xs:dateTime?) as xs:dayTimeDuration?": timezone,
  "fn:year-from-date($arg as xs:date?) as xs:integer?": year,
  "fn:month-from-date($arg as xs:date?) as xs:integer?": month,
  "fn:day-from-date($arg as xs:date?) as xs:integer?": day,
  "fn:timezone-from-date($arg as xs:date?) as xs:dayTimeDuration?": timezone,
  "fn:hours-from-time($arg as xs:time?) as xs:integer?": hours,
  "fn:minutes-from-time($arg as xs:time?) as xs:integer?": minutes,
  "fn:seconds-from-time($arg as xs:time?) as xs:decimal?": seconds,
  "fn:timezone-from-time($arg as xs:time?) as xs:dayTimeDuration?": timezone,
  "fn:years-from-duration($arg as xs:duration?) as xs:integer?": ofDuration((value) => value.months / 12n),
  "fn:months-from-duration($arg as xs:duration?) as xs:integer?": ofDuration((value) => value.months % 12n),
  "fn:days-from-duration($arg as xs:duration?) as xs:integer?": ofDuration(
    (value) => value.seconds.toBigInt() / 86_400n,
  ),
  "fn:hours-from-duration($arg as xs:duration?) as xs:integer?": ofDuration(
    (value) => (value.seconds.toBigInt() / 3600n) % 24n,
  ),
  "fn:minutes-from-duration($arg as xs:duration?) as xs:integer?": ofDuration(
    (value) => (value.seconds.toBigInt() / 60n) % 60n,
  ),
  "fn:seconds-from-duration($arg as xs:duration?) as xs:decimal?": ofDuration((value) =>
    value.seconds.remainder(Decimal.of(60n)),
  ),
  "fn:adjust-dateTime-to-timezone($arg as xs:dateTime?, $timezone as xs:dayTimeDuration? := fn:implicit-timezone()) as xs:dateTime?":
    adjust,
  "fn:adjust-date-to-timezone($arg as xs:date?, $timezone as xs:dayTimeDuration? := fn:implicit-timezone()) as xs:date?":
    adjust,
  "fn:adjust-time-to-timezone($arg as xs:time?, $timezone as xs:dayTimeDuration? := fn:implicit-timezone()) as xs:time?":
    adjust,
  "fn:dateTime($arg1 as xs:date?, $arg2 as xs:time?) as xs:dateTime?": combine,
  "fn:current-dateTime() as xs:dateTimeStamp": withContext(current("dateTime", "dateTimeStamp")),
  "fn:current-date() as xs:date": withContext(current("date")),
  "fn:current-time() as xs:time": withContext(current("time")),
  "fn:implicit-timezone() as xs:dayTimeDuration": () => offset(0),
  "fn:parse-ietf-date($value as xs:string?) as xs:dateTime?": (text?: string) =>
    text === undefined ? text : parseIetfDate(text),
};
