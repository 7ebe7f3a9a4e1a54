/** The functions and templates that an error passes on its way out. */
import type { Note } from "../../diagnostics/finding.ts";
import { count, groupDigits } from "../../diagnostics/wording.ts";
import type { HasSpan } from "../syntax/expression-text.ts";

export interface Callee {
  /** Such as "the template rule for book". One with no label is left out of a trace. */
  readonly label: string | undefined;
  readonly site: HasSpan;
}

const MOST_SHOWN = 8;

export class ErrorTrace {
  private readonly shown: { readonly callee: Callee; repeats: number }[] = [];
  private hidden = 0;

  /** `item` is the context item of the innermost callee that has one. */
  constructor(
    readonly error: unknown,
    public item: unknown,
  ) {}

  /** A callee that calls itself gets one entry, and so do all those beyond the first few. */
  add(callee: Callee): void {
    const last = this.shown.at(-1);
    if (this.hidden === 0 && last?.callee === callee) last.repeats++;
    else if (this.shown.length < MOST_SHOWN) this.shown.push({ callee, repeats: 1 });
    else this.hidden++;
  }

  notes(): Note[] {
    const notes: Note[] = this.shown.map(({ callee, repeats }, i) => {
      const depth = repeats > 1 ? `, ${groupDigits(repeats)} calls deep,` : "";
      return { message: `${i === 0 ? "in" : "from"} ${callee.label}${depth}`, span: callee.site.span };
    });
    return this.hidden === 0 ? notes : [...notes, { message: `from ${count(this.hidden, "more call")}` }];
  }
}
