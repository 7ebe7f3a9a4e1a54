/** The names that EXSLT's and XPath's date functions write. */
export const MONTHS = "January February March April May June July August September October November December".split(
  " ",
);
export const DAYS = "Sunday Monday Tuesday Wednesday Thursday Friday Saturday".split(" ");

export interface CalendarNames {
  readonly months: readonly string[];
  /** From Sunday on. */
  readonly days: readonly string[];
}

export const ENGLISH: CalendarNames = { months: MONTHS, days: DAYS };

const byLanguage = new Map<string, CalendarNames | undefined>();

function isKnown(language: string): boolean {
  return (
    /^[a-z]{2,3}(-[a-z]{4})?(-[a-z]{2})?$/i.test(language) &&
    Intl.DateTimeFormat.supportedLocalesOf(language).length > 0
  );
}

function namesFromIntl(language: string): CalendarNames {
  const nameAt = (options: Intl.DateTimeFormatOptions, month: number, day: number): string => {
    const format = new Intl.DateTimeFormat(language, { ...options, calendar: "gregory", timeZone: "UTC" });
    const name = format.format(Date.UTC(2023, month, day));
    return name[0].toLocaleUpperCase(language) + name.slice(1);
  };
  // The year 2023 began on a Sunday.
  return {
    months: MONTHS.map((_, i) => nameAt({ month: "long" }, i, 1)),
    days: DAYS.map((_, i) => nameAt({ weekday: "long" }, 0, i + 1)),
  };
}

/** Undefined for a language that `Intl` does not have. */
export function calendarNamesIn(language: string): CalendarNames | undefined {
  if (/^en\b/i.test(language)) return ENGLISH;
  if (!byLanguage.has(language)) byLanguage.set(language, isKnown(language) ? namesFromIntl(language) : undefined);
  return byLanguage.get(language);
}
