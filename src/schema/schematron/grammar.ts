/** Schematron as a schema language. */
import { CompileFault, compiling, Fault, type Finding, isError } from "../../diagnostics/finding.ts";
import { quote, tagged } from "../../diagnostics/wording.ts";
import { type Handler, tee } from "../../parser/handler.ts";
import { readTree, TreeBuilder } from "../../tree/builder.ts";
import { DocumentCache } from "../../tree/document-cache.ts";
import { documentElement, type ElementView } from "../../tree/element-view.ts";
import { TreeNode } from "../../tree/node.ts";
import type { Tree } from "../../tree/tree.ts";
import type { Grammar, Schema, SchemaContext, ValidationContext } from "../provider.ts";
import { compileWhatCan, withErrorsAsWarning } from "./broken-rules.ts";
import { Elements, roleOf, undeclared } from "./elements.ts";
import type { Global } from "./globals.ts";
import type { AtNode, RuleSet, SuppliedValues } from "./model.ts";
import { SCHEMATRON_NAMESPACES } from "./namespaces.ts";
import { SchemaReader } from "./reader.ts";
import { RuleIndex } from "./rule-index.ts";
import { SvrlReport } from "./svrl.ts";
import { Validation } from "./validation.ts";
import * as xpath1 from "./xpath1.ts"; // deferred
import * as xpath3 from "./xpath3.ts"; // deferred

/** Rules may look anywhere in a document, so they run once it is whole. */
class Collector extends TreeBuilder {
  constructor(private readonly finished: (tree: Tree) => void) {
    super();
  }

  override endDocument(): void {
    super.endDocument();
    this.finished(this.tree);
  }
}

class SchematronGrammar implements Grammar {
  /** By phase, for the patterns about the document itself. */
  private readonly indexes = new Map<string, RuleIndex>();
  private readonly documents = new DocumentCache();

  constructor(
    private readonly ruleSet: RuleSet,
    private readonly isEmbedded: boolean,
  ) {}

  createValidator(context: ValidationContext, next?: Handler): Handler {
    const phase = this.phaseFor(context.phase);
    const supplied = suppliedValues(this.ruleSet, context);
    const collector = new Collector((tree) => this.validate(new TreeNode(tree, 0), phase, supplied, context));
    return tee(next === undefined ? [collector] : [collector, next]);
  }

  private phaseFor(wanted = "#DEFAULT"): string {
    const { phases, defaultPhase = "#ALL", root } = this.ruleSet;
    // A phase is meant for a schema given beside the grammar, if the grammar's rules have none.
    if (wanted === "#DEFAULT" || (this.isEmbedded && phases.size === 0)) return defaultPhase;
    if (wanted === "#ALL" || phases.has(wanted)) return wanted;
    throw new CompileFault(undeclared("phase", wanted, phases.keys(), root.span).findings);
  }

  private validate(root: TreeNode, phase: string, supplied: SuppliedValues, context: ValidationContext): void {
    const { ruleSet } = this;
    const ids = ruleSet.phases.get(phase);
    const active = ruleSet.patterns.filter(({ element }) => ids?.has(element.get("id") ?? "") ?? true);
    const index = this.indexes.get(phase) ?? new RuleIndex(active.filter(({ documents }) => documents === undefined));
    this.indexes.set(phase, index);
    const svrl = context.svrl && new SvrlReport(ruleSet);
    this.documents.use((readTree) => {
      const run = new Validation(ruleSet, phase, supplied, root, context, svrl, readTree);
      try {
        run.check(index, root);
        for (const pattern of active) run.checkSubordinates(pattern);
      } catch (error) {
        throw run.toFault(error);
      }
    });
    if (svrl !== undefined) context.svrl?.(svrl.toBytes(phase));
  }
}

function suppliedValues({ parameters }: RuleSet, context: ValidationContext): SuppliedValues {
  const values = new Map<Global, AtNode<unknown>>();
  for (const { name, global, compile } of parameters) {
    const given = context.parameters?.claim(name);
    if (given !== undefined)
      values.set(
        global,
        compiling(() => compile(given)),
      );
  }
  return values;
}

