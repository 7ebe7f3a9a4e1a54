/** Sequences that have to be stored. */
import { dependsOn } from "../ir/analysis/dependencies.ts";
import { hasOrder, underlyingStep } from "../ir/analysis/ordering.ts";
import { isUntypedType } from "../ir/analysis/typing.ts";
import { Dependency, type Expression, Order } from "../ir/expression.ts";
import { stringOf } from "../runtime/describe.ts";
import { filterIndexFor } from "../runtime/filter-index.ts";
import { inDocumentOrder } from "../runtime/node-sets.ts";
import { foundNode, subscript } from "../runtime/paths.ts";
import { append, firstOf, itemsOf, lengthOf } from "../runtime/sequences.ts";
import { isExactlyOne } from "../types/sequence-types.ts";
import { type Destination, write } from "./destinations.ts";
import type { Emitter } from "./emitter.ts";
import { forEachStored, isStreamed } from "./loops.ts";
import { isSearchable, searchFor, searchForOne } from "./searches.ts";

/** Whether it gives no more nodes than its documents have, so that its length needs no limit. */
function isBounded(expression: Expression): boolean {
  if (expression.type.item.kind !== "node") return false;
  if (hasOrder(expression, Order.Sorted) || underlyingStep(expression) !== undefined) return true;
  if (expression.kind !== "simple-map") return false;
  const [input, body] = expression.operands;
  if (!hasOrder(input, Order.Sorted)) return false;
  if (body.kind === "child-path") return hasOrder(body, Order.InSubtree);
  const axis = underlyingStep(body)?.axis;
  return axis === "child" || axis === "attribute" || axis === "parent";
}

function collector(items: string, isLimited: boolean): Destination {
  return {
    accumulates: true,
    add(emitter, part) {
      const { code } = emitter;
      if (isStreamed(part)) {
        const push = (item: string): string =>
          isLimited ? code.call(append, "context", items, item) : `${items}.push(${item})`;
        emitter.forEach(part, (item) => code.line(`${push(item.js)};`));
      } else {
        code.line(`${code.call(append, "context", items, emitter.value(part))};`);
      }
    },
  };
}

export function collectItems(emitter: Emitter, expression: Expression): string {
  const { code } = emitter;
  switch (expression.kind) {
    case "document-order":
      return code.call(inDocumentOrder, emitter.items(expression.operands[0]));
    case "step":
    case "child-path":
      if (!isSearchable(expression)) break;
      return searchFor(emitter, expression).all();
    case "sequence":
      if (!expression.operands.every(({ type }) => isExactlyOne(type))) break;
      return `[${expression.operands.map((operand) => emitter.value(operand)).join(", ")}]`;
    case "for":
    case "simple-map":
    case "filter":
      break;
    default:
      return code.call(itemsOf, emitter.value(expression));
  }
  const items = code.define("items", "[]");
  write(emitter, expression, collector(items, !isBounded(expression)));
  return items;
}

/** The value of a loop or a sequence. */
export function emitCollected(emitter: Emitter, expression: Expression): string {
  const { code } = emitter;
  if (expression.kind === "document-order" && !expression.type.allowsMany) return emitter.value(expression.operands[0]);
  if (expression.type.allowsMany) return emitter.items(expression);
  const search = searchForOne(emitter, expression);
  if (search !== undefined) return code.call(foundNode, search.tree, search.first());
  const result = code.declare("item");
  const keep = (js: string): void => code.line(`${result} = ${js};`);
  write(emitter, expression, {
    accumulates: true,
    add(inner, part) {
      if (isStreamed(part)) inner.forEach(part, (item) => keep(item.js));
      else if (part.type.item.kind === "none") inner.value(part);
      else keep(inner.value(part));
    },
  });
  return result;
}

export function emitSubscript(emitter: Emitter, expression: Expression<"subscript">): string {
  const { code } = emitter;
  const [input, predicate] = expression.operands;
  const search = searchForOne(emitter, expression);
  if (search !== undefined) return code.call(foundNode, search.tree, search.first());
  const result = code.declare("selected");
  if (isStreamed(expression)) {
    emitter.forEach(expression, (item) => code.line(`${result} = ${item.js};`));
    return result;
  }
  const items = code.hold("items", emitter.value(input));
  code.block(`if (${code.call(lengthOf, items)} > 0)`, () => {
    const selected = code.call(subscript, items, emitter.value(predicate));
    emitter.blame(predicate.site);
    code.line(`${result} = ${expression.type.allowsMany ? selected : code.call(firstOf, selected)};`);
  });
  return result;
}

export function emitIndexedFilter(emitter: Emitter, expression: Expression<"indexed-filter">): string {
  const { code } = emitter;
  const [input, key, wanted] = expression.operands;
  const items = code.hold("items", emitter.value(input));
  const result = code.declare("found");
  code.block(`if (${code.call(lengthOf, items)} > 0)`, () => {
    const values = code.hold("wanted", emitter.value(wanted));
    const index = code.define("index", code.call(filterIndexFor, "context", code.constant(expression, "filter")));
    code.block(`if (${index}.isStaleFor(${items}))`, () =>
      forEachStored(emitter, items, (inner) => {
        const add = (text: string): void => code.line(`${index}.add(${inner.focus.position} - 1, ${text});`);
        if (key.type.item.kind === "node") inner.forEach(key, (node) => add(`${node.tree}.stringValue(${node.index})`));
        else inner.forEach(key, (text) => add(code.call(stringOf, text.js)));
      }),
    );
    emitter.blame(expression.site);
    const comparison = code.constant(expression.comparison, "comparison");
    code.line(`${result} = ${index}.search(${comparison}, ${isUntypedType(key.type)}, ${values});`);
  });
  return result;
}

export function emitCached(emitter: Emitter, expression: Expression<"cached">): string {
  const { code, focus } = emitter;
  const key = code.constant(expression, "cacheKey");
  const args = dependsOn(expression, Dependency.Root) ? `${key}, ${focus.item.js}` : key;
  const cell = code.define("cache", `context.cacheCell(${args})`);
  code.block(`if (${cell}.value === null)`, () =>
    code.line(`${cell}.value = ${emitter.value(expression.operands[0])};`),
  );
  return code.define("cached", `${cell}.value`);
}
