/** Applies the rewrites. None of them changes a result, though an error may go unraised where the standard allows it. */
import { mapOperands } from "./build.ts";
import type { Expression, Kind } from "./expression.ts";
import { cacheConstants, hoistInvariants } from "./rewrites/invariants.ts";
import {
  dropContextItem,
  dropInnerSorting,
  dropSorting,
  dropSortingOfTest,
  reduceOrigins,
  startStepAtNode,
  useDescendantAxis,
} from "./rewrites/paths.ts";
import { dropPositionTest, useLastItem, useSubscript, useSubsequence } from "./rewrites/positions.ts";
import { dropUnusedVariable, foldArithmetic, foldChoice, foldSequence } from "./rewrites/simplify.ts";

/** Gives undefined where it does not apply. */
type Rewrite<K extends Kind> = (expression: Expression<K>) => Expression | undefined;

/** The rewrites that look at one expression and its operands, by the kind of that expression. */
const LOCAL_REWRITES: { readonly [K in Kind]?: readonly Rewrite<K>[] } = {
  sequence: [foldSequence],
  arithmetic: [foldArithmetic],
  choose: [foldChoice, dropSortingOfTest],
  let: [dropUnusedVariable],
  "simple-map": [dropContextItem, startStepAtNode],
  "document-order": [useDescendantAxis, dropSorting, dropInnerSorting, reduceOrigins],
  filter: [dropSortingOfTest, dropPositionTest, useSubscript, useLastItem, useSubsequence],
  and: [dropSortingOfTest],
  or: [dropSortingOfTest],
  call: [dropSortingOfTest],
  compare: [dropSortingOfTest],
};

/** Code that was typed for at most one item expects that item itself, and never a list. */
function keepsCardinality(before: Expression, after: Expression): boolean {
  return before.type.allowsMany || !after.type.allowsMany;
}

function rewriteLocally(expression: Expression): Expression {
  const rewrites = LOCAL_REWRITES[expression.kind] as readonly Rewrite<Kind>[] | undefined;
  for (let i = 0; rewrites !== undefined && i < rewrites.length; i++) {
    const rewritten = rewrites[i](expression);
    if (rewritten !== undefined && keepsCardinality(expression, rewritten)) return rewriteLocally(rewritten);
  }
  return expression;
}

function rewriteBottomUp(expression: Expression): Expression {
  return expression.operands.length === 0 ? expression : rewriteLocally(mapOperands(expression, rewriteBottomUp));
}

/** `isRepeated` says whether the expression may be evaluated many times in one run, as a template's body is. */
export function optimize(expression: Expression, isRepeated: boolean): Expression {
  return hoistInvariants(cacheConstants(rewriteBottomUp(expression), isRepeated));
}
