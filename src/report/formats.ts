import * as gnu from "./gnu.ts"; // deferred
import * as json from "./json.ts"; // deferred
import type { Palette } from "./palette.ts";
import * as pretty from "./pretty.ts"; // deferred
import type { Reporter } from "./reporter.ts";

/** The values of `--format`. */
export const REPORTERS = {
  pretty: (paint: Palette): Reporter => ({
    file: (outcome, shown) => (shown.length === 0 ? "" : pretty.prettyReporter(paint).file(outcome, shown)),
  }),
  gnu: (): Reporter => gnu.gnuReporter(),
  json: (): Reporter => json.jsonReporter(),
};

export type ReportFormat = keyof typeof REPORTERS;
