/** Says why a string matches none of the patterns that might have taken it. */
import { Invalid } from "../../../datatypes/value.ts";
import type { Finding, Note } from "../../../diagnostics/finding.ts";
import { didYouMean, listOf, nearestFirst, quote } from "../../../diagnostics/wording.ts";
import { trimSpace } from "../../../text/characters.ts";
import { type Datatype, Kind, Leaf, nextLeaves, type Pattern } from "../pattern.ts";
import type { Literal } from "./values.ts";

type Explanation = Pick<Finding, "label" | "help" | "notes" | "rule">;

/** What a datatype or a list wanted instead. */
function refusal({ kind, datatype, content }: Pattern, literal: Literal): Explanation {
  if (kind === Kind.List) {
    const { rest, rejected } = literal.readList(content);
    if (rejected === undefined) return { label: `expected more items: ${describeItems(rest)}` };
    const explanation = explainValue([rest], rejected, "no more items");
    return { ...explanation, label: `for the item ${quote(rejected.text)}, ${explanation.label}` };
  }
  const { type } = datatype as Datatype;
  const value = literal.parse(type);
  if (value instanceof Invalid) return value.explain(type.normalize(literal.text));
  const notes: Note[] = [{ message: "the exception is", span: content.span }];
  return { label: `expected any ${type.displayName} but this one`, notes };
}

function describeItems(rest: Pattern): string {
  const names = nextLeaves(rest, Leaf.Typed).map(({ datatype }) => {
    const { type, literal } = datatype as Datatype;
    return literal === undefined ? type.displayName : quote(literal);
  });
  return listOf([...new Set(names)]);
}

function explainValue(patterns: readonly Pattern[], literal: Literal, nothing: string): Explanation {
  const leaves = patterns.flatMap((pattern) => nextLeaves(pattern, Leaf.Typed));
  const found = trimSpace(literal.text);
  const values = [...new Set(leaves.flatMap(({ datatype }) => datatype?.literal ?? []))];
  const refusals = leaves.filter(({ kind }) => kind !== Kind.Value).map((leaf) => refusal(leaf, literal));
  if (refusals.length === 1 && values.length === 0) return refusals[0];
  const forms = refusals.map(({ label = "" }) => label.replace(/^expected /, ""));
  const expected = [...new Set([...forms, ...nearestFirst(found, values).map(quote)])];
  return {
    label: `expected ${listOf(expected) || nothing}`,
    help: didYouMean(found, values) ?? refusals.find(({ help }) => help)?.help,
    notes: refusals.flatMap(({ notes = [] }) => notes).slice(0, 3),
  };
}

/** `holder` is `name` or `<name>`, and `declaration` is its pattern. */
export function invalidValue(
  patterns: readonly Pattern[],
  literal: Literal,
  holder: string,
  declaration: Pattern,
): Finding {
  const { notes = [], ...explanation } = explainValue(patterns, literal, "no value");
  const leaves = patterns.flatMap((pattern) => nextLeaves(pattern, Leaf.Typed));
  const type = leaves.length === 1 && leaves[0].kind === Kind.Data ? leaves[0].datatype?.type.displayName : undefined;
  return {
    ...explanation,
    code: "relaxng/invalid-value",
    message: `${quote(trimSpace(literal.text))} is not a valid ${type ?? "value"} for ${holder}`,
    notes: [{ message: `${holder} is declared`, span: declaration.span }, ...notes],
  };
}
