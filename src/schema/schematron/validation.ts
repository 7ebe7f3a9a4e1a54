/** One document's run through a rule set. */
import { CompileFault, Fault, type Finding, preventsJob, type Severity } from "../../diagnostics/finding.ts";
import { quote } from "../../diagnostics/wording.ts";
import { NO_SOURCE } from "../../resources/source.ts";
import { collapseSpace } from "../../text/characters.ts";
import type { ReadTree } from "../../tree/document-cache.ts";
import type { ElementView } from "../../tree/element-view.ts";
import { TreeNode } from "../../tree/node.ts";
import { NodeKind } from "../../tree/tree.ts";
import type { GlobalVariable } from "../../xpath/runtime/dynamic-context.ts";
import { DynamicError } from "../../xpath/runtime/errors.ts";
import type { Item } from "../../xpath/runtime/sequences.ts";
import type { HasSpan } from "../../xpath/syntax/expression-text.ts";
import { type CaughtError, Transformation } from "../../xslt/runtime/transformation.ts";
import type { ValidationContext } from "../provider.ts";
import { circular } from "./elements.ts";
import type { Global } from "./globals.ts";
import { detailsIn } from "./languages.ts";
import type { Assertion, Pattern, Rule, RuleSet, SuppliedValues } from "./model.ts";
import { RuleIndex } from "./rule-index.ts";
import type { SvrlReport } from "./svrl.ts";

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

/** A fault of one evaluation, as against one of the schema or of the whole run. */
function isLocal(fault: unknown): fault is Fault {
  return fault instanceof Fault && !(fault instanceof CompileFault) && !preventsJob(fault.findings[0]);
}

export class Validation extends Transformation {
  private readonly lang: string | undefined;
  /** The patterns that have failed to evaluate, each of which is mentioned once. */
  private readonly failedPatterns = new Set<HasSpan>();
  private rule: Rule | undefined = undefined;

  constructor(
    ruleSet: RuleSet,
    readonly phase: string,
    readonly supplied: SuppliedValues,
    readonly root: TreeNode,
    context: ValidationContext,
    private readonly svrl: SvrlReport | undefined,
    readTree: ReadTree,
  ) {
    super(context, {
      readTree,
      reading: { xinclude: context.xinclude },
      onMessage: (text, span) =>
        context.report({ code: "schematron/message", severity: "info", message: collapseSpace(text), span }),
    });
    this.globalItem = root;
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
      for (let i = 0; i < rules.length; i++) {
        const rule = rules[i];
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
    const fault = this.toFault(error);
    if (!isLocal(fault)) throw fault;
    const [{ message, span, rule, help, notes = [] }] = fault.findings;
    const id = assertion.element.get("id");
    const finding: Finding = {
      code: "schematron/evaluation",
      message: `${id ?? "an assertion"} cannot be checked here: ${message}`,
      span: spanOf(node),
      help,
      notes: [
        { message: "this fails", span: span ?? assertion.test.expressionText.span, frame: true },
        ...notes.filter(({ frame }) => frame),
      ],
      rule,
    };
    this.svrl?.found(this.rule as Rule, assertion, node, finding.message);
    this.environment.report(finding);
  }

  /** An error in a global variable fails only the assertions that use it. */
  override caught(thrown: unknown): CaughtError {
    if (!isLocal(thrown)) return super.caught(thrown);
    const [{ rule = "FOER0000", message }] = thrown.findings;
    return { thrown, error: new DynamicError(rule, message), site: this.site };
  }

  /** The node does not match, which the user may not expect. */
  override onPatternError({ thrown }: CaughtError, item: Item, pattern: HasSpan): void {
    const fault = this.toFault(thrown);
    if (!isLocal(fault)) throw fault;
    if (this.failedPatterns.has(pattern)) return;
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
  }

  protected override refuseCircularity(variable: GlobalVariable): never {
    const { name, element } = variable as Global;
    throw new CompileFault(circular(`the variable $${name}`, element.valueSpan("name")).findings);
  }
}

/** A finding about the document node is shown at the root element. */
function spanOf({ tree, index }: TreeNode): Finding["span"] {
  let at = index;
  while (index === 0 && at < tree.size - 1 && tree.kind(at) !== NodeKind.Element) at++;
  return tree.span(at);
}
