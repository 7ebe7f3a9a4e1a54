/** Functions on durations, dates and times (Functions and Operators, 8 and 9). */
import { addSeconds, asKind, type DateTime, type DateTimeKind, parseDateTime } from "../../../datatypes/date-time.ts";
import { Decimal } from "../../../datatypes/decimal.ts";
import type { Duration } from "../../../datatypes/duration.ts";
import { quote } from "../../../diagnostics/wording.ts";
import { collapseSpace } from "../../../text/characters.ts";
import { dated, describe, duration } from "../casts.ts";
import type { Call, Declarations } from "../declare.ts";
import { type Atomic, fail, Typed } from "../items.ts";

type Moment = Typed<DateTime>;

function offset(minutes: number): Typed<Duration> {
  return duration("dayTimeDuration", 0n, Decimal.of(BigInt(minutes * 60)));
}

const MOMENT_PARTS: readonly (readonly [
  part: string,
  type: string,
  kinds: string,
  get: (value: DateTime) => Atomic | undefined,
])[] = [
  ["year", "integer", "dateTime date", ({ year }) => BigInt(year)],
  ["month", "integer", "dateTime date", ({ month }) => BigInt(month)],
  ["day", "integer", "dateTime date", ({ day }) => BigInt(day)],
  ["hours", "integer", "dateTime time", ({ hour }) => BigInt(hour)],
  ["minutes", "integer", "dateTime time", ({ minute }) => BigInt(minute)],
  ["seconds", "decimal", "dateTime time", ({ second }) => second],
  [
    "timezone",
    "dayTimeDuration",
    "dateTime date time",
    ({ timezone }) => (timezone === undefined ? undefined : offset(timezone)),
  ],
];

const DURATION_PARTS: Readonly<Record<string, (value: Duration) => Atomic>> = {
  years: ({ months }) => months / 12n,
  months: ({ months }) => months % 12n,
  days: ({ seconds }) => seconds.toBigInt() / 86_400n,
  hours: ({ seconds }) => (seconds.toBigInt() / 3600n) % 24n,
  minutes: ({ seconds }) => (seconds.toBigInt() / 60n) % 60n,
  seconds: ({ seconds }) => seconds.remainder(Decimal.of(60n)),
};

function adjust(moment: Moment | undefined, ...given: (Typed<Duration> | undefined)[]): Moment | undefined {
  if (moment === undefined) return undefined;
  const { value } = moment;
  const [zone] = given.length === 0 ? [offset(0)] : given;
  if (zone === undefined) return dated({ ...value, timezone: undefined });
  const timezone = zone.value.seconds.toNumber() / 60;
  if (!Number.isInteger(timezone) || Math.abs(timezone) > 14 * 60)
    fail("FODT0003", `${describe(zone)} is not a timezone`);
  return dated({ ...addSeconds(value, offset(timezone - (value.timezone ?? timezone)).value.seconds), timezone });
}

function combine(date: Moment | undefined, time: Moment | undefined): Moment | undefined {
  if (date === undefined || time === undefined) return undefined;
  const { year, month, day, timezone = time.value.timezone } = date.value;
  if ((time.value.timezone ?? timezone) !== timezone)
    fail("FORG0008", `${describe(date)} and ${describe(time)} have different timezones`);
  return dated({ ...time.value, kind: "dateTime", year, month, day, timezone });
}

function current(kind: DateTimeKind, type: string = kind): (call: Call) => Moment {
  return ({ run }) => {
    // Reproducible builds fix the moment.
    const fixed = /^\d{1,11}$/.exec(process.env.SOURCE_DATE_EPOCH ?? "")?.[0];
    run.now ??= parseDateTime(
      "dateTime",
      new Date(fixed ? Number(fixed) * 1000 : Date.now()).toISOString(),
    ) as DateTime;
    return new Typed(type, asKind(run.now, kind));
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
  return dated(parseDateTime("dateTime", lexical) ?? refuse());
}

export const DATE_FUNCTIONS: Declarations = {
  ...Object.fromEntries(
    MOMENT_PARTS.flatMap(([part, type, kinds, get]) =>
      kinds
        .split(" ")
        .map((kind) => [
          `${part}-from-${kind}(${kind}?) as ${type}?`,
          (moment?: Moment) => moment && get(moment.value),
        ]),
    ),
  ),
  ...Object.fromEntries(
    Object.entries(DURATION_PARTS).map(([part, get]) => [
      `${part}-from-duration(duration?) as ${part === "seconds" ? "decimal" : "integer"}?`,
      (length?: Typed<Duration>) => length && get(length.value),
    ]),
  ),
  "adjust-dateTime-to-timezone(dateTime?; dayTimeDuration?) as dateTime?": adjust,
  "adjust-date-to-timezone(date?; dayTimeDuration?) as date?": adjust,
  "adjust-time-to-timezone(time?; dayTimeDuration?) as time?": adjust,
  "dateTime(date?, time?) as dateTime?": combine,
  "!current-dateTime() as dateTimeStamp": current("dateTime", "dateTimeStamp"),
  "!current-date() as date": current("date"),
  "!current-time() as time": current("time"),
  "implicit-timezone() as dayTimeDuration": () => offset(0),
  "parse-ietf-date(string?) as dateTime?": (text?: string) => (text === undefined ? text : parseIetfDate(text)),
};
