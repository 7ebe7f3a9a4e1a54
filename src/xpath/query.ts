/** An expression that is asked of whole documents, whose own prefixes it may use. */
import { CompileFault, Fault, type Finding } from "../diagnostics/finding.ts";
import { NamespaceScope } from "../parser/namespace-scope.ts";
import type { Limits } from "../resources/limits.ts";
import { TreeBuilder } from "../tree/builder.ts";
import { TreeNode } from "../tree/node.ts";
import { NodeKind, type Tree } from "../tree/tree.ts";
import { type Bindings, type CompiledExpression, compileExpression } from "./compile.ts";
import { Parser } from "./parser.ts";
import { asBoolean, type Value } from "./values.ts";
import { plainText, Site, type Written } from "./written.ts";

export interface QueryOptions extends Bindings {
  /** By prefix. They come before the document's. */
  readonly namespaces?: ReadonlyMap<string, string> | undefined;
  /** The namespace of unprefixed element names. */
  readonly defaultUri?: string | undefined;
}

/** Each namespace that is tried costs another evaluation. */
const MOST_TRIED = 3;

export class Query {
  /** The prefixes that are left for each document to bind. */
  private readonly openPrefixes: readonly string[];
  /** The local names that are tested for without a prefix. */
  private readonly plainNames: ReadonlySet<string>;
  private last: { readonly key: string; readonly compiled: CompiledExpression } | undefined = undefined;

  /** Throws the static errors that no document can put right. */
  constructor(
    private readonly text: string,
    private readonly limits: Limits,
    private readonly options: QueryOptions = {},
  ) {
    const { tested } = new Parser(this.written(new Map()), limits).parse();
    const prefixes = new Set(tested.map(({ prefix }) => prefix));
    this.openPrefixes = [...prefixes].filter(
      (prefix) => prefix && prefix !== "xml" && !options.namespaces?.has(prefix),
    );
    this.plainNames = new Set(tested.flatMap(({ prefix, local }) => (prefix === "" ? local : [])));
    this.compile(new Map(this.openPrefixes.map((prefix) => [prefix, prefix])), options.defaultUri);
  }

  evaluate(node: TreeNode): Value {
    const bindings = this.bindingsIn(node.tree);
    const key = JSON.stringify(this.openPrefixes.map((prefix) => bindings.get(prefix)));
    if (this.last?.key !== key) this.last = { key, compiled: this.compile(bindings, this.options.defaultUri) };
    return this.last.compiled.evaluate(node);
  }

  evaluateWithoutNode(): Value {
    const { needsNode, syntax, evaluate } = this.compile(new Map(), this.options.defaultUri);
    if (needsNode) {
      const message = "this expression needs a context node, and there is no input document";
      throw new Site(this.written(new Map()), syntax.root).fault({
        code: "xpath/no-context",
        message,
        rule: "XPDY0002",
      });
    }
    const builder = new TreeBuilder();
    builder.endDocument();
    return evaluate(new TreeNode(builder.tree, 0));
  }

  /** A warning, if `value` is empty and would not be were the unprefixed names in a namespace that the document uses. */
  explainEmpty(root: TreeNode, value: Value): Finding | undefined {
    if (asBoolean(value) || this.options.defaultUri !== undefined || this.plainNames.size === 0) return undefined;
    const { tree } = root;
    const tried = new Set([""]);
    for (let node = 1; node < tree.size && tried.size <= MOST_TRIED; node++) {
      const name = tree.kind(node) === NodeKind.Element ? tree.name(node) : undefined;
      if (name === undefined || !this.plainNames.has(name.local) || tried.has(name.uri)) continue;
      tried.add(name.uri);
      if (!asBoolean(this.compile(this.bindingsIn(tree), name.uri).evaluate(root))) continue;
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

  /** The first binding of each prefix, in document order. */
  private bindingsIn(tree: Tree): Map<string, string> {
    const bindings = new Map<string, string>();
    for (const { declared } of this.openPrefixes.length === 0 ? [] : tree.scopes.distinct()) {
      for (const [prefix, uri] of declared) if (prefix !== "" && !bindings.get(prefix)) bindings.set(prefix, uri);
    }
    return bindings;
  }

  private written(bindings: ReadonlyMap<string, string>, defaultUri?: string): Written {
    const namespaces = NamespaceScope.EMPTY.extend(new Map([...bindings, ...(this.options.namespaces ?? [])]));
    return plainText(this.text, "<expression>", namespaces, defaultUri);
  }

  private compile(bindings: ReadonlyMap<string, string>, defaultUri: string | undefined): CompiledExpression {
    try {
      return compileExpression(this.written(bindings, defaultUri), this.limits, this.options);
    } catch (error) {
      if (!(error instanceof Fault && error.findings[0].code === "xpath/unknown-prefix")) throw error;
      throw new CompileFault({ ...error.findings[0], help: error.findings[0].help ?? "bind it with --ns PREFIX=URI" });
    }
  }
}
