/** The calls of the runtime that find the nodes of a step or a child path in a tree's columns. */
import type { Expression } from "../ir/expression.ts";
import { AXES, childNodes, nodesOnAxis } from "../runtime/axes.ts";
import { firstOnPath, nextOnPath, nodesOnPath } from "../runtime/child-paths.ts";
import { ALL_BITS, codeTestFor, isDecidedByCode } from "../runtime/code-tests.ts";
import { convertToText } from "../runtime/conversion.ts";
import { textOfChild, textOnPath } from "../runtime/paths.ts";
import type { CodeBuilder } from "./code-builder.ts";
import type { Emitter } from "./emitter.ts";

export type Searchable = Expression<"step" | "child-path">;

/** JavaScript expressions. Those for one node give its index, or -1. */
export interface Search {
  readonly tree: string;
  first(): string;
  next(after: string): string;
  /** An array of all the nodes. */
  all(): string;
  /** The nodes converted to one string at most, given the name of a `RequiredType`. It can fail. */
  text(required: string): string;
}

/** Whether a search gives exactly the nodes of an expression, with no further test. */
export function isSearchable(expression: Expression): expression is Searchable {
  return expression.kind === "child-path" || (expression.kind === "step" && isDecidedByCode(expression.test));
}

function searchOnPath(code: CodeBuilder, { tests }: Expression<"child-path">, tree: string, origin: string): Search {
  const path = code.constant(tests.map(codeTestFor), "path", () => tests.map(({ local }) => local ?? "*").join("/"));
  return {
    tree,
    first: () => code.call(firstOnPath, tree, origin, path),
    next: (after) => code.call(nextOnPath, tree, origin, path, after),
    all: () => code.call(nodesOnPath, tree, origin, path),
    text: (required) => code.call(textOnPath, tree, origin, path, required),
  };
}

function searchOnAxis(code: CodeBuilder, { axis, test }: Expression<"step">, tree: string, origin: string): Search {
  const { mask, code: wanted } = codeTestFor(test);
  // As a constant, a name leaves the same source to expressions that differ in nothing else.
  const name = mask === ALL_BITS ? code.constant(wanted, "name", () => test.local as string) : wanted;
  const all = (): string =>
    axis === "child"
      ? code.call(childNodes, tree, origin, mask, name)
      : code.call(nodesOnAxis, code.constant(AXES[axis], axis), tree, origin, mask, name);
  return {
    tree,
    first: () => code.call(AXES[axis].first, tree, origin, mask, name),
    next: (after) => code.call(AXES[axis].next, tree, origin, mask, name, after),
    all,
    text: (required) =>
      axis === "child"
        ? code.call(textOfChild, tree, origin, mask, name, required)
        : code.call(convertToText, all(), required),
  };
}

function searchFrom(code: CodeBuilder, expression: Searchable, tree: string, origin: string): Search {
  return expression.kind === "step"
    ? searchOnAxis(code, expression, tree, origin)
    : searchOnPath(code, expression, tree, origin);
}

export function searchFor(emitter: Emitter, expression: Searchable): Search {
  const { code } = emitter;
  const [start] = expression.operands;
  if (start.kind !== "step") {
    const { tree, index } = emitter.item(start);
    return searchFrom(code, expression, tree, index);
  }
  // A step such as `..` may find no node to start from.
  const outer = searchFor(emitter, start);
  const origin = code.define(start.axis, outer.first());
  const { tree, first, next, all, text } = searchFrom(code, expression, outer.tree, origin);
  return {
    tree,
    first: () => `(${origin} < 0 ? -1 : ${first()})`,
    next,
    all: () => `(${origin} < 0 ? [] : ${all()})`,
    text: (required) => `(${origin} < 0 ? ${code.call(convertToText, "undefined", required)} : ${text(required)})`,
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
