/**
 * The intermediate form: a tree of typed expressions, with every name resolved and every conversion explicit.
 * `Shape` is what an expression is, and `Properties` is what analysis has found out about it.
 */
import type { Prefixes, QName } from "../../datatypes/primitives.ts";
import type { ArithmeticOperator } from "../runtime/arithmetic.ts";
import type { SearchAxis } from "../runtime/axes.ts";
import type { Comparison } from "../runtime/comparison.ts";
import type { RequiredType } from "../runtime/conversion.ts";
import type { GlobalVariable } from "../runtime/dynamic-context.ts";
import type { Sequence } from "../runtime/sequences.ts";
import type { HasSpan } from "../syntax/expression-text.ts";
import type { ItemType, NodeType, SequenceType, Signature } from "../types/sequence-types.ts";
import type { CallSite, LibraryFunction } from "./library-function.ts";
import type { UserFunction } from "./static-context.ts";

/** What an expression reads or does, beyond its variables. */
export const enum Dependency {
  ContextItem = 1,
  Position = 2,
  Size = 4,
  /** Of the context item, only the tree that it is in matters. */
  Root = 8,
  Focus = ContextItem | Position | Size | Root,
  /** Each evaluation gives nodes of a new identity. */
  CreatesNodes = 16,
  /** It may report a message or write a document. */
  SideEffects = 32,
  Effects = CreatesNodes | SideEffects,
  /** It calls a function or a template that a user wrote, so it may need the heap. */
  CallsUserCode = 64,
}

/** What is known of the nodes that an expression gives. */
export const enum Order {
  Unknown = 0,
  /** They are distinct and in document order. */
  Sorted = 1,
  /** None is inside another. */
  Flat = 2,
  /** Each is the context node or inside it. */
  InSubtree = 4,
}

export class LocalVariable {
  constructor(
    /** For people. Variables are told apart by identity. */
    readonly name: string,
    readonly type: SequenceType,
    readonly order = Order.Unknown,
  ) {}
}

/** How an expression evaluates one of its operands. */
export interface OperandRole {
  readonly evaluation: "once" | "maybe" | "repeatedly";
  /** Whether the operand has a focus of its own. */
  readonly hasOwnFocus?: boolean;
  /** Whether the variables that the operand uses must be evaluated before it, and nothing may be moved out of it. */
  readonly isEnclosed?: boolean;
}

/** A kind of expression that the host language adds. The host also supplies its code. */
export interface Instruction {
  /** How it is printed. */
  readonly label: string;
  readonly dependencies: number;
  /** The variables that it binds for its operands. */
  readonly variables?: readonly LocalVariable[];
  /** An operand that has no entry is evaluated once. */
  readonly roles?: readonly OperandRole[];
  typeOf(operands: readonly Expression[]): SequenceType;
}

type None = readonly [];
type One = readonly [Expression];
type Two = readonly [Expression, Expression];
type Many = readonly Expression[];

/** Each kind of expression, with its details and its operands. */
interface Shapes {
  literal: { value: Sequence; operands: None };
  /** `check` is what has to be verified when it is evaluated: that there is an item, or that it is a node. */
  "context-item": { itemType: ItemType; check: "item" | "node" | undefined; operands: None };
  "context-item-if-any": { operands: None };
  position: { mayBeAbsent: boolean; operands: None };
  size: { mayBeAbsent: boolean; operands: None };
  variable: { variable: LocalVariable; operands: None };
  global: { variable: GlobalVariable; operands: None };

  /** The value, and the body. The value is evaluated only if it is needed, unless the binding `isEager`. */
  let: { variable: LocalVariable; isEager?: boolean; operands: Two };
  /** The input, and the body. */
  for: { variable: LocalVariable; operands: Two };
  some: { variable: LocalVariable; operands: Two };
  every: { variable: LocalVariable; operands: Two };
  sequence: { operands: Many };
  /** Pairs of a test and its result, and last the result if no test holds. */
  choose: { operands: Many };
  and: { operands: Many };
  or: { operands: Many };

  /** The top of one node's tree, which may be required to be a document node. */
  root: { isDocument: boolean; operands: One };
  /** The nodes on an axis from one node, in the axis's own order. The origin may be empty only if it is a step too. */
  step: { axis: SearchAxis; test: NodeType; operands: One };
  /** Two or more steps from one node, to children and lastly perhaps to attributes. Their codes decide their tests. */
  "child-path": { tests: readonly NodeType[]; operands: One };
  /** The input, and a body that has each of its items as the focus. */
  "simple-map": { operands: Two };
  "document-order": { operands: One };
  /** The input, and a predicate that has each of its items as the focus. */
  filter: { operands: Two };
  /** The input, and a predicate that is evaluated once. */
  subscript: { operands: Two };
  /** The input, the key of each of its items, and the values that are wanted. */
  "indexed-filter": { comparison: Comparison; operands: readonly [Expression, Expression, Expression] };
  /** Its operand is evaluated once in each run, or once for each document. */
  cached: { operands: One };

  atomize: { operands: One };
  /** The function conversion rules. */
  convert: { required: RequiredType; operands: One };
  check: { required: RequiredType; operands: One };
  cast: { target: string; prefixes: Prefixes; operands: One };
  castable: { target: SequenceType; prefixes: Prefixes; operands: One };
  "instance-of": { target: SequenceType; operands: One };
  arithmetic: { operator: ArithmeticOperator; operands: Two };
  compare: { comparison: Comparison; mode: "value" | "general" | "compatible"; operands: Two };

  call: { callee: LibraryFunction; callSite: CallSite | undefined; operands: Many };
  "user-call": { callee: UserFunction; operands: Many };
  /** The function, and then its arguments. */
  "dynamic-call": { operands: Many };
  /** A function item, whose operand is its body. A reference such as `name#0` keeps the focus. */
  function: {
    signature: Signature;
    name: QName | undefined;
    parameters: readonly LocalVariable[];
    keepsFocus: boolean;
    operands: One;
  };
  instruction: { instruction: Instruction; operands: Many };
}

export type Kind = keyof Shapes;

export type Shape<K extends Kind = Kind> = { [P in K]: { readonly kind: P } & Readonly<Shapes[P]> }[K];

export interface Properties {
  /** Where it was written. */
  readonly site: HasSpan;
  readonly type: SequenceType;
  /** A set of `Dependency` flags. */
  readonly dependencies: number;
  /** The local variables that it uses and does not bind. */
  readonly variables: readonly LocalVariable[];
  /** A set of `Order` flags. */
  readonly order: number;
}

export type Expression<K extends Kind = Kind> = Shape<K> & Properties;
