import type { Diagnostic, Related } from "../../src/diagnostics/diagnostic.ts";
import { count } from "../../src/diagnostics/wording.ts";
import type { Outcome } from "../../src/workspace/outcome.ts";

interface Group {
  readonly outcome: Outcome;
  readonly first: Diagnostic;
  readonly others: Related[];
}

/** Warnings that many files share, such as one about their schema. Each is held to the end of the run, and given once. */
export class SharedWarnings {
  private readonly groups = new Map<string, Group>();

  /** Returns whether it is the first with this cause. */
  add(cause: string, diagnostic: Diagnostic, outcome: Outcome): boolean {
    const group = this.groups.get(cause);
    const { file, line, column, endLine, endColumn } = diagnostic;
    if (group === undefined) this.groups.set(cause, { outcome, first: diagnostic, others: [] });
    else group.others.push({ message: "likewise", file, line, column, endLine, endColumn });
    return group === undefined;
  }

  /** A report for programs lists the other places. One for people only counts them. */
  *merged(listsPlaces: boolean): Iterable<[Outcome, Diagnostic]> {
    for (const { outcome, first, others } of this.groups.values()) {
      const message = others.length === 0 ? first.message : `${first.message} (${count(others.length + 1, "file")})`;
      const related = listsPlaces ? [...(first.related ?? []), ...others] : first.related;
      yield [outcome, { ...first, message, related }];
    }
  }
}
