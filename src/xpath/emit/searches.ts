/** The calls of the runtime that find the nodes of a step or a child path in a tree's columns. */
import type { Expression } from "../ir/expression.ts";
import { AXES, childNodes, nodesOnAxis } from "../runtime/axes.ts";
import { firstOnPath, nextOnPath, nodesOnPath } from "../runtime/child-paths.ts";
import { ALL_BITS, codeTestFor, isDecidedByCode } from "../runtime/code-tests.ts";
import type { Emitter } from "./emitter.ts";

export type Searchable = Expression<"step" | "child-path">;

/** JavaScript expressions. Those for one node give its index, or -1. */
export interface Search {
  readonly tree: string;
  first(): string;
  next(after: string): string;
  /** An array of all the nodes. */
  all(): string;
}

/** Whether a search gives exactly the nodes of an expression, with no further test. */
export function isSearchable(expression: Expression): expression is Searchable {
  return expression.kind === "child-path" || (expression.kind === "step" && isDecidedByCode(expression.test));
}

export function searchFor(emitter: Emitter, expression: Searchable): Search {
  const { code } = emitter;
  const { tree, index } = emitter.item(expression.operands[0]);
  if (expression.kind === "child-path") {
    const { tests } = expression;
    const path = code.constant(tests.map(codeTestFor), "path", () => tests.map(({ local }) => local ?? "*").join("/"));
    return {
      tree,
      first: () => code.call(firstOnPath, tree, index, path),
      next: (after) => code.call(nextOnPath, tree, index, path, after),
      all: () => code.call(nodesOnPath, tree, index, path),
    };
  }
  const { axis, test } = expression;
  const { mask, code: wanted } = codeTestFor(test);
  // As a constant, a name leaves the same source to expressions that differ in nothing else.
  const name = mask === ALL_BITS ? code.constant(wanted, "name", () => test.local as string) : wanted;
  return {
    tree,
    first: () => code.call(AXES[axis].first, tree, index, mask, name),
    next: (after) => code.call(AXES[axis].next, tree, index, mask, name, after),
    all: () =>
      axis === "child"
        ? code.call(childNodes, tree, index, mask, name)
        : code.call(nodesOnAxis, code.constant(AXES[axis], axis), tree, index, mask, name),
  };
}

/** The search whose first node is the value of an expression, such as `@a` or `(a/b)[1]`, if there is one. */
export function searchForOne(emitter: Emitter, expression: Expression): Search | undefined {
  if (isSearchable(expression)) return expression.type.allowsMany ? undefined : searchFor(emitter, expression);
  if (expression.kind !== "subscript") return undefined;
  const [input, position] = expression.operands;
  const isFirst = position.kind === "literal" && position.value === 1;
  return isFirst && isSearchable(input) ? searchFor(emitter, input) : undefined;
}
