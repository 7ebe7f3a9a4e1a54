/** A schema once its inclusions, abstract patterns and abstract rules are resolved, and its expressions checked. */
import type { Span } from "../../diagnostics/finding.ts";
import type { ElementView } from "../../tree/element-view.ts";
import type { TreeNode } from "../../tree/node.ts";
import type { StaticContext } from "../../xpath/ir/static-context.ts";
import type { CodeTest } from "../../xpath/runtime/code-tests.ts";
import type { Syntax } from "../../xpath/syntax/ast.ts";
import type { ExpressionText, HasSpan } from "../../xpath/syntax/expression-text.ts";
import type { XsltElement } from "../../xslt/read/element.ts";
import type { SchemaParameter } from "../parameters.ts";
import type { Parameters } from "./elements.ts";
import type { Global } from "./globals.ts";
import type { Validation } from "./validation.ts";

export interface Query {
  readonly syntax: Syntax;
  readonly expressionText: ExpressionText;
}

/** A value that XSLT's instructions make, or that has a declared type, read as an `xsl:variable`. */
export interface Constructed {
  readonly element: XsltElement;
}

export type AtNode<T> = (run: Validation, node: TreeNode) => T;

export interface NodePattern {
  /** A node can match only if it passes one of these. */
  readonly tests: readonly Pick<CodeTest, "mask" | "code">[];
  readonly matches: AtNode<boolean>;
}

/** The variables in scope. */
export type InScopeVariables = Pick<StaticContext, "variable" | "variableNames">;

/** What differs between query language bindings. Reading an expression throws its first static error. */
export interface QueryBinding {
  /** The prefixes that need no declaration. */
  readonly prefixes: ReadonlyMap<string, string>;
  /** Declares the XSLT functions and templates among the children of `schema`. */
  declare(content: readonly ElementView[], scope: InScopeVariables): void;
  query(expressionText: ExpressionText, scope: InScopeVariables): Query;
  pattern(expressionText: ExpressionText, scope: InScopeVariables): NodePattern;
  /** The value of a `let` or an `xsl:variable` that is typed or has XSLT instructions for content. */
  constructed(element: ElementView, scope: InScopeVariables, parameters: Parameters | undefined): Constructed;
  /** Declares a key. Without `use`, the element's content gives its values. */
  key(element: ElementView, match: ExpressionText, use: ExpressionText | undefined, scope: InScopeVariables): void;
  /** What a user gives in place of the value of the variable `element`. */
  supplied(parameter: SchemaParameter, element: ElementView, scope: InScopeVariables): AtNode<unknown>;
  compileValue(value: Variable["value"], site: HasSpan, scope: InScopeVariables): AtNode<unknown>;
  compileStrings(query: Query, scope: InScopeVariables): AtNode<string[]>;
  /** A variable is evaluated when it is first used. */
  compileRule(steps: readonly (Variable | Assertion)[], site: HasSpan, scope: InScopeVariables): AtNode<unknown>;
}

/** Compiles nothing until a document needs it. */
export function lazily<T>(compile: () => AtNode<T>): AtNode<T> {
  let compiled: AtNode<T> | undefined;
  return (run, node) => {
    compiled ??= compile();
    return compiled(run, node);
  };
}

export interface Variable {
  readonly kind: "let";
  /** The number that `Name.expanded` gives its name. */
  readonly name: number;
  readonly span: Span;
  /** A node is the document made of literal content. */
  readonly value: Query | Constructed | TreeNode;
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
  readonly check: AtNode<unknown>;
}

export interface Pattern {
  readonly element: ElementView;
  /** The URIs of its subordinate documents. */
  readonly documents: AtNode<string[]> | undefined;
  readonly rules: Rule[];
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
}
