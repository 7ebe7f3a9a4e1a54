/** The syntax tree of an expression. Names are left unresolved, so one tree serves every place with the same text. */
import type { Decimal } from "../../datatypes/decimal.ts";
import type { NodeKind } from "../../tree/tree.ts";
import type { NodeType, SequenceType, Signature } from "../types/sequence-types.ts";

/** A range of the expression's text. */
export interface Range {
  readonly start: number;
  readonly end: number;
}

export interface QName extends Range {
  /** Empty if there is none. */
  readonly prefix: string;
  /** `*` in a wildcard. */
  readonly local: string;
  readonly text: string;
  /** From the `Q{uri}local` form of XPath 3.1. */
  readonly uri?: string;
}

export const AXIS_NAMES = [
  "ancestor",
  "ancestor-or-self",
  "attribute",
  "child",
  "descendant",
  "descendant-or-self",
  "following",
  "following-sibling",
  "namespace",
  "parent",
  "preceding",
  "preceding-sibling",
  "self",
] as const;

export type Axis = (typeof AXIS_NAMES)[number];

/** With neither part, it is `node()`. */
export interface NodeTest {
  readonly kind: NodeKind | undefined;
  readonly name: QName | undefined;
  /** The whole test, if it is a kind test of XPath 3.1 or of the form `*:local`. */
  readonly type?: NodeType;
}

export interface Step extends Range {
  readonly axis: Axis;
  readonly test: NodeTest;
  readonly predicates: readonly Expression[];
  /** Whether it is the `descendant-or-self::node()` that `//` stands for. */
  readonly isDoubleSlash: boolean;
}

export type Comparison = "=" | "!=" | "<" | "<=" | ">" | ">=";
export type Arithmetic = "+" | "-" | "*" | "div" | "mod";

export interface Path extends Range {
  readonly kind: "path";
  readonly from: Expression | "root" | "context";
  readonly steps: readonly Step[];
}

export interface Call extends Range {
  readonly kind: "call";
  readonly name: QName;
  readonly args: readonly Expression[];
}

export interface Binary extends Range {
  readonly kind: "binary";
  readonly operator: Comparison | Arithmetic;
  readonly left: Expression;
  readonly right: Expression;
}

/** Undefined stands for the `?` of a partial application. */
export type Arguments = readonly (Expression | undefined)[];

/** The kinds of expression that XPath 3.1 adds, with their parts. */
interface Parts31 {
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

export type Expression31<K extends keyof Parts31> = Range & { readonly kind: K } & Readonly<Parts31[K]>;

export type Expression =
  | Path
  | Call
  | Binary
  | { [K in keyof Parts31]: Expression31<K> }[keyof Parts31]
  | (Range &
      (
        | { readonly kind: "literal"; readonly value: string | number; readonly exact?: bigint | Decimal }
        | { readonly kind: "variable"; readonly name: QName }
        | { readonly kind: "negate" | "group"; readonly operand: Expression }
        | { readonly kind: "or" | "and" | "union"; readonly operands: readonly Expression[] }
        | { readonly kind: "filter"; readonly base: Expression; readonly predicates: readonly Expression[] }
      ));

/** An expression with the names in it listed, so that checking them needs no walk. */
export interface Syntax {
  readonly root: Expression;
  readonly variables: readonly QName[];
  readonly calls: readonly Call[];
  /** The names in node tests. */
  readonly tested: readonly QName[];
}

const NO_ITEMS: readonly never[] = [];

/** A list without the spare room that `push` leaves, which would be most of what a large stylesheet keeps. */
export function compact<T>(list: readonly T[]): readonly T[] {
  return list.length === 0 ? NO_ITEMS : list.slice();
}
