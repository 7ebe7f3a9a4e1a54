import { dayNumber } from "./date-time.ts";
import { Decimal } from "./decimal.ts";

/** The two never have opposite signs. */
export interface Duration {
  readonly months: bigint;
  readonly seconds: Decimal;
}

const DURATION =
  /^(-?)P(?=.)(?:([0-9]+)Y)?(?:([0-9]+)M)?(?:([0-9]+)D)?(?:T(?=.)(?:([0-9]+)H)?(?:([0-9]+)M)?(?:([0-9]+(?:\.[0-9]+)?)S)?)?$/;

/** The first days of these months, counted from January 0000, decide the order of durations (3.2.6.2). */
const REFERENCE_MONTHS = [1696n * 12n + 8n, 1697n * 12n + 1n, 1903n * 12n + 2n, 1903n * 12n + 6n];

export function parseDuration(text: string): Duration | undefined {
  const found = DURATION.exec(text);
  if (found === null) return undefined;
  const [years, months, days, hours, minutes] = found.slice(2, 7).map((digits = "0") => BigInt(digits));
  const seconds = Decimal.of(((days * 24n + hours) * 60n + minutes) * 60n).add(
    Decimal.parse(found[7] ?? "0") as Decimal,
  );
  const total = years * 12n + months;
  return found[1] === "-" ? { months: -total, seconds: seconds.negate() } : { months: total, seconds };
}

function endOf({ months, seconds }: Duration, start: bigint): Decimal {
  const month = (((start + months) % 12n) + 12n) % 12n;
  return Decimal.of(dayNumber((start + months - month) / 12n, Number(month) + 1, 1) * 86_400n).add(seconds);
}

/** Undefined where the answer depends on the lengths of months, as for P1M and P30D. */
export function compareDurations(a: Duration, b: Duration): number | undefined {
  if (a.months === b.months) return a.seconds.compare(b.seconds);
  const [first, ...others] = REFERENCE_MONTHS.map((start) => endOf(a, start).compare(endOf(b, start)));
  return others.every((order) => order === first) ? first : undefined;
}

/** The canonical form. `zero` is how no time at all is written: "P0M" for xs:yearMonthDuration. */
export function formatDuration(duration: Duration, zero = "PT0S"): string {
  const months = duration.months < 0n ? -duration.months : duration.months;
  const seconds = duration.seconds.abs();
  const minutes = seconds.toBigInt() / 60n;
  const part = (amount: bigint | Decimal, unit: string): string => (String(amount) === "0" ? "" : `${amount}${unit}`);
  const date = part(months / 12n, "Y") + part(months % 12n, "M") + part(minutes / 1440n, "D");
  const time =
    part((minutes / 60n) % 24n, "H") + part(minutes % 60n, "M") + part(seconds.remainder(Decimal.of(60n)), "S");
  if (date === "" && time === "") return zero;
  return `${duration.months < 0n || duration.seconds.sign < 0 ? "-" : ""}P${date}${time && `T${time}`}`;
}
