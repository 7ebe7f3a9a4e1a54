/** The instructions that process a sequence in groups: `xsl:for-each-group`, `xsl:merge` and `xsl:analyze-string`. */
import { quote } from "../../diagnostics/wording.ts";
import { firstItem } from "../../xpath/ir/bind-calls.ts";
import {
  call,
  callWith,
  choose,
  contextItem,
  contextPosition,
  convert,
  letIn,
  literal,
  opaque,
  sequence,
  simpleMap,
} from "../../xpath/ir/build.ts";
import type { Expression } from "../../xpath/ir/expression.ts";
import type { LibraryFunction } from "../../xpath/ir/library-function.ts";
import { operation } from "../../xpath/ir/library-function.ts";
import { STRING_VALUE } from "../../xpath/ir/operators.ts";
import { type Collation, collationFor, isKnownCollation } from "../../xpath/runtime/collations.ts";
import { requiredType } from "../../xpath/runtime/conversion.ts";
import type { DynamicContext } from "../../xpath/runtime/dynamic-context.ts";
import { fail } from "../../xpath/runtime/errors.ts";
import { itemAt, itemsOf, type Sequence } from "../../xpath/runtime/sequences.ts";
import { atomic, many, optional } from "../../xpath/types/sequence-types.ts";
import type { XsltElement } from "../read/element.ts";
import { analyzeString, type Substring } from "../runtime/analyze-string.ts";
import { groupAdjacent, groupBy, groupEndingWith, groupStartingWith } from "../runtime/grouping.ts";
import { type MergeInput, merge } from "../runtime/merging.ts";
import type { SortKey } from "../runtime/sorting.ts";
import type { Group, MergeGroup, State } from "../runtime/state.ts";
import { sourceDocument } from "./documents.ts";
import { matchesPattern } from "./patterns.ts";
import type { Scope } from "./scope.ts";
import { type ForEach, forEachItem, keyValues, sortedBy, sortKey, valuesIn } from "./sorting.ts";

const CANNOT_FAIL = { cannotFail: true };

/** The opaque objects in a sequence. */
function objectsIn<T>(value: Sequence): readonly T[] {
  return itemsOf(value) as readonly unknown[] as readonly T[];
}

function objectAt<T>(value: Sequence, position: number): T {
  return itemAt(value, position - 1) as T;
}

function groupingCollation(uri: string): Collation {
  return isKnownCollation(uri) ? collationFor(uri) : fail("XTDE1110", `the collation ${quote(uri)} is not supported`);
}

function byKeys(name: string, group: typeof groupBy): LibraryFunction {
  return operation(
    `${name}($items as item()*, $keys as item()*, $collation as xs:string, $composite as xs:boolean) as item()*`,
    (items: Sequence, keys: Sequence, uri: string, isComposite: boolean) =>
      group(itemsOf(items), valuesIn(keys), groupingCollation(uri), isComposite),
  );
}

function byPattern(name: string, group: typeof groupStartingWith): LibraryFunction {
  return operation(`${name}($items as item()*, $matches as item()*) as item()*`, (items: Sequence, matches: Sequence) =>
    group(itemsOf(items), itemsOf(matches)),
  );
}

const GROUPINGS: Readonly<Record<string, LibraryFunction>> = {
  "group-by": byKeys("group-by", groupBy),
  "group-adjacent": byKeys("group-adjacent", groupAdjacent),
  "group-starting-with": byPattern("group-starting-with", groupStartingWith),
  "group-ending-with": byPattern("group-ending-with", groupEndingWith),
};

const FIRST_ITEMS = operation(
  "first-items($groups as item()*) as item()*",
  (groups: Sequence) => objectsIn<Group>(groups).map(({ items }) => items[0]),
  CANNOT_FAIL,
);

/** The state for the group, or the substring, at a position in a list of them. */
function stateAt<T>(name: string, change: (state: State, part: T) => State): LibraryFunction {
  return operation(
    `${name}($state as item(), $parts as item()*, $position as xs:integer) as item()`,
    (state: State, parts: Sequence, position: number) => change(state.withoutRule(), objectAt<T>(parts, position)),
    CANNOT_FAIL,
  );
}

const IN_GROUP = stateAt<Group>("in-group", (state, group) => state.with({ group }));
const IN_MERGE_GROUP = stateAt<MergeGroup>("in-merge-group", (state, mergeGroup) => state.with({ mergeGroup }));
const IN_SUBSTRING = stateAt<Substring>("in-substring", (state, { captured = [] }) =>
  state.with({ capturedSubstrings: captured }),
);

/** A loop over `parts`, which is a variable. `focusOf` gives the context item for each, and `stateOf` its state. */
function forEachPart(parts: Expression, scope: Scope, focusOf: LibraryFunction, stateOf: LibraryFunction): ForEach {
  const { site } = parts;
  return (body) =>
    simpleMap(site, callWith(site, focusOf, [parts]), (focus) =>
      scope.withFocus(focus).inState(callWith(site, stateOf, [scope.state, parts, contextPosition(site, focus)]), body),
    );
}

function forEachGroup(groups: Expression, scope: Scope): ForEach {
  return forEachPart(groups, scope, FIRST_ITEMS, IN_GROUP);
}

