/** One document's run through a rule set. */
import { CompileFault, Fault, type Finding, preventsJob, type Severity, type Span } from "../../diagnostics/finding.ts";
import { quote } from "../../diagnostics/wording.ts";
import type { Limits } from "../../resources/limits.ts";
import { NO_SOURCE } from "../../resources/source.ts";
import { collapseSpace } from "../../text/characters.ts";
import type { ElementView } from "../../tree/element-view.ts";
import { TreeNode } from "../../tree/node.ts";
import { NodeKind, type Tree } from "../../tree/tree.ts";
import type { ExpressionText, Site } from "../../xpath/syntax/expression-text.ts";
import { inDocumentOrder, type NodeSet } from "../../xpath/v1/node-sets.ts";
import { Evaluation } from "../../xpath/v3/run.ts";
import { resolveName } from "../../xslt/v1/names.ts";
import type { InstructionRun } from "../../xslt/v1/run/construct.ts";
import type { ValidationContext } from "../provider.ts";
import { circular, undeclared } from "./elements.ts";
import { detailsIn } from "./languages.ts";
import type { Assertion, Global, Key, NodePattern, Pattern, Rule, RuleSet, SuppliedValues } from "./model.ts";
import type { SvrlReport } from "./svrl.ts";

/** Stands for a value while it is being worked out. */
const PENDING = Symbol("pending");

function severityOf(...elements: ElementView[]): Severity {
  for (const word of elements.flatMap((element) =>
    ["severity", "role", "flag"].map((name) => element.get(name)?.trim() ?? ""),
  )) {
    if (/^(fatal|error)$/i.test(word)) return "error";
    if (/^(warn|warning|caution|nonfatal)$/i.test(word)) return "warning";
    if (/^(info|information|informational|hint|note)$/i.test(word)) return "info";
  }
  return "error";
}

function mayMatch({ tests }: NodePattern, nodeCode: number): boolean {
  return tests.some(({ mask, code }) => (nodeCode & mask) === code);
}

/** The rules of some patterns, by the code of the nodes that they may match. */
export class RuleIndex {
  private readonly byCode = new Map<number, readonly Rule[]>();

  constructor(readonly patterns: readonly Pattern[]) {}

  candidates(code: number): readonly Rule[] {
    let rules = this.byCode.get(code);
    if (rules === undefined) {
      rules = this.patterns.flatMap((pattern) => pattern.rules.filter(({ context }) => mayMatch(context, code)));
      this.byCode.set(code, rules);
    }
    return rules;
  }
}

export class Validation extends Evaluation implements InstructionRun {
  readonly isStrict = false;
  readonly limits: Limits;
  private readonly lang: string | undefined;
  /** The patterns that have failed to evaluate, each of which is mentioned once. */
  private readonly failedPatterns = new Set<ExpressionText>();
  private readonly indexes = new Map<Tree, Map<readonly Key[], Map<string, TreeNode[]> | typeof PENDING>>();
  private rule: Rule | undefined = undefined;

  constructor(
    private readonly ruleSet: RuleSet,
    private readonly references: readonly (readonly Global[])[],
    private readonly phase: string,
    private readonly supplied: SuppliedValues,
    readonly root: TreeNode,
    context: ValidationContext,
    private readonly svrl: SvrlReport | undefined,
  ) {
    super(context);
    this.limits = context.limits;
    this.lang = context.lang;
    // Text from memory may have the schema's URI, which then means the schema.
    if (root.tree.source.uri !== ruleSet.root.tree.source.uri) this.documents.set(root.tree.source.uri, root.tree);
  }

  /** One walk serves all the patterns of `index`. In each, only the first rule that matches a node fires. */
  check(index: RuleIndex, { tree }: TreeNode): void {
    for (const pattern of index.patterns) this.svrl?.activePattern(pattern, tree);
    for (let at = 0; at < tree.size; at++) {
      const rules = index.candidates(tree.codes[at]);
      if (rules.length === 0) continue;
      const node = new TreeNode(tree, at);
      let settled: Pattern | undefined;
      for (const rule of rules) {
        if (rule.pattern === settled || !rule.context.matches(this, node)) continue;
        settled = rule.pattern;
        this.rule = rule;
        this.svrl?.firedRule(rule);
        rule.check(this, node);
      }
    }
  }

  /** The URIs may come from the document, so they may read only what it may. */
  checkSubordinates(pattern: Pattern): void {
    const { tree } = this.root;
    const span = pattern.element.valueSpan("documents");
    for (const href of pattern.documents?.(this, this.root) ?? [])
      this.check(
        new RuleIndex([pattern]),
        this.document({ href, baseUri: tree.baseUri(0), span, authority: tree.source.authority }),
      );
  }

  /** `texts` are the assertion's own, and then those of its details. */
  found(assertion: Assertion, context: TreeNode, subject: unknown, texts: readonly string[]): void {
    const { kind, element, test, details } = assertion;
    const [first] = [subject].flat();
    const node = first instanceof TreeNode && first.tree.source !== NO_SOURCE ? first : context;
    const rule = this.rule as Rule;
    const shown = detailsIn(this.lang, details).map((detail) => [detail, texts[details.indexOf(detail) + 1]] as const);
    const diagnostics = shown.flatMap(([detail, text]) => (detail.kind === "diagnostic" ? collapseSpace(text) : []));
    const see = element.get("see");
    this.svrl?.found(rule, assertion, node, texts[0], shown);
    this.environment.report({
      code: kind === "assert" ? "schematron/assert" : "schematron/report",
      severity: severityOf(element, rule.element),
      message:
        collapseSpace(texts[0]) || `the test ${quote(collapseSpace(test.expressionText.text))} is ${kind === "report"}`,
      span: spanOf(node),
      help: diagnostics.join(" ") || undefined,
      notes: [
        { message: "the test is", span: test.expressionText.span },
        ...(see === undefined ? [] : [{ message: `see ${see}` }]),
      ],
      rule: element.get("id"),
    });
  }

