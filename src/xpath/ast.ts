/** The syntax tree of an expression. Names are left unresolved, so one tree serves every place with the same text. */
import type { Decimal } from "../datatypes/decimal.ts";
import type { NodeKind } from "../tree/tree.ts";
import type { LaterExpression } from "./v3/ast.ts";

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

export type Axis =
  | "ancestor"
  | "ancestor-or-self"
  | "attribute"
  | "child"
  | "descendant"
  | "descendant-or-self"
  | "following"
  | "following-sibling"
  | "namespace"
  | "parent"
  | "preceding"
  | "preceding-sibling"
  | "self";

/** With neither part, it is `node()`. */
export interface NodeTest {
  readonly kind: NodeKind | undefined;
  readonly name: QName | undefined;
}

export interface Step extends Range {
  readonly axis: Axis;
  readonly test: NodeTest;
  readonly predicates: readonly Expression[];
  /** Whether it is the `descendant-or-self::node()` that `//` stands for. */
  readonly isGap: boolean;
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

export type Expression =
  | Path
  | Call
  | Binary
  | LaterExpression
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
