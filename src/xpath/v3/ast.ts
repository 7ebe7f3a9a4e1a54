/** What XPath 3.1 adds to the syntax tree. */
import type { Expression, QName, Range } from "../ast.ts";
import type { SequenceType, Signature } from "./types.ts";

/** Undefined stands for the `?` of a partial application. */
export type Arguments = readonly (Expression | undefined)[];

interface Kinds {
  context: unknown;
  sequence: { operands: readonly Expression[] };
  operator: { operator: string; left: Expression; right: Expression };
  plus: { operand: Expression };
  /** `/` before a step that is not an axis step, and `!`. */
  focus: { operator: "/" | "!"; left: Expression; right: Expression };
  bind: { keyword: "for" | "let" | "some" | "every"; name: QName; value: Expression; body: Expression };
  if: { test: Expression; yes: Expression; no: Expression };
  typed: { operator: "instance" | "treat" | "cast" | "castable"; operand: Expression; type: SequenceType };
  reference: { name: QName; arity: number };
  function: { parameters: readonly QName[]; signature: Signature; body: Expression };
  apply: { callee: Expression; args: Arguments };
  map: { entries: readonly (readonly [Expression, Expression])[] };
  array: { members: readonly Expression[]; isCurly: boolean };
  lookup: { base: Expression; key: Expression | undefined };
}

export type Later<K extends keyof Kinds> = Range & { readonly kind: K } & Readonly<Kinds[K]>;

export type LaterExpression = { [K in keyof Kinds]: Later<K> }[keyof Kinds];