function isLaterBinding(root: ElementView): boolean {
  const name = root.get("queryBinding") ?? "xslt";
  if (/^(xslt[23]|xpath(2|3|31))$/i.test(name)) return true;
  if (/^(xslt|xslt1|exslt|xpath)$/i.test(name)) return false;
  throw new Fault({
    code: "schematron/unsupported",
    message: `the query binding ${quote(name)} is not supported`,
    label: "expected xslt, xslt2, xslt3, exslt, xpath, xpath2, xpath3 or xpath31",
    span: root.valueSpan("queryBinding"),
  });
}

/** `root` is the `schema` element, or the first element embedded in a grammar. */
function compile(
  root: ElementView,
  tops: readonly ElementView[],
  isLater: boolean,
  isEmbedded: boolean,
  context: SchemaContext,
): Grammar {
  const elements = new Elements(context);
  if (roleOf(root) === "schema") elements.unread.checkAttributes(root);
  const binding = isLater
    ? new xpath3.Xpath3Binding(elements, context)
    : new xpath1.Xpath1Binding(elements, context.limits);
  const content = elements.resolved(tops, "schema", isEmbedded ? ["rule"] : []);
  const reader = new SchemaReader(root, content, elements, binding, context);
  return new SchematronGrammar(reader.read(), isEmbedded);
}

export function compileSchematron([{ source, inline }]: readonly Schema[], context: SchemaContext): Grammar {
  const builder = inline && new TreeBuilder();
  if (builder) inline(builder);
  const root = documentElement(builder?.tree ?? readTree(source, context));
  if (roleOf(root) !== "schema") {
    const message = `${tagged(root.name.qualified)} is not the root of a Schematron schema`;
    throw new Fault({
      code: "schematron/syntax",
      message,
      label: `expected <schema> in ${SCHEMATRON_NAMESPACES[0]}`,
      span: root.span,
    });
  }
  const isLater = isLaterBinding(root);
  return compile(root, root.children, isLater, false, isLater ? context : suggestingLaterBinding(root, context));
}

function compilesWithLaterBinding(root: ElementView, context: SchemaContext): boolean {
  const findings: Finding[] = [];
  try {
    compile(root, root.children, true, false, { ...context, report: (finding) => void findings.push(finding) });
  } catch (error) {
    if (error instanceof Fault) return false;
    throw error;
  }
  return !findings.some(isError);
}

/** A schema that lacks `queryBinding="xslt2"` has faults in good expressions, so its findings name that cause. */
function suggestingLaterBinding(root: ElementView, context: SchemaContext): SchemaContext {
  let compiles: boolean | undefined;
  const help = `the schema compiles with XPath 3.1: give ${tagged(root.name.qualified)} the attribute queryBinding="xslt2"`;
  const report = (finding: Finding): void => {
    const mayBeLater = finding.code === "xpath/syntax" || finding.code === "xpath/unknown-function";
    if (mayBeLater) compiles ??= compilesWithLaterBinding(root, context);
    context.report(mayBeLater && compiles ? { ...finding, help } : finding);
  };
  return { ...context, report };
}

/** Embedded rules seldom have a place to name their binding. They are XPath 1.0 unless more of them compile as 3.1. */
export function compileEmbedded(found: readonly ElementView[], context: SchemaContext): Grammar {
  const naming = found.find((element) => element.get("queryBinding") !== undefined);
  const tops = found.flatMap((element) => (roleOf(element) === "schema" ? element.children : element));
  const attempt = (isLater: () => boolean) =>
    compileWhatCan(tops, context, (kept, inner) => compile(found[0], kept, isLater(), true, inner));
  let best = attempt(() => naming !== undefined && isLaterBinding(naming));
  if (naming === undefined && best.skipped > 0) {
    const later = attempt(() => true);
    if (later.skipped < best.skipped || later.findings.length < best.findings.length) best = later;
  }
  const findings = context.settings.strictness === "strict" ? best.findings : withErrorsAsWarning(best);
  for (const finding of findings) context.report(finding);
  return best.grammar;
}
