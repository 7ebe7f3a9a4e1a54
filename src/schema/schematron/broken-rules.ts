/** Rules in a grammar's annotations are often untried, since most validators pass over them. Broken ones are left out. */
import { Fault, type Finding, isError, preventsJob } from "../../diagnostics/finding.ts";
import { count } from "../../diagnostics/wording.ts";
import { DISCARD } from "../../parser/handler.ts";
import type { ElementView } from "../../tree/element-view.ts";
import { NodeKind } from "../../tree/tree.ts";
import { withoutRepeats } from "../loader.ts";
import type { Grammar, SchemaContext } from "../provider.ts";

type Compile = (elements: readonly ElementView[], context: SchemaContext) => Grammar;

export interface PartlyCompiled {
  readonly grammar: Grammar;
  /** How many elements there were, and how many of them were left out. */
  readonly total: number;
  readonly skipped: number;
  readonly findings: readonly Finding[];
}

const NO_RULES: Grammar = { createValidator: (_, next) => next ?? DISCARD };

/** A missing file is a fault of the rules. A refusal or a limit is one of the run. */
function isFaultOfRules(finding: Finding): boolean {
  return !preventsJob(finding) || finding.code === "resource/unreadable" || finding.code === "resource/remote";
}

function holds({ tree, index }: ElementView, { span }: Finding): boolean {
  if (span === undefined) return false;
  const first = tree.span(index);
  const last = tree.span(tree.ends[index] - 1);
  const lastValue =
    tree.kind(tree.ends[index] - 1) === NodeKind.Attribute ? tree.valueSpan(tree.ends[index] - 1) : last;
  return span.source === first.source && span.start >= first.start && span.start <= lastValue.end;
}

/** `findings` with its errors as one warning, since whoever validates can seldom mend them. */
export function withErrorsAsWarning({ findings, skipped, total }: PartlyCompiled): Finding[] {
  const [first, ...others] = findings.filter(isError);
  if (first === undefined) return [...findings];
  const part =
    skipped === total
      ? "this grammar's embedded rules are"
      : `${skipped} of this grammar's ${total} embedded Schematron elements ${skipped === 1 ? "is" : "are"}`;
  const more = others.length === 0 ? [] : [{ message: `check-schema shows ${count(others.length, "more fault")}` }];
  const warning: Finding = {
    ...first,
    severity: "warning",
    message: `${first.message}, so ${part} not checked`,
    notes: [...(first.notes ?? []), ...more, { message: "--no-embedded-rules skips them all, with no warning" }],
  };
  return [...findings.filter((finding) => !isError(finding)), warning];
}

/**
 * Compiles `elements` without those that have a fault. A pattern is left out whole, since without one of its rules the
 * later ones would fire on other nodes. Leaving out a variable may break more, so it goes on until all compiles.
 */
export function compileWhatCan(
  elements: readonly ElementView[],
  context: SchemaContext,
  compile: Compile,
): PartlyCompiled {
  const findings: Finding[] = [];
  const keep = withoutRepeats((finding) => void findings.push(finding));
  const total = elements.length;
  let kept = elements;
  while (kept.length > 0) {
    const found: Finding[] = [];
    try {
      const grammar = compile(kept, { ...context, report: (finding) => void found.push(finding) });
      if (!found.some(isError)) {
        found.forEach(keep);
        return { grammar, total, skipped: total - kept.length, findings };
      }
    } catch (error) {
      if (!(error instanceof Fault) || !error.findings.every(isFaultOfRules)) throw error;
      found.push(...error.findings);
    }
    const errors = found.filter(isError);
    const sound = kept.filter((element) => !errors.some((error) => holds(element, error)));
    // A fault in an included file cannot be traced to one element.
    kept = sound.length < kept.length ? sound : [];
    errors.forEach(keep);
  }
  return { grammar: NO_RULES, total, skipped: total, findings };
}