function groupsOf(element: XsltElement, population: Expression, scope: Scope): Expression {
  const attribute = Object.keys(GROUPINGS).find((name) => element.has(name)) as string;
  const pattern = element.pattern(attribute);
  const site = element.attributes.get(attribute) ?? element;
  const forEach = forEachItem(population, scope);
  if (pattern !== undefined)
    return callWith(site, GROUPINGS[attribute], [
      population,
      forEach((inner) => matchesPattern(pattern, element, inner)),
    ]);
  const keys = forEach((inner) => keyValues(inner.required(element, attribute)));
  const collation = scope.attribute(element, "collation") ?? literal(element, element.inherited.defaultCollation);
  return callWith(site, GROUPINGS[attribute], [
    population,
    keys,
    collation,
    literal(element, element.flag("composite") ?? false),
  ]);
}

function lowerForEachGroup(element: XsltElement, scope: Scope): Expression {
  const groups = letIn("population", scope.required(element), (population) => groupsOf(element, population, scope));
  return letIn("groups", sortedBy(element, groups, scope, forEachGroup), (sorted) =>
    forEachGroup(sorted, scope)((inner) => inner.content(element)),
  );
}

const MERGE_INPUT = operation(
  "merge-input($source as item(), $items as item()*, $key as item(), ...) as item()",
  (source: XsltElement, items: Sequence, ...keys: SortKey[]): MergeInput => ({
    sourceName: source.keyword("name"),
    items: itemsOf(items),
    keys,
    needsSorting: source.flag("sort-before-merge") === true,
  }),
);

const MERGE = operation(
  "merge($inputs as item()*, $source-names as xs:string*) as item()*",
  (inputs: Sequence, names: string[]) => merge(objectsIn<MergeInput>(inputs), names),
);

/** One opaque `MergeInput` for each sequence that a source selects. */
function mergeInputs(source: XsltElement, scope: Scope): Expression {
  const input = (anchored: Scope): Expression =>
    letIn("selected", anchored.required(source), (items) => {
      // A merge key sees its item alone, at position 1.
      const forEachAlone: ForEach = (body) =>
        forEachItem(items, scope)((inner) => forEachItem(contextItem(source, inner.focus), inner)(body));
      const keys = source.children("merge-key").map((key) => sortKey(key, scope, forEachAlone));
      return callWith(source, MERGE_INPUT, [opaque(source, source), items, ...keys]);
    });
  const hrefs = scope.optional(source, "for-each-source");
  if (hrefs === undefined)
    return source.has("for-each-item")
      ? forEachItem(scope.required(source, "for-each-item"), scope)(input)
      : input(scope);
  const strings = convert(hrefs, requiredType(many(atomic("string")), "the value of for-each-source"));
  return forEachItem(
    simpleMap(source, strings, (focus) => sourceDocument(source, contextItem(source, focus), scope)),
    scope,
  )(input);
}

function lowerMerge(element: XsltElement, scope: Scope): Expression {
  const sources = element.children("merge-source");
  const names = literal(
    element,
    sources.flatMap((source) => source.keyword("name") ?? []),
  );
  const inputs = sequence(
    element,
    sources.map((source) => mergeInputs(source, scope)),
  );
  return letIn("groups", callWith(element, MERGE, [inputs, names]), (groups) =>
    forEachPart(
      groups,
      scope,
      FIRST_ITEMS,
      IN_MERGE_GROUP,
    )((inner) => inner.content(element.children("merge-action")[0])),
  );
}

const ANALYZE = operation(
  "analyze-string($input as xs:string?, $regex as xs:string, $flags as xs:string) as item()*",
  (context: DynamicContext, text: string | undefined, regex: string, flags: string) =>
    text === undefined ? [] : analyzeString(context, text, regex, flags),
  { usesContext: true },
);
const SUBSTRING_TEXTS = operation(
  "substring-texts($substrings as item()*) as xs:string*",
  (parts: Sequence) => objectsIn<Substring>(parts).map(({ text }) => text),
  CANNOT_FAIL,
);
const IS_MATCH = operation(
  "is-match($substrings as item()*, $position as xs:integer) as xs:boolean",
  (parts: Sequence, position: number) => objectAt<Substring>(parts, position).captured !== undefined,
  CANNOT_FAIL,
);

function lowerAnalyzeString(element: XsltElement, scope: Scope): Expression {
  const select = scope.required(element);
  const input = element.isBackwardsCompatible
    ? call(element, STRING_VALUE, firstItem(select))
    : convert(select, requiredType(optional(atomic("string")), "what <xsl:analyze-string> selects"));
  const operands = [
    input,
    scope.attribute(element, "regex") as Expression,
    scope.attribute(element, "flags") ?? literal(element, ""),
  ];
  return letIn("substrings", callWith(element.attributes.get("regex") ?? element, ANALYZE, operands), (substrings) =>
    forEachPart(
      substrings,
      scope,
      SUBSTRING_TEXTS,
      IN_SUBSTRING,
    )((inner) => {
      const [matching, other] = ["matching-substring", "non-matching-substring"].map((kind) =>
        sequence(
          element,
          element.children(kind).map((child) => inner.content(child)),
        ),
      );
      return choose(
        element,
        callWith(element, IS_MATCH, [substrings, contextPosition(element, inner.focus)]),
        matching,
        other,
      );
    }),
  );
}

export const GROUPING_INSTRUCTIONS = {
  "for-each-group": lowerForEachGroup,
  merge: lowerMerge,
  "analyze-string": lowerAnalyzeString,
};
