/** Compiles an XPath 3.1 expression that stands alone. */
import { expandedName } from "../../parser/names.ts";
import type { Limits } from "../../resources/limits.ts";
import { TreeNode } from "../../tree/node.ts";
import { Unit } from "../code.ts";
import type { Language } from "../query.ts";
import { stringOf } from "./casts.ts";
import type { Definition, Host } from "./declare.ts";
import { Serializer } from "./functions/serialize.ts";
import { Generator3 } from "./generator.ts";
import { type Item, type Items, isCallable, itemsOf, numberIn, type Sequence, toDouble } from "./items.ts";
import { checkNames3, STANDARD_PREFIXES } from "./library.ts";
import { Parser3 } from "./parser.ts";
import { Evaluation } from "./run.ts";
import { ANYTHING } from "./types.ts";

interface Bindings3 {
  /** By `Name.expanded`. */
  readonly variables?: ReadonlyMap<number, Sequence> | undefined;
  readonly function?: Host["function"];
}

export function xpath31(limits: Limits, bindings: Bindings3 = {}): Language<Items> {
  const { variables = new Map<number, Sequence>() } = bindings;
  return {
    prefixes: STANDARD_PREFIXES,
    parse: (written) => new Parser3(written, limits).parse(),
    isEmpty: (items) => items.length === 0 || (items.length === 1 && [false, "", 0n, 0].includes(items[0] as string)),
    compile(written) {
      const unit = new Unit();
      const host: Host = {
        variable: (name) => (variables.has(name) ? { js: unit.ref(variables.get(name)), type: "object" } : undefined),
        variableNames: () => Array.from(variables.keys(), (name) => expandedName(name).local),
        function: (uri, local, arity) => bindings.function?.(uri, local, arity),
      };
      const syntax = new Parser3(written, limits).parse();
      checkNames3(syntax, written, host);
      const { js } = new Generator3(unit, written, host, false).value(syntax.root);
      const evaluate = unit.link<(r: Evaluation, n: TreeNode | undefined) => Sequence>(
        `function(r,n){const p=1,s=1;return ${js}}`,
      );
      return (node, environment) => {
        const run = new Evaluation(environment);
        if (node !== undefined) run.documents.set(node.tree.source.uri, node.tree);
        try {
          return itemsOf(evaluate(run, node));
        } catch (error) {
          throw run.located(error);
        }
      };
    },
  };
}

function textOf(item: Item): string {
  return isCallable(item) ? new Serializer().adaptive(item) : stringOf(item);
}

/** Nodes as they are, and any other item as text. */
export function display(items: Items): (TreeNode | string)[] {
  return items.map((item) => (item instanceof TreeNode ? item : textOf(item)));
}

/** The nearest JavaScript value to an item that is not a node. */
export function toPrimitive(item: Item): string | number | boolean {
  const number = numberIn(item);
  return typeof item === "boolean" ? item : number === undefined ? textOf(item) : toDouble(number);
}

/** A function of any number of sequences. */
export function extension(call: (...args: Items[]) => Sequence): Definition {
  return { parameters: [ANYTHING], result: ANYTHING, fewest: 0, isVariadic: true, call };
}
