/** What generated code does with sequences, maps, arrays and functions. */
import { count } from "../../diagnostics/wording.ts";
import { compareOrder, TreeNode } from "../../tree/node.ts";
import type { Tree } from "../../tree/tree.ts";
import { includesNode, inDocumentOrder, type NodeSet } from "../node-sets.ts";
import { atomOf, describe, stringOf, truthOf } from "./casts.ts";
import { sameKey } from "./compare.ts";
import {
  ArrayItem,
  atomize,
  EMPTY,
  type Entry,
  FunctionItem,
  fail,
  type Item,
  type Items,
  isCallable,
  isList,
  itemsOf,
  MapItem,
  numberIn,
  type Sequence,
  toDouble,
} from "./items.ts";
import type { Evaluation } from "./run.ts";
import { asFunction, atomicType, coerce, matches, type SequenceType } from "./types.ts";

export function contextItem(item: Item | undefined): Item {
  return item ?? fail("XPDY0002", "this expression needs a context item, and there is none");
}

export function contextNode(item: Item | undefined): TreeNode {
  return item instanceof TreeNode
    ? item
    : fail("XPTY0020", `a step needs a node, and the context item is ${describe(contextItem(item))}`);
}

/** Where a path that begins with "/" starts (3.3). */
export function documentOf({ tree }: TreeNode): TreeNode {
  return tree.top === 0 ? new TreeNode(tree, 0) : fail("XPDY0050", '"/" needs a node that is in a document');
}

export function onlyNodes(rule: string, value: Sequence): NodeSet {
  const items = itemsOf(value);
  const stray = items.find((item) => !(item instanceof TreeNode));
  return stray === undefined ? (items as NodeSet) : fail(rule, `expected nodes, and found ${describe(stray)}`);
}

export function asNodeSet(rule: string, value: Sequence): NodeSet {
  return inDocumentOrder(onlyNodes(rule, value).slice());
}

/** The concatenation of what `select` gives for each of `inputs`. */
export function forEach<T>(
  run: Evaluation,
  inputs: readonly T[],
  select: (input: T, position: number, size: number) => Sequence,
): Item[] {
  const found: Item[] = [];
  for (let i = 0; i < inputs.length; i++) {
    const value = select(inputs[i], i + 1, inputs.length);
    if (isList(value)) {
      run.checkLength(found.length + value.length);
      for (let j = 0; j < value.length; j++) found.push(value[j]);
    } else {
      found.push(value);
    }
  }
  return found;
}

export function concatenate(run: Evaluation, values: readonly Sequence[]): Item[] {
  return forEach(run, values, (value) => value);
}

/** The result of a path (3.3.1.1). */
export function pathResult(items: Item[]): Items {
  const nodes = items.filter((item) => item instanceof TreeNode);
  if (nodes.length === items.length) return inDocumentOrder(nodes);
  return nodes.length === 0 ? items : fail("XPTY0018", "the last step of a path gives both nodes and other items");
}

/** The value of a path that depends only on the document. */
export function perDocument(run: Evaluation, key: object, { tree }: TreeNode, select: () => NodeSet): NodeSet {
  const known = run.memo.get(key) as { tree: Tree; nodes: NodeSet } | undefined;
  if (known?.tree === tree) return known.nodes;
  const nodes = run.calls.apart(select);
  run.memo.set(key, { tree, nodes });
  return nodes;
}

/** What a value means as a predicate: a position, or a verdict. */
export function asPredicate(value: Sequence): number | boolean {
  const items = itemsOf(value);
  const number = items.length === 1 ? numberIn(items[0]) : undefined;
  return number === undefined ? truthOf(value) : toDouble(number);
}

export function holdsAt(value: Sequence, position: number): boolean {
  const meaning = asPredicate(value);
  return meaning === true || meaning === position;
}

export function range(run: Evaluation, from: Sequence, to: Sequence): Items {
  const type = { ...atomicType("integer"), allowsEmpty: true };
  const [[first], [last]] = [from, to].map(
    (value) => coerce(type, 'an operand of "to"', value).map(numberIn) as bigint[],
  );
  if (first === undefined || last === undefined) return EMPTY;
  run.checkLength(Number(last - first + 1n));
  const integers: bigint[] = [];
  for (let integer = first; integer <= last; integer++) integers.push(integer);
  return integers;
}

export function textOfOperand(value: Sequence): string {
  return stringOf(atomOf(value) ?? "");
}

export function compareNodes(operator: string, left: Sequence, right: Sequence): Sequence {
  const [a, b] = [left, right].map((value) => onlyNodes("XPTY0004", value));
  if (a.length === 0 || b.length === 0) return EMPTY;
  if (a.length > 1 || b.length > 1)
    fail("XPTY0004", `"${operator}" needs single nodes, and is given ${describe(a.length > 1 ? a : b)}`);
  const order = compareOrder(a[0], b[0]);
  return operator === "is" ? order === 0 : operator === "<<" ? order < 0 : order > 0;
}

/** `intersect` if `wanted`, and else `except`. */
export function among(wanted: boolean, nodes: NodeSet, others: NodeSet): NodeSet {
  return nodes.filter((node) => includesNode(others, node) === wanted);
}

export function treat(type: SequenceType, value: Sequence): Sequence {
  return matches(value, type) ? value : fail("XPDY0050", `${describe(value)} cannot be treated as ${type.text}`);
}

export function makeMap(pairs: readonly (readonly [Sequence, Sequence])[]): MapItem {
  const entries = new Map<string, Entry>();
  for (const [given, value] of pairs) {
    const key = atomOf(given) ?? fail("XPTY0004", "a map's key cannot be an empty sequence");
    const identity = sameKey(key);
    if (entries.has(identity)) fail("XQDY0137", `a map has ${describe(key)} as a key twice`);
    entries.set(identity, [key, value]);
  }
  return new MapItem(entries);
}

/** `keys` is undefined for `?*`. */
export function lookUp(run: Evaluation, base: Sequence, keys: Sequence | undefined): Items {
  return forEach(run, itemsOf(base), (item) => {
    if (!(item instanceof MapItem || item instanceof ArrayItem))
      return fail("XPTY0004", `"?" needs a map or an array, and is given ${describe(item)}`);
    if (keys !== undefined) return forEach(run, atomize(keys), asFunction(item).invoke);
    return concatenate(
      run,
      item instanceof ArrayItem ? item.members : Array.from(item.entries.values(), ([, value]) => value),
    );
  });
}

/** A dynamic call (3.1.5.1), which is a partial application if any argument is undefined. */
export function apply(callee: Sequence, args: readonly (Sequence | undefined)[]): Sequence {
  const items = itemsOf(callee);
  if (items.length !== 1 || !isCallable(items[0])) return fail("XPTY0004", `${describe(callee)} cannot be called`);
  const { signature, invoke } = asFunction(items[0]);
  const { parameters, result } = signature;
  if (parameters.length !== args.length)
    fail("XPTY0004", `a function of ${count(parameters.length, "argument")} is given ${args.length}`);
  if (!args.includes(undefined)) return invoke(...(args as Sequence[]));
  const fixed = args.map((value, i) =>
    value === undefined ? value : coerce(parameters[i], `argument ${i + 1}`, value),
  );
  const open = { parameters: parameters.filter((_, i) => args[i] === undefined), result };
  return new FunctionItem(open, (...rest) => invoke(...fixed.map((value) => value ?? (rest.shift() as Sequence))));
}
