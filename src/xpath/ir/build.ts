/** Makes expressions. Each is analyzed as it is made, so its properties are always those of its present operands. */

import type { SearchAxis } from "../runtime/axes.ts";
import { type RequiredType, requiredType } from "../runtime/conversion.ts";
import type { Item, Sequence } from "../runtime/sequences.ts";
import type { HasSpan } from "../syntax/expression-text.ts";
import { ANY_ITEM, ANY_NODE, type NodeType, one, type SequenceType } from "../types/sequence-types.ts";
import { isSubtype } from "../types/subtypes.ts";
import { dependenciesOf, freeVariablesOf } from "./analysis/dependencies.ts";
import { orderOf } from "./analysis/ordering.ts";
import { typeOfShape, typeOfValue } from "./analysis/typing.ts";
import { type Expression, LocalVariable, Order, type Properties, type Shape } from "./expression.ts";
import type { CallSite, LibraryFunction } from "./library-function.ts";
import { CONCAT } from "./operators.ts";
import { type Focus, focusOn } from "./static-context.ts";

/** `shape` must be a new object, since it becomes the expression. */
export function make(site: HasSpan, shape: Shape): Expression {
  const expression = shape as Shape & { -readonly [K in keyof Properties]: Properties[K] };
  expression.site = site;
  expression.type = typeOfShape(shape);
  expression.dependencies = dependenciesOf(shape);
  expression.variables = freeVariablesOf(shape);
  expression.order = orderOf(shape, expression.type);
  return expression;
}

/** The expression with each operand replaced. It is the same object if none is. */
export function mapOperands(
  expression: Expression,
  replace: (operand: Expression, index: number) => Expression,
): Expression {
  const old: readonly Expression[] = expression.operands;
  let operands: Expression[] | undefined;
  for (let i = 0; i < old.length; i++) {
    const replaced = replace(old[i], i);
    if (replaced === old[i]) continue;
    operands ??= old.slice();
    operands[i] = replaced;
  }
  return operands === undefined ? expression : make(expression.site, { ...expression, operands } as Shape);
}

const NONE = [] as const;
const ONE_ITEM = one(ANY_ITEM);

// Most expressions are literals and references, whose properties need no analysis.

function constant(site: HasSpan, value: Sequence, type: SequenceType): Expression {
  const order = type.allowsMany ? Order.Unknown : Order.Sorted | Order.Flat;
  return { kind: "literal", value, operands: NONE, site, type, dependencies: 0, variables: NONE, order };
}

export function literal(site: HasSpan, value: Sequence): Expression {
  return constant(site, value, typeOfValue(value));
}

/** A constant of the runtime, such as a mode, passed through the intermediate form as if it were one item. */
export function opaque(site: HasSpan, value: object): Expression {
  return constant(site, value as Item, ONE_ITEM);
}

export function reference(site: HasSpan, variable: LocalVariable): Expression {
  const { type } = variable;
  const order = (type.allowsMany ? variable.order : -1) & (Order.Sorted | Order.Flat);
  return { kind: "variable", variable, operands: NONE, site, type, dependencies: 0, variables: [variable], order };
}

export function contextItem(site: HasSpan, { itemType, mayBeAbsent }: Focus): Expression {
  return make(site, { kind: "context-item", itemType, check: mayBeAbsent ? "item" : undefined, operands: [] });
}

/** The context item, or the empty sequence if there is none. */
export function uncheckedContextItem(site: HasSpan): Expression {
  return make(site, { kind: "context-item-if-any", operands: [] });
}

/** The outermost ancestor of the context node, whether or not that is a document node. */
export function topOfTree(site: HasSpan, focus: Focus): Expression {
  return make(site, { kind: "root", isDocument: false, operands: [contextNode(site, focus)] });
}

export function contextNode(site: HasSpan, focus: Focus): Expression {
  if (focus.itemType.kind === "node") return contextItem(site, focus);
  return make(site, { kind: "context-item", itemType: ANY_NODE, check: "node", operands: [] });
}

export function contextPosition(site: HasSpan, { position, mayBeAbsent }: Focus): Expression {
  return position ?? make(site, { kind: "position", mayBeAbsent, operands: [] });
}

export function contextSize(site: HasSpan, { size, mayBeAbsent }: Focus): Expression {
  return size ?? make(site, { kind: "size", mayBeAbsent, operands: [] });
}

