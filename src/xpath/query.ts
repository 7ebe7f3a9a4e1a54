/** An expression that is asked of whole documents, whose own prefixes it may use. */
import { CompileFault, Fault, type Finding } from "../diagnostics/finding.ts";
import { NamespaceScope } from "../parser/namespace-scope.ts";
import type { Environment } from "../resources/environment.ts";
import type { TreeNode } from "../tree/node.ts";
import { NodeKind, type Tree } from "../tree/tree.ts";
import type { Syntax } from "./syntax/ast.ts";
import { type ExpressionText, plainText } from "./syntax/expression-text.ts";

type Evaluate<V> = (node: TreeNode | undefined, environment: Environment, position?: number, size?: number) => V;

export type ExplainedForm = "ir" | "js";

/** A version of XPath, whose expressions have values of the type `V`. */
export interface Language<V> {
  /** The prefixes that need no declaration. */
  readonly prefixes: ReadonlyMap<string, string>;
  parse(expressionText: ExpressionText): Syntax;
  /** `hasNode` says whether it will be given a context node. */
  compile(expressionText: ExpressionText, hasNode: boolean): Evaluate<V>;
  /** The intermediate form of an expression, or its generated code. */
  explain(expressionText: ExpressionText, hasNode: boolean, form: ExplainedForm): string;
  /** Whether a value is what an expression that finds nothing would give. */
  isEmpty(value: V): boolean;
}

export interface QueryOptions {
  /** By prefix. They come before the document's. */
  readonly namespaces?: ReadonlyMap<string, string> | undefined;
  /** The namespace of unprefixed element names. */
  readonly defaultUri?: string | undefined;
  /** Whether that is the namespace of each document's root element instead. */
  readonly usesRootNamespace?: boolean | undefined;
}

interface Compilation<V> {
  /** Of the tree that it was last used for. */
  readonly serial: number;
  /** The namespaces that it was compiled with. */
  readonly key: string;
  /** The bindings of the streamed document that it was last used for. */
  readonly bindings?: ReadonlyMap<string, string>;
  readonly compiled: Evaluate<V>;
}

function rootNamespace(tree: Tree): string | undefined {
  let node = 1;
  while (node < tree.size && tree.kind(node) !== NodeKind.Element) node++;
  return tree.name(node)?.uri || undefined;
}

/** Each namespace that is tried costs another evaluation. */
const MOST_TRIED = 3;

export class Query<V> {
  readonly source: ExpressionText;
  readonly syntax: Syntax;
  /** What the records so far have bound, for each document that is being streamed. */
  private readonly streamed = new WeakMap<Environment, Map<string, string>>();
  /** The prefixes that are left for each document to bind. */
  private readonly openPrefixes: readonly string[];
  /** The local names that are tested for without a prefix. */
  private readonly plainNames: ReadonlySet<string>;
  private last: Compilation<V> | undefined = undefined;

  /** Throws the static errors that no document can put right. */
  constructor(
    private readonly text: string,
    private readonly language: Language<V>,
    private readonly options: QueryOptions = {},
  ) {
    this.source = this.expressionText(new Map());
    this.syntax = language.parse(this.source);
    const { tested } = this.syntax;
    const prefixes = new Set(tested.map(({ prefix }) => prefix));
    this.openPrefixes = [...prefixes].filter(
      (prefix) => prefix && prefix !== "xml" && !options.namespaces?.has(prefix),
    );
    this.plainNames = new Set(tested.flatMap(({ prefix, local }) => (prefix === "" ? local : [])));
    this.compile(this.provisionalBindings(), options.defaultUri);
  }

  get hasDefaultNamespace(): boolean {
    return this.options.defaultUri !== undefined || this.options.usesRootNamespace === true;
  }

  explain(hasNode: boolean, form: ExplainedForm): string {
    return this.language.explain(
      this.expressionText(this.provisionalBindings(), this.options.defaultUri),
      hasNode,
      form,
    );
  }

  /** Only XPath 3.1 takes a context position and size. */
  evaluate(node: TreeNode, environment: Environment, position?: number, size?: number): V {
    const { tree } = node;
    if (this.last?.serial !== tree.serial) this.last = this.compileFor(tree, this.bindingsIn(tree));
    return this.last.compiled(node, environment, position, size);
  }

