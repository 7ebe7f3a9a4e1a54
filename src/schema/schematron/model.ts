/** A schema once its inclusions, abstract patterns and abstract rules are resolved, and its expressions checked. */
import type { Span } from "../../diagnostics/finding.ts";
import type { ElementView } from "../../tree/element-view.ts";
import type { TreeNode } from "../../tree/node.ts";
import type { Expression } from "../../xpath/syntax/ast.ts";
import type { ExpressionText } from "../../xpath/syntax/expression-text.ts";
import type { Unit } from "../../xpath/v1/code.ts";
import type { Test } from "../../xpath/v1/paths.ts";
import type { Host } from "../../xpath/v3/declare.ts";
import type { Content } from "../../xslt/v1/instructions.ts";
import type { SchemaParameter } from "../parameters.ts";
import type { Validation } from "./validation.ts";

export interface Query {
  readonly root: Expression;
  readonly expressionText: ExpressionText;
}

/** A value that XSLT's instructions make, or that has a declared type. */
export interface Constructed {
  readonly content: Content;
}

export type AtNode<T> = (run: Validation, node: TreeNode) => T;

export interface NodePattern {
  /** A node can match only if it passes one of these. */
  readonly tests: readonly Test[];
  readonly matches: AtNode<boolean>;
}

/** The variables in scope. */
export type Scope = Pick<Host, "variable" | "variableNames">;

/** What differs between query language bindings. Reading an expression throws its first static error. */
export interface QueryBinding {
  /** The prefixes that need no declaration. */
  readonly prefixes: ReadonlyMap<string, string>;
  query(expressionText: ExpressionText, scope: Scope): Query;
  pattern(expressionText: ExpressionText, scope: Scope): NodePattern;
  /** The value of a `let` or an `xsl:variable` that is typed or has XSLT instructions for content. */
  constructed(element: ElementView, attribute: string, scope: Scope): Constructed;
  /** What a user gives in place of the value of the variable `element`. */
  supplied(parameter: SchemaParameter, element: ElementView, scope: Scope): AtNode<unknown>;
  /** Declares every `xsl:function`, and returns what checks their bodies. */
  declareFunctions(declarations: readonly ElementView[]): (scope: Scope) => void;
  code(as: "value" | "boolean" | "string" | "strings", query: Query | Constructed, unit: Unit, scope: Scope): string;
}

export interface Variable {
  readonly kind: "let";
  /** `Name.expanded` */
  readonly name: number;
  readonly span: Span;
  /** A node is the document made of literal content. */
  readonly value: Query | Constructed | TreeNode;
}

/** A variable of the schema, a phase or a pattern. */
export interface Global {
  readonly element: ElementView;
  readonly phase: string | undefined;
  evaluate?: AtNode<unknown>;
}

/** A top-level variable, whose value a user may replace. */
export interface Parameter {
  readonly name: string;
  readonly global: Global;
  compile(given: SchemaParameter): AtNode<unknown>;
}

export type SuppliedValues = ReadonlyMap<Global, AtNode<unknown>>;

/** Null stands for the name of the context node. */
export type Text = readonly (string | Query | null)[];

/** A diagnostic or a property. */
export interface Detail {
  readonly kind: "diagnostic" | "property";
  readonly element: ElementView;
  /** Its `xml:lang`, in lower case, or "". */
  readonly language: string;
  readonly text: Text;
}

export interface Assertion {
  readonly kind: "assert" | "report";
  readonly element: ElementView;
  readonly test: Query;
  readonly subject: Query | undefined;
  readonly text: Text;
  readonly details: readonly Detail[];
}

export interface Rule {
  readonly element: ElementView;
  readonly pattern: Pattern;
  readonly contextText: string;
  readonly context: NodePattern;
  readonly check: AtNode<void>;
}

export interface Pattern {
  readonly element: ElementView;
  /** The URIs of its subordinate documents. */
  readonly documents: AtNode<string[]> | undefined;
  readonly rules: Rule[];
}

export interface Key {
  readonly match: NodePattern;
  readonly use: AtNode<string[]>;
}

export interface RuleSet {
  readonly root: ElementView;
  readonly title: string | undefined;
  readonly prefixes: ReadonlyMap<string, string>;
  readonly parameters: readonly Parameter[];
  readonly patterns: readonly Pattern[];
  /** The ids of the active patterns, by phase. */
  readonly phases: ReadonlyMap<string, ReadonlySet<string>>;
  readonly defaultPhase: string | undefined;
  /** By `Name.expanded`. */
  readonly keys: ReadonlyMap<number, readonly Key[]>;
}