export function sequence(site: HasSpan, operands: readonly Expression[]): Expression {
  if (operands.length === 0) return literal(site, undefined);
  return operands.length === 1 ? operands[0] : make(site, { kind: "sequence", operands });
}

/** `operands` are pairs of a test and its result, and last the result if no test holds. */
export function choose(site: HasSpan, ...operands: Expression[]): Expression {
  return operands.length === 1 ? operands[0] : make(site, { kind: "choose", operands });
}

export function variableFor(name: string, value: Expression): LocalVariable {
  return new LocalVariable(name, value.type, value.order);
}

export function bindVariable(variable: LocalVariable, value: Expression, body: Expression): Expression {
  return make(value.site, { kind: "let", variable, operands: [value, body] });
}

/** For a value that must be checked even if nothing uses it, such as an argument. */
export function bindEagerly(variable: LocalVariable, value: Expression, body: Expression): Expression {
  return make(value.site, { kind: "let", variable, isEager: true, operands: [value, body] });
}

/** A `let` whose body is made from a reference to its variable. */
export function letIn(name: string, value: Expression, body: (reference: Expression) => Expression): Expression {
  const variable = variableFor(name, value);
  return bindVariable(variable, value, body(reference(value.site, variable)));
}

/** A variable for each item of `input` in turn. */
export function rangeVariable(name: string, input: Expression): LocalVariable {
  return new LocalVariable(name, one(input.type.item));
}

export function step(site: HasSpan, origin: Expression, axis: SearchAxis, test: NodeType): Expression {
  return make(site, { kind: "step", axis, test, operands: [origin] });
}

/** `body` is made for the focus that the items of `input` give it. */
export function simpleMap(site: HasSpan, input: Expression, body: (focus: Focus) => Expression): Expression {
  return make(site, { kind: "simple-map", operands: [input, body(focusOn(input.type.item))] });
}

export function filter(site: HasSpan, input: Expression, predicate: (focus: Focus) => Expression): Expression {
  return make(site, { kind: "filter", operands: [input, predicate(focusOn(input.type.item))] });
}

export function documentOrder(nodes: Expression): Expression {
  return make(nodes.site, { kind: "document-order", operands: [nodes] });
}

export function atomize(value: Expression): Expression {
  return value.type.item.kind === "atomic" ? value : make(value.site, { kind: "atomize", operands: [value] });
}

/** Replaces each expression whose value may be the value of the whole: the branches of a conditional, the body of a `let`. */
export function mapResults(expression: Expression, replace: (result: Expression) => Expression): Expression {
  if (expression.kind !== "choose" && expression.kind !== "let") return replace(expression);
  const last = expression.operands.length - 1;
  return mapOperands(expression, (operand, i) => (i % 2 === 1 || i === last ? mapResults(operand, replace) : operand));
}

function requireType(kind: "convert" | "check", value: Expression, required: RequiredType, site: HasSpan): Expression {
  const isCoerced = kind === "convert" && required.type.item.kind === "function" && required.type.item.signature;
  const isSettled = isCoerced ? value.type.item === required.type.item : true;
  if (isSettled && isSubtype(value.type, required.type)) return value;
  // Each branch is converted on its own. One that already has the type needs nothing, so a tail call stays one.
  if (value.kind === "choose" || value.kind === "let")
    return mapResults(value, (result) => requireType(kind, result, required, site));
  return make(site, { kind, required, operands: [value] });
}

/** Applies the function conversion rules, unless the static type shows that they would do nothing. */
export function convert(value: Expression, required: RequiredType, site = value.site): Expression {
  return requireType("convert", value, required, site);
}

export function check(value: Expression, required: RequiredType, site = value.site): Expression {
  return requireType("check", value, required, site);
}

/** A call whose arguments are all given, and of the right types. */
export function callWith(
  site: HasSpan,
  callee: LibraryFunction,
  operands: readonly Expression[],
  callSite?: CallSite,
): Expression {
  return make(site, { kind: "call", callee, callSite, operands });
}

/** A call of one of the compiler's own functions, with its arguments converted. */
export function call(site: HasSpan, callee: LibraryFunction, ...args: Expression[]): Expression {
  const operands = args.map((argument, i) => {
    const { name, type } = callee.parameter(i);
    return convert(argument, requiredType(type, `the ${name.replaceAll("-", " ")}`));
  });
  return callWith(site, callee, operands);
}

export function concatenated(site: HasSpan, strings: readonly Expression[]): Expression {
  return strings.length > 1 ? callWith(site, CONCAT, strings) : (strings[0] ?? literal(site, ""));
}
