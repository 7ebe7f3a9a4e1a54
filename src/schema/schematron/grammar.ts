/** Schematron as a schema language. */
import { CompileFault, Fault, type Finding, isError, preventsJob } from "../../diagnostics/finding.ts";
import { quote, tagged } from "../../diagnostics/wording.ts";
import { type Handler, tee } from "../../parser/handler.ts";
import { readTree, TreeBuilder } from "../../tree/builder.ts";
import { documentElement, type ElementView } from "../../tree/element-view.ts";
import { TreeNode } from "../../tree/node.ts";
import type { Tree } from "../../tree/tree.ts";
import type { Grammar, Schema, SchemaContext, ValidationContext } from "../provider.ts";
import { Elements, roleOf, undeclared } from "./elements.ts";
import type { Global, RuleSet } from "./model.ts";
import { SCHEMATRON_NAMESPACES } from "./namespaces.ts";
import { SchemaReader } from "./reader.ts";
import { SvrlReport } from "./svrl.ts";
import { RuleIndex, Validation } from "./validation.ts";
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

  constructor(
    private readonly ruleSet: RuleSet,
    private readonly references: readonly (readonly Global[])[],
    private readonly isEmbedded: boolean,
  ) {}

  createValidator(context: ValidationContext, next?: Handler): Handler {
    const phase = this.phaseFor(context.phase);
    const collector = new Collector((tree) => this.validate(new TreeNode(tree, 0), phase, context));
    return tee(next === undefined ? [collector] : [collector, next]);
  }

  private phaseFor(wanted = "#DEFAULT"): string {
    const { phases, defaultPhase = "#ALL", root } = this.ruleSet;
    // A phase is meant for a schema given beside the grammar, if the grammar's rules have none.
    if (wanted === "#DEFAULT" || (this.isEmbedded && phases.size === 0)) return defaultPhase;
    if (wanted === "#ALL" || phases.has(wanted)) return wanted;
    throw new CompileFault(undeclared("phase", wanted, phases.keys(), root.span).findings);
  }

  private validate(root: TreeNode, phase: string, context: ValidationContext): void {
    const { ruleSet } = this;
    const ids = ruleSet.phases.get(phase);
    const active = ruleSet.patterns.filter(({ element }) => ids?.has(element.get("id") ?? "") ?? true);
    const index = this.indexes.get(phase) ?? new RuleIndex(active.filter(({ documents }) => documents === undefined));
    this.indexes.set(phase, index);
    const svrl = context.svrl && new SvrlReport(ruleSet);
    const run = new Validation(ruleSet, this.references, phase, root, context, svrl);
    try {
      run.check(index, root);
      for (const pattern of active) run.checkSubordinates(pattern);
    } catch (error) {
      throw run.located(error);
    }
    if (svrl !== undefined) context.svrl?.(svrl.toBytes(phase));
  }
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

function compile(tops: readonly ElementView[], isLater: boolean, isEmbedded: boolean, context: SchemaContext): Grammar {
  const elements = new Elements(context);
  const content = tops.flatMap((top) => (roleOf(top) === "schema" ? elements.children(top) : top));
  const binding = isLater ? new xpath3.Xpath3Binding(elements, context.limits) : xpath1.xpath1Binding(context.limits);
  const reader = new SchemaReader(tops[0], content, elements, binding, context);
  return new SchematronGrammar(reader.read(), reader.references, isEmbedded);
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
  return compile([root], isLaterBinding(root), false, context);
}

/** Embedded rules seldom have a place to name their binding. They are XPath 1.0 if they all compile as that. */
export function compileEmbedded(found: readonly ElementView[], context: SchemaContext): Grammar {
  const naming = found.find((element) => element.get("queryBinding") !== undefined);
  if (naming !== undefined) return compile(found, isLaterBinding(naming), true, context);
  const findings: Finding[] = [];
  try {
    const grammar = compile(found, false, true, { ...context, report: (finding) => void findings.push(finding) });
    if (!findings.some(isError)) return grammar;
  } catch (error) {
    if (!(error instanceof Fault) || preventsJob(error.findings[0])) throw error;
  }
  return compile(found, true, true, context);
}