  /** For a tree that is one part of a document. A prefix that is not bound yet may be by a later part. */
  evaluateAtRecord(node: TreeNode, environment: Environment, position = 1): V {
    const known = this.streamed.get(environment) ?? new Map<string, string>();
    this.streamed.set(environment, known);
    const { size } = known;
    if (size < this.openPrefixes.length)
      for (const [prefix, uri] of this.bindingsIn(node.tree))
        if (uri !== "" && !known.has(prefix)) known.set(prefix, uri);
    if (this.last?.bindings !== known || known.size > size)
      this.last = {
        ...this.compileFor(node.tree, new Map([...this.provisionalBindings(), ...known])),
        bindings: known,
      };
    return this.last.compiled(node, environment, position, position);
  }

  /** Throws if a prefix is one that no part of the document has bound. */
  finishRecords(environment: Environment): void {
    const known = this.streamed.get(environment);
    if (known !== undefined && known.size < this.openPrefixes.length) this.compile(known, this.options.defaultUri);
  }

  evaluateWithoutNode(environment: Environment): V {
    return this.compile(new Map(), this.options.defaultUri, false)(undefined, environment);
  }

  /** A warning, if `value` is empty and would not be were the unprefixed names in a namespace that the document uses. */
  explainEmpty(root: TreeNode, value: V, environment: Environment): Finding | undefined {
    if (!this.language.isEmpty(value) || this.hasDefaultNamespace || this.plainNames.size === 0) return undefined;
    const { tree } = root;
    const tried = new Set([""]);
    for (let node = 1; node < tree.size && tried.size <= MOST_TRIED; node++) {
      const name = tree.kind(node) === NodeKind.Element ? tree.name(node) : undefined;
      if (name === undefined || !this.plainNames.has(name.local) || tried.has(name.uri)) continue;
      tried.add(name.uri);
      if (!this.findsSomething(root, name.uri, environment)) continue;
      return {
        code: "xpath/default-namespace",
        severity: "warning",
        message: `nothing matched, because <${name.qualified}> is in the ${name.prefix ? "" : "default "}namespace ${name.uri}`,
        help: `an unprefixed name in XPath means no namespace; pass --default-ns ${name.uri}`,
        span: tree.span(node),
      };
    }
    return undefined;
  }

  private compileFor(tree: Tree, bindings: ReadonlyMap<string, string>): Compilation<V> {
    const defaultUri = this.options.usesRootNamespace ? rootNamespace(tree) : this.options.defaultUri;
    const key = JSON.stringify([defaultUri, ...this.openPrefixes.map((prefix) => bindings.get(prefix))]);
    const compiled = this.last?.key === key ? this.last.compiled : this.compile(bindings, defaultUri);
    return { serial: tree.serial, key, compiled };
  }

  private findsSomething(root: TreeNode, defaultUri: string, environment: Environment): boolean {
    try {
      return !this.language.isEmpty(
        this.compile(this.bindingsIn(root.tree), defaultUri)(root, { ...environment, report: () => {} }),
      );
    } catch (error) {
      // Only nodes that were found can have caused it.
      if (error instanceof Fault) return true;
      throw error;
    }
  }

  /** With no document at hand, a prefix that is left open stands for itself. */
  private provisionalBindings(): Map<string, string> {
    return new Map(this.openPrefixes.map((prefix) => [prefix, this.language.prefixes.get(prefix) ?? prefix]));
  }

  /** The first binding of each prefix, in document order. */
  private bindingsIn(tree: Tree): Map<string, string> {
    const bindings = new Map<string, string>();
    for (const { declared } of this.openPrefixes.length === 0 ? [] : tree.scopes.distinct()) {
      for (const [prefix, uri] of declared)
        if (this.openPrefixes.includes(prefix) && !bindings.get(prefix)) bindings.set(prefix, uri);
    }
    return bindings;
  }

  private expressionText(bindings: ReadonlyMap<string, string>, defaultUri?: string): ExpressionText {
    const namespaces = NamespaceScope.EMPTY.extend(
      new Map([...this.language.prefixes, ...bindings, ...(this.options.namespaces ?? []), ["", defaultUri ?? ""]]),
    );
    return plainText(this.text, "<expression>", namespaces, defaultUri);
  }

  private compile(bindings: ReadonlyMap<string, string>, defaultUri: string | undefined, hasNode = true): Evaluate<V> {
    try {
      return this.language.compile(this.expressionText(bindings, defaultUri), hasNode);
    } catch (error) {
      if (!(error instanceof Fault && error.findings[0].code === "xpath/unknown-prefix")) throw error;
      throw new CompileFault({ ...error.findings[0], help: error.findings[0].help ?? "bind it with --ns PREFIX=URI" });
    }
  }
}
