import * as github from "./github.ts"; // deferred
import * as gitlab from "./gitlab.ts"; // deferred
import * as gnu from "./gnu.ts"; // deferred
import * as json from "./json.ts"; // deferred
import * as junit from "./junit.ts"; // deferred
import * as pretty from "./pretty.ts"; // deferred
import type { Reporter, ReportSetting } from "./reporter.ts";
import * as sarif from "./sarif.ts"; // deferred

/** The values of `--format`. */
export const REPORTERS = {
  pretty: ({ paint }: Pick<ReportSetting, "paint">): Reporter => ({
    file(_, diagnostics) {
      let text = "";
      for (const diagnostic of diagnostics) text += pretty.formatDiagnostic(diagnostic, paint);
      return text;
    },
  }),
  gnu: (): Reporter => ({
    file: ({ file }, diagnostics) =>
      diagnostics.map((diagnostic) => gnu.formatLine(diagnostic) + gnu.formatUses(diagnostic, file)).join(""),
  }),
  json: (): Reporter => json.jsonReporter(),
  sarif: (setting: ReportSetting): Reporter => sarif.sarifReporter(setting),
  github: (): Reporter => github.githubReporter(),
  gitlab: (): Reporter => gitlab.gitlabReporter(),
  junit: (setting: ReportSetting): Reporter => junit.junitReporter(setting),
};

export type ReportFormat = keyof typeof REPORTERS;
