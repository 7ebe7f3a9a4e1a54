/** Iteration. A path becomes nested loops over a tree's columns, with no list and no node object between its steps. */

import { isPositional } from "../ir/analysis/typing.ts";
import { Dependency, type Expression } from "../ir/expression.ts";
import { predicateHolds } from "../runtime/atomization.ts";
import { isDecidedByCode } from "../runtime/code-tests.ts";
import { requireContextItem, requireContextNode, requireDocument } from "../runtime/paths.ts";
import { itemAt, lengthOf } from "../runtime/sequences.ts";
import { isNodeOfType } from "../runtime/type-matching.ts";
import { isAtomicType, isExactlyOne } from "../types/sequence-types.ts";
import type { Emitter } from "./emitter.ts";
import { type Consumer, heldItem, type ItemCode, nodeAt } from "./item-code.ts";
import { type Searchable, searchFor } from "./searches.ts";
import { bindItem, bindLet } from "./variables.ts";

export function emitItem(emitter: Emitter, expression: Expression): ItemCode {
  const { code, focus } = emitter;
  switch (expression.kind) {
    case "context-item": {
      if (expression.check === undefined) return focus.item;
      const check = expression.check === "node" ? requireContextNode : requireContextItem;
      return heldItem(emitter.attempt(expression.site, "item", code.call(check, focus.item.js)));
    }
    case "root": {
      const { tree } = emitter.item(expression.operands[0]);
      if (!expression.isDocument) return nodeAt(code, tree, `${tree}.top`);
      emitter.blame(expression.site);
      code.line(`${code.call(requireDocument, tree)};`);
      return nodeAt(code, tree, "0");
    }
    case "variable":
      return emitter.binding(expression.variable).item ?? heldItem(code.hold("item", emitter.value(expression)));
    default:
      return heldItem(code.hold("item", emitter.value(expression)));
  }
}

function forEachFound(emitter: Emitter, expression: Searchable, consume: Consumer): void {
  const { code } = emitter;
  const search = searchFor(emitter, expression);
  const { tree } = search;
  const at = code.name(expression.kind === "step" ? expression.axis : "node");
  const body = (): void => {
    const visit = (): void => consume(nodeAt(code, tree, at));
    if (expression.kind === "child-path" || isDecidedByCode(expression.test)) visit();
    else code.block(`if (${code.call(isNodeOfType, tree, at, code.constant(expression.test, "test"))})`, visit);
  };
  if (expression.type.allowsMany) {
    code.block(`for (let ${at} = ${search.first()}; ${at} >= 0; ${at} = ${search.next(at)})`, body);
  } else {
    code.line(`const ${at} = ${search.first()};`);
    code.block(`if (${at} >= 0)`, body);
  }
}

/** Loops over the value of an expression, once that is stored. */
function forEachOfValue(emitter: Emitter, input: Expression, visit: (inner: Emitter) => void): void {
  const { code } = emitter;
  if (input.type.item.kind !== "node") {
    forEachStored(emitter, code.hold("items", emitter.value(input)), visit);
    return;
  }
  const nodes = code.hold("nodes", emitter.items(input));
  const position = code.name("position");
  code.block(`for (let ${position} = 1; ${position} <= ${nodes}.length; ${position}++)`, () => {
    const item = heldItem(code.define("node", `${nodes}[${position} - 1]`));
    visit(emitter.withFocus({ item, position, size: `${nodes}.length` }));
  });
}

/** Loops over a `Sequence` that is in a variable. */
export function forEachStored(emitter: Emitter, items: string, visit: (inner: Emitter) => void): void {
  const { code } = emitter;
  const size = code.define("size", code.call(lengthOf, items));
  const position = code.name("position");
  code.block(`for (let ${position} = 1; ${position} <= ${size}; ${position}++)`, () => {
    // Only a range can be this long, since it takes no memory.
    code.line(`if (${position} > context.mostIterations) context.refuseLongLoop();`);
    const item = heldItem(code.define("item", code.call(itemAt, items, `${position} - 1`)));
    visit(emitter.withFocus({ item, position, size }));
  });
}

