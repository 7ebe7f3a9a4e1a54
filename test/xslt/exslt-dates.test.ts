import { expect, onTestFinished, test, vi } from "vitest";
import { valueIn } from "../support/xslt.ts";

/** A Thursday, and the 60th day of a leap year. */
const MOMENT = "2024-02-29T00:05:09.25+01:00";

test.each([
  ["time", "00:05:09.25+01:00"],
  ["leap-year", "true"],
  ["month-name", "February"],
  ["month-abbreviation", "Feb"],
  ["week-in-month", "5"],
  ["day-in-year", "60"],
  ["day-in-month", "29"],
  ["day-of-week-in-month", "5"],
  ["day-in-week", "5"],
  ["day-abbreviation", "Thu"],
  ["hour-in-day", "0"],
  ["minute-in-hour", "5"],
  ["second-in-minute", "9.25"],
])("date:%s", (name, expected) => expect(valueIn(`date:${name}('${MOMENT}')`)).toBe(expected));

test.each([
  ["date:add-duration('P1Y', 'P2M3D')", "P1Y2M3D"],
  ["date:add-duration('P1M', '-P1D')", ""],
  ["date:add-duration('P1M', 'soon')", ""],
  ["date:sum(//d)", "PT1H30M"],
  ["date:difference('2000-01', '2001-03-15')", "P1Y2M"],
  ["concat(date:seconds('PT1M'), date:seconds('P1M'))", "60NaN"],
  [`date:format-date('${MOMENT}', 'G D F HH k K ss.SSS z Z')`, "AD 60 5 00 24 0 09.250 GMT+01:00 +0100"],
  ["date:format-date('12:00:00Z', 'h a z')", "12 PM UTC"],
  ["date:parse-date('20240229', 'yyyyMMdd')", "2024-02-29"],
  ["date:parse-date('29.2.', 'd.M.')", "--02-29"],
  ["date:parse-date('7', 'd')", "---07"],
  ["date:parse-date('23:59:01.500 +0530', 'HH:mm:ss.SSS Z')", "23:59:01.500+05:30"],
  ["date:parse-date('12 AM UTC', 'h a z')", "00:00:00Z"],
  ["date:parse-date('30 Feb 2024', 'd MMM yyyy')", ""],
  ["date:parse-date('2024 and more', 'yyyy')", ""],
])("%s", (expression, expected) => {
  expect(valueIn(expression, "<l><d>PT45M</d><d>PT45M</d></l>")).toBe(expected);
});

test("SOURCE_DATE_EPOCH fixes the present", () => {
  vi.stubEnv("SOURCE_DATE_EPOCH", "86401");
  onTestFinished(() => void vi.unstubAllEnvs());
  expect(valueIn("concat(date:date-time(), ' ', date:year())")).toBe("1970-01-02T00:00:01Z 1970");
});
