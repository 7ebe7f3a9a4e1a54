/** Template bodies once they are read and checked. They hold spans, and nothing of the stylesheet's tree. */
import type { Fault, Span } from "../../diagnostics/finding.ts";
import type { Name } from "../../parser/names.ts";
import type { NamespaceScope } from "../../parser/namespace-scope.ts";
import type { Expression } from "../../xpath/syntax/ast.ts";
import type { ExpressionText } from "../../xpath/syntax/expression-text.ts";
import type { Alternative } from "../read/patterns.ts";

export { XSLT_NAMESPACE } from "../namespaces.ts";

export const EXSLT_COMMON = "http://exslt.org/common";
export const EXSLT_FUNCTIONS = "http://exslt.org/functions";
export const SAXON_NAMESPACE = "http://icl.com/saxon";

export interface Select {
  /** In forwards-compatible mode, a syntax error waits here until the expression is evaluated. */
  readonly root: Expression | Fault;
  readonly expressionText: ExpressionText;
}

export interface Pattern {
  readonly alternatives: readonly Alternative[];
  readonly expressionText: ExpressionText;
}

/** An attribute value template. */
export type ValueTemplate = readonly (string | Select)[];

/** Attributes that are value templates, by local name. */
export type Settings = ReadonlyMap<string, ValueTemplate>;

export type Body = readonly Instruction[];

/** Whatever is called: a template, an attribute set, a function, or the value of a global variable. */
export class Template {
  /** It is set once all the names that it may use are known. */
  body: Body = [];

  /** `label` is what a template stack or a profile calls it. */
  constructor(
    readonly label: string,
    readonly span: Span,
  ) {}
}

/** The value of a variable, a parameter or a function (11.2). */
export interface Content {
  readonly select: Select | undefined;
  readonly body: Body;
}

export interface Binding extends Content {
  /** The number that `Name.expanded` gives its name. */
  readonly name: number;
}

export interface Sort {
  readonly select: Select;
  readonly settings: Settings;
  readonly span: Span;
}

/** Where `xsl:element` or `xsl:attribute` stands. */
export interface NamingPlace {
  readonly namespaces: NamespaceScope;
  readonly span: Span;
  readonly isAttribute: boolean;
}

export interface ComputedName {
  readonly name: ValueTemplate;
  readonly namespace: ValueTemplate | undefined;
  readonly place: NamingPlace;
}

/** The declarations of one attribute set, lowest precedence first. */
export type AttributeSet = readonly Template[];

/** An `xsl:if`, an `xsl:when`, or with no test an `xsl:otherwise`. */
export interface Branch {
  readonly test: Select | undefined;
  readonly body: Body;
  /** The bytes of text and attribute values in it, as a measure of how much there is to compile. */
  readonly size: number;
}

export type Level = "single" | "multiple" | "any";

interface Kinds {
  text: { value: string | Select; isRaw: boolean };
  literal: {
    name: Name;
    namespaces: NamespaceScope;
    sets: readonly AttributeSet[];
    attributes: readonly { readonly name: Name; readonly value: ValueTemplate }[];
    body: Body;
  };
  element: { name: ComputedName; sets: readonly AttributeSet[]; body: Body };
  attribute: { name: ComputedName; body: Body; span: Span };
  "attribute-sets": { sets: readonly AttributeSet[] };
  comment: { body: Body; span: Span };
  instruction: { name: ValueTemplate; body: Body; span: Span };
  copy: { sets: readonly AttributeSet[]; body: Body; span: Span };
  "copy-of": { select: Select; span: Span };
  number: {
    value: Select | undefined;
    level: Level;
    count: Pattern | undefined;
    from: Pattern | undefined;
    settings: Settings;
    span: Span;
  };
  "apply-templates": { select: Select; mode: number; sorts: readonly Sort[]; params: readonly Binding[] };
  "apply-imports": { span: Span };
  "call-template": { template: Template; params: readonly Binding[] };
  "for-each": { select: Select; sorts: readonly Sort[]; body: Body };
  choose: { branches: readonly Branch[] };
  variable: { binding: Binding };
  param: { binding: Binding };
  message: { body: Body; terminates: boolean; span: Span };
  document: { settings: Settings; namespaces: NamespaceScope; body: Body; span: Span };
  result: { content: Content; span: Span };
  block: { body: Body };
  fail: { fault: Fault };
}

export type InstructionOf<K extends keyof Kinds> = { [P in K]: { readonly kind: P } & Readonly<Kinds[P]> }[K];

export type Instruction = InstructionOf<keyof Kinds>;