/** Loops over `input`, giving each item as the focus. `needs` has the `Dependency` flags of what is done with it. */
export function forEachAsFocus(
  emitter: Emitter,
  input: Expression,
  needs: number,
  visit: (inner: Emitter) => void,
): void {
  const { code } = emitter;
  if (!input.type.allowsMany) {
    emitter.forEach(input, (item) => visit(emitter.withFocus({ item, position: "1", size: "1" })));
  } else if (needs & Dependency.Size || !isStreamed(input)) {
    forEachOfValue(emitter, input, visit);
  } else {
    const position = needs & Dependency.Position ? code.declare("position", "0") : undefined;
    emitter.forEach(input, (item) => {
      if (position !== undefined) code.line(`${position}++;`);
      visit(emitter.withFocus({ item, position: position ?? "0", size: "0" }));
    });
  }
}

function forEachMatching(
  emitter: Emitter,
  { operands: [input, predicate] }: Expression<"filter">,
  consume: Consumer,
): void {
  const { code } = emitter;
  const mayBeNumber =
    isPositional(predicate) && !isAtomicType(predicate.type.item, "boolean") && predicate.type.item.kind !== "node";
  const needs = mayBeNumber ? predicate.dependencies | Dependency.Position : predicate.dependencies;
  forEachAsFocus(emitter, input, needs, (inner) => {
    const holds = mayBeNumber
      ? inner.attempt(predicate.site, "holds", code.call(predicateHolds, inner.value(predicate), inner.focus.position))
      : inner.boolean(predicate);
    code.block(`if (${holds})`, () => consume(inner.focus.item));
  });
}

/** The N of a subscript `[N]`. */
function constantPosition({ operands: [, predicate] }: Expression<"subscript">): number | undefined {
  return predicate.kind === "literal" && typeof predicate.value === "number" ? predicate.value : undefined;
}

function forItemAt(emitter: Emitter, input: Expression, wanted: number, consume: Consumer): void {
  const { code } = emitter;
  code.escapable("search", (exit) =>
    forEachAsFocus(emitter, input, wanted === 1 ? 0 : Dependency.Position, ({ focus }) => {
      const found = (): void => {
        consume(focus.item);
        code.line(exit);
      };
      if (wanted === 1) found();
      else code.block(`if (${focus.position} === ${wanted})`, found);
    }),
  );
}

/** Whether the items can be visited as they are found. */
export function isStreamed(expression: Expression): boolean {
  switch (expression.kind) {
    case "step":
    case "child-path":
    case "filter":
    case "simple-map":
    case "for":
      return true;
    case "subscript":
      return constantPosition(expression) !== undefined && isStreamed(expression.operands[0]);
    case "let":
      return isStreamed(expression.operands[1]);
    default:
      return false;
  }
}

/** The loop for an expression that is streamed. */
function emitLoop(emitter: Emitter, expression: Expression, consume: Consumer): void {
  switch (expression.kind) {
    case "step":
    case "child-path":
      forEachFound(emitter, expression, consume);
      break;
    case "filter":
      forEachMatching(emitter, expression, consume);
      break;
    case "simple-map": {
      const [input, body] = expression.operands;
      forEachAsFocus(emitter, input, body.dependencies, (inner) => inner.forEach(body, consume));
      break;
    }
    case "for":
      emitter.forEach(expression.operands[0], (item) => {
        bindItem(emitter, expression.variable, item);
        emitter.forEach(expression.operands[1], consume);
      });
      break;
    case "subscript":
      forItemAt(emitter, expression.operands[0], constantPosition(expression) as number, consume);
      break;
    case "let":
      bindLet(emitter, expression);
      emitter.forEach(expression.operands[1], consume);
      break;
    default:
      throw new TypeError(`a ${expression.kind} expression is not a loop`);
  }
}

export function emitForEach(emitter: Emitter, expression: Expression, consume: Consumer): void {
  const { code } = emitter;
  if (isStreamed(expression)) {
    emitLoop(emitter, expression, consume);
  } else if (isExactlyOne(expression.type)) {
    consume(emitter.item(expression));
  } else if (expression.type.allowsMany) {
    forEachOfValue(emitter, expression, ({ focus }) => consume(focus.item));
  } else {
    const item = code.hold("item", emitter.value(expression));
    code.block(`if (${item} !== undefined)`, () => consume(heldItem(item)));
  }
}
