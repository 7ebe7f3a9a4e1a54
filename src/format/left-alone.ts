/** The notes that say what was not laid out, and why. */
import type { Finding } from "../diagnostics/finding.ts";
import { count } from "../diagnostics/wording.ts";
import type { Source } from "../resources/source.ts";
import type { Outline } from "./outline.ts";
import type { Reason } from "./plan.ts";

const DATA_HELP = 'if this is data, use --all, or list the element under "format.elementOnly" in the configuration';

const EXPLANATIONS: Readonly<Record<Reason, { readonly because: string; readonly help?: string }>> = {
  "has text": { because: "it has text among its elements" },
  "preserves space": { because: "its xml:space or style attribute preserves white space" },
  verbatim: { because: "white space is data in elements of this name" },
  "running text": { because: "it may hold running text, where a space between tags would show", help: DATA_HELP },
  "mixed elsewhere": { because: "other elements of this name have text among their elements", help: DATA_HELP },
  "separates words": { because: "the spaces between some of its tags may separate words", help: DATA_HELP },
  "in lines": { because: "its tags share a line in a document that is laid out in lines", help: DATA_HELP },
  exempt: { because: "this comment says so" },
};

/** Gives one note for each name and reason, at its first place. */
export class LeftAlone {
  private readonly groups = new Map<string, { readonly node: number; readonly reason: Reason; others: number }>();

  constructor(
    private readonly outline: Outline,
    private readonly source: Source,
  ) {}

  add(node: number, reason: Reason): void {
    const key = `${reason} ${reason === "exempt" ? node : this.outline.name(node).qualified}`;
    const group = this.groups.get(key);
    if (group === undefined) this.groups.set(key, { node, reason, others: 0 });
    else group.others++;
  }

  *findings(): Iterable<Finding> {
    const { outline, source } = this;
    for (const { node, reason, others } of this.groups.values()) {
      const { because, help } = EXPLANATIONS[reason];
      const name = reason === "exempt" ? undefined : outline.name(node).symbol;
      const start = outline.start(node);
      yield {
        code: "format/left-alone",
        severity: "info",
        message: `${name === undefined ? "what follows" : `<${name.text}>`} was left alone, because ${because}`,
        label: others > 0 ? `and ${count(others, "other")} like it` : undefined,
        help,
        span:
          name === undefined
            ? { source, start, end: outline.end(node) }
            : { source, start: start + 1, end: start + 1 + name.length },
      };
    }
  }
}
