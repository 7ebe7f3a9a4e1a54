import { environmentVariable } from "../../platform/node.ts";

/** The seconds since 1970 at which a reproducible build fixes the current date, if `SOURCE_DATE_EPOCH` gives them. */
export function sourceDateEpoch(): number | undefined {
  const text = environmentVariable("SOURCE_DATE_EPOCH") ?? "";
  // Eleven digits reach the year 5138.
  return /^\d{1,11}$/.test(text) ? Number(text) : undefined;
}
