/** What XPath 3.1 adds to the syntax tree. */
import type { Expression, QName, Range } from "../ast.ts";
import type { Written } from "../written.ts";
import type { SequenceType, Signature } from "./types.ts";

/** Undefined stands for the `?` of a partial application. */
export type Arguments = readonly (Expression | undefined)[];

interface Kinds {
  context: unknown;
  sequence: { operands: readonly Expression[] };
  operator: { operator: string; left: Expression; right: Expression };
  plus: { operand: Expression };
  /** `/` before a step that is not an axis step, and `!`. "for-each" is XSLT's, which also sets the current item. */
  focus: { operator: "/" | "!" | "for-each"; left: Expression; right: Expression };
  /** "lazy" is an XSLT variable, which is evaluated when it is first used. */
  bind: { keyword: "for" | "let" | "lazy" | "some" | "every"; name: QName; value: Expression; body: Expression };
  if: { test: Expression; yes: Expression; no: Expression };
  /** "coerce" applies the function conversion rules, as XSLT's `as` does. */
  typed: { operator: "instance" | "treat" | "cast" | "castable" | "coerce"; operand: Expression; type: SequenceType };
  reference: { name: QName; arity: number };
  function: { parameters: readonly QName[]; signature: Signature; body: Expression };
  apply: { callee: Expression; args: Arguments };
  map: { entries: readonly (readonly [Expression, Expression])[] };
  array: { members: readonly Expression[]; isCurly: boolean };
  lookup: { base: Expression; key: Expression | undefined };
  /** An expression that was written elsewhere, such as in another attribute of an XSLT function. */
  within: { written: Written; operand: Expression };
  /** A host language's operation on the values of its operands, which is given the run first. */
  host: { perform: (...args: never[]) => unknown; operands: readonly Expression[] };
}

export type Later<K extends keyof Kinds> = Range & { readonly kind: K } & Readonly<Kinds[K]>;

export type LaterExpression = { [K in keyof Kinds]: Later<K> }[keyof Kinds];