  failed(assertion: Assertion, node: TreeNode, error: unknown): void {
    const fault = this.located(error);
    if (!(fault instanceof Fault) || fault instanceof CompileFault || preventsJob(fault.findings[0])) throw fault;
    const [{ message, span, rule }] = fault.findings;
    const id = assertion.element.get("id");
    const finding: Finding = {
      code: "schematron/evaluation",
      message: `${id ?? "an assertion"} cannot be checked here: ${message}`,
      span: spanOf(node),
      notes: [{ message: "this fails", span: span ?? assertion.test.expressionText.span, frame: true }],
      rule,
    };
    this.svrl?.found(this.rule as Rule, assertion, node, finding.message);
    this.environment.report(finding);
  }

  /** A node at which a pattern raises an error does not match it (XSLT 3.0, 5.5.4). The user may not expect that. */
  unlessFailing<T>(pattern: ExpressionText, item: unknown, evaluate: () => T): T | false {
    try {
      return evaluate();
    } catch (error) {
      const fault = this.located(error);
      if (fault === error || !(fault instanceof Fault) || preventsJob(fault.findings[0])) throw error;
      if (this.failedPatterns.has(pattern)) return false;
      this.failedPatterns.add(pattern);
      const [{ message, span, rule }] = fault.findings;
      this.environment.report({
        code: "schematron/context",
        severity: "info",
        message: `a pattern cannot be evaluated here, so it does not match: ${message}`,
        span: spanOf(item instanceof TreeNode && item.tree.source !== NO_SOURCE ? item : this.root),
        notes: [{ message: "this fails", span: span ?? pattern.span, frame: true }],
        rule,
      });
      return false;
    }
  }

  /** Since XSLT 2.0, there is no recovery. */
  recover(finding: Finding): never {
    throw new Fault(finding);
  }

  message(text: string, span: Span): void {
    this.environment.report({ code: "schematron/message", severity: "info", message: collapseSpace(text), span });
  }

  global(reference: number): unknown {
    const { memo } = this;
    const candidates = this.references[reference];
    const global = candidates.find(({ phase }) => phase === undefined || phase === this.phase);
    const { element } = global ?? candidates[0];
    if (global === undefined) {
      const message = `the variable $${element.get("name")} is used outside the phase that declares it`;
      throw new CompileFault({
        code: "xpath/unknown-variable",
        message,
        span: element.valueSpan("name"),
        rule: "XPST0008",
      });
    }
    if (memo.get(global) === PENDING)
      throw new CompileFault(circular(`the variable $${element.get("name")}`, element.valueSpan("name")).findings);
    if (!memo.has(global)) {
      memo.set(global, PENDING);
      try {
        memo.set(
          global,
          this.calls.apart(() => (this.supplied.get(global) ?? global.evaluate)?.(this, this.root)),
        );
      } catch (error) {
        memo.delete(global);
        throw error;
      }
    }
    return memo.get(global);
  }

  /** `document()`. A reference that is a node may read only what that node's document may. */
  documentsAt(
    references: readonly (TreeNode | string)[],
    base: TreeNode | undefined,
    { expressionText }: Site,
  ): NodeSet {
    const roots = references.map((reference) => {
      const node = typeof reference === "string" || reference.tree.source === NO_SOURCE ? undefined : reference;
      const from = base ?? node;
      const href = typeof reference === "string" ? reference : reference.value;
      return this.document({
        href,
        baseUri: from?.tree.baseUri(from.index) || expressionText.baseUri,
        span: node?.span ?? expressionText.span,
      });
    });
    return inDocumentOrder(roots);
  }

  /** `key()` */
  keyed(name: string, values: readonly string[], { tree }: TreeNode, site: Site): NodeSet {
    const keys = this.ruleSet.keys.get(resolveName(name, site.expressionText.namespaces, () => site.span).expanded);
    if (keys === undefined) throw new CompileFault(undeclared("key", name, [], site.span).findings);
    const ofTree = this.indexes.get(tree) ?? new Map();
    this.indexes.set(tree, ofTree);
    if (ofTree.get(keys) === PENDING) throw new CompileFault(circular(`the key ${quote(name)}`, site.span).findings);
    if (!ofTree.has(keys)) {
      ofTree.set(keys, PENDING);
      try {
        ofTree.set(
          keys,
          this.calls.apart(() => this.buildIndex(keys, tree)),
        );
      } catch (error) {
        ofTree.delete(keys);
        throw error;
      }
    }
    const index: Map<string, TreeNode[]> = ofTree.get(keys);
    return values.length === 1
      ? (index.get(values[0]) ?? [])
      : inDocumentOrder(values.flatMap((value) => index.get(value) ?? []));
  }

  private buildIndex(keys: readonly Key[], tree: Tree): Map<string, TreeNode[]> {
    const index = new Map<string, TreeNode[]>();
    for (let at = 0; at < tree.size; at++) {
      const node = new TreeNode(tree, at);
      for (const { match, use } of keys) {
        for (const value of mayMatch(match, tree.codes[at]) && match.matches(this, node) ? use(this, node) : []) {
          const nodes = index.get(value) ?? [];
          if (nodes.at(-1) !== node) nodes.push(node);
          index.set(value, nodes);
        }
      }
    }
    return index;
  }
}

/** A finding about the document node is shown at the root element. */
function spanOf({ tree, index }: TreeNode): Finding["span"] {
  let at = index;
  while (index === 0 && at < tree.size - 1 && tree.kind(at) !== NodeKind.Element) at++;
  return tree.span(at);
}
