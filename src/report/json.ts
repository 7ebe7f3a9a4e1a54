import { withoutFrame } from "../diagnostics/diagnostic.ts";
import { type Reporter, toJson } from "./reporter.ts";

/** Writes the items of a JSON array one a line as they come, between `opening` and what `close` is given. */
export function jsonArrayWriter(opening: string): {
  items(values: readonly unknown[]): string;
  close(closing: string): string;
} {
  let isEmpty = true;
  return {
    items: (values) =>
      values
        .map((value) => {
          const before = isEmpty ? opening : ",";
          isEmpty = false;
          return `${before}\n  ${toJson(value)}`;
        })
        .join(""),
    close: (closing) => `${isEmpty ? opening : "\n"}${closing}\n`,
  };
}

export function jsonReporter(): Reporter {
  const array = jsonArrayWriter('{"diagnostics": [');
  return {
    file: (_, diagnostics) => array.items(diagnostics.map(withoutFrame)),
    end: (summary) => array.close(`], "summary": ${toJson(summary)}}`),
  };
}
