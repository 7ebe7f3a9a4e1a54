/** Functions that are written for the values of XPath 1.0, and declared by their signatures in its notation. */
import type { TreeNode } from "../../tree/node.ts";
import { callWith, contextItem, opaque } from "../ir/build.ts";
import { Dependency, type Expression } from "../ir/expression.ts";
import { type LibraryFunction, operation } from "../ir/library-function.ts";
import type { Focus } from "../ir/static-context.ts";
import type { DynamicContext } from "../runtime/dynamic-context.ts";
import type { Site } from "../syntax/expression-text.ts";
import type { Behaviour, Body, FunctionDefinition } from "./context.ts";
import type { ParameterType, Type } from "./conversions.ts";

/** The first argument of a `contextual` function. */
export interface CallContext<Run extends DynamicContext = DynamicContext> {
  readonly run: Run;
  readonly site: Site;
  readonly node: TreeNode;
}

/** Functions by local name. */
export type Library = ReadonlyMap<string, FunctionDefinition>;

/** A signature is written as in `string concat(string, string, string*)`. `usual` holds unless a function says otherwise. */
export function library(functions: Readonly<Record<string, Behaviour | Body>>, usual: Behaviour = {}): Library {
  const definitions = new Map<string, FunctionDefinition>();
  for (const [signature, given] of Object.entries(functions)) {
    const [returns, name, ...parameters] = signature.match(/[\w?*-]+/g) as string[];
    definitions.set(name, {
      ...usual,
      ...(typeof given === "function" ? { call: given } : given),
      returns: returns as Type,
      parameters: parameters.map((type) => type.replace(/[?*]/, "") as ParameterType),
      fewest: parameters.filter((type) => !/[?*]/.test(type)).length,
      most: signature.includes("*") ? Number.POSITIVE_INFINITY : parameters.length,
    });
  }
  return definitions;
}

const SEQUENCE_TYPES: Readonly<Record<ParameterType, string>> = {
  string: "xs:string",
  number: "xs:double",
  boolean: "xs:boolean",
  "node-set": "node()*",
  node: "node()?",
  object: "item()",
};

const operations = new WeakMap<FunctionDefinition, LibraryFunction>();

function operationFor(local: string, definition: FunctionDefinition): LibraryFunction {
  const { returns, parameters, contextual = false, isPure = false } = definition;
  const call = definition.call as (...args: unknown[]) => unknown;
  const types = [...(contextual ? (["object", "node"] as const) : []), ...parameters];
  const declared = types.map((type, i) => `$argument${i + 1} as ${SEQUENCE_TYPES[type]}`);
  const withContext = (run: DynamicContext, site: Site, node: TreeNode, ...args: unknown[]): unknown =>
    call({ run, site, node }, ...args);
  return operation(`${local}(${declared.join(", ")}) as ${SEQUENCE_TYPES[returns]}`, contextual ? withContext : call, {
    usesContext: contextual,
    cannotFail: isPure && !contextual,
    isSorted: true,
    dependencies: isPure ? 0 : Dependency.Effects,
  });
}

/** A call of a function's JavaScript. The arguments must have been converted. */
export function callOf(
  local: string,
  definition: FunctionDefinition,
  args: readonly Expression[],
  site: Site,
  focus: Focus,
): Expression {
  const callee = operations.get(definition) ?? operationFor(local, definition);
  operations.set(definition, callee);
  return callWith(site, callee, definition.contextual ? [opaque(site, site), contextItem(site, focus), ...args] : args);
}
