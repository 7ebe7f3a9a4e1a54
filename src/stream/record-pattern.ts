/** The pattern that says which elements of a stream are records. It must be decidable at a start tag. */
import { CompileFault } from "../diagnostics/finding.ts";
import type { StartTag } from "../parser/events.ts";
import type { Name } from "../parser/names.ts";
import type { Environment } from "../resources/environment.ts";
import { TreeNode } from "../tree/node.ts";
import { NodeKind, type Tree } from "../tree/tree.ts";
import { type Language, Query, type QueryOptions } from "../xpath/query.ts";
import type { Items } from "../xpath/runtime/sequences.ts";
import type { Expression, Range, Step } from "../xpath/syntax/ast.ts";
import { Site } from "../xpath/syntax/expression-text.ts";

const DOWNWARD_AXES = ["child", "descendant"];
const TESTS = /^(not|boolean|exists|empty|contains|contains-token|starts-with|ends-with|matches|lang|true|false)$/;
/** With no argument, these look at nothing after the start tag. */
const KNOWN_AT_START = /^(name|local-name|namespace-uri|node-name|true|false|current-date|current-dateTime)$/;
/** These can reach the rest of the document, whatever their arguments are. */
const REACHING = /^(id|idref|element-with-id|root|path|function-lookup)$/;
const CONTENT = "this depends on more than the names and attributes of the element and its ancestors";
const MOVE_IT = "move the test into the expression, as in .[year > 1960] or .[@id]/title";

function operandsOf(expression: Expression): readonly Expression[] | undefined {
  switch (expression.kind) {
    case "literal":
    case "variable":
      return [];
    case "group":
    case "negate":
    case "typed":
      return [expression.operand];
    case "binary":
    case "operator":
      return [expression.left, expression.right];
    case "and":
    case "or":
    case "union":
    case "sequence":
      return expression.operands;
    case "call": {
      const { name, args } = expression;
      return REACHING.test(name.local) || (args.length === 0 && !KNOWN_AT_START.test(name.local)) ? undefined : args;
    }
    case "path": {
      const { from, steps } = expression;
      const isUpward = ({ axis }: Step): boolean => /^(self|parent|ancestor|ancestor-or-self)$/.test(axis);
      const isAttribute = steps.at(-1)?.axis === "attribute" && steps.slice(0, -1).every(isUpward);
      return from === "context" && isAttribute ? steps.flatMap(({ predicates }) => predicates) : undefined;
    }
    default:
      return undefined;
  }
}

/** Whether a predicate cannot be a number, which would count siblings. */
function isCondition(predicate: Expression): boolean {
  switch (predicate.kind) {
    case "group":
      return isCondition(predicate.operand);
    case "binary":
    case "operator":
      return /^(!?=|[<>]=?|eq|ne|lt|le|gt|ge)$/.test(predicate.operator);
    case "call":
      return TESTS.test(predicate.name.local);
    case "typed":
      return predicate.operator === "castable" || predicate.operator === "instance";
    default:
      return ["path", "and", "or", "union"].includes(predicate.kind);
  }
}

export class RecordPattern {
  /** Without predicates, elements with the same names down from the root all match or all fail. */
  hasPredicates = false;
  /** The local names that a record may have, or `*`. */
  private readonly localNames: string[] = [];
  private readonly matchesAnyName: boolean;
  private readonly written: Query<Items>;
  private readonly matching: Query<Items>;

  constructor(text: string, language: Language<Items>, options: QueryOptions) {
    this.written = new Query(text, language, options);
    this.checkPath(this.written.syntax.root);
    this.matchesAnyName = this.localNames.includes("*");
    this.matching = new Query(`//(${text})`, language, options);
  }

  mayMatch({ local }: Name): boolean {
    return this.localNames.includes(local) || this.matchesAnyName;
  }

  /** The elements that match, in document order. */
  matchesIn(tree: Tree, environment: Environment): readonly TreeNode[] {
    return this.matching.evaluateAtRecord(new TreeNode(tree, 0), environment) as readonly TreeNode[];
  }

  /** Throws if the pattern was tried with a prefix that the document never declared. `unmatchedRoot` is the root if nothing matched. */
  finish(environment: Environment, unmatchedRoot: StartTag | undefined): void {
    this.matching.finishRecords(environment);
    if (!unmatchedRoot?.name.uri || this.written.hasDefaultNamespace) return;
    const { uri } = unmatchedRoot.name;
    environment.report({
      code: "xpath/default-namespace",
      severity: "warning",
      message: `no element matched the pattern, and the root is in the namespace ${uri}`,
      help: "an unprefixed name in XPath means no namespace; pass --default-ns auto",
      span: unmatchedRoot.span(),
    });
  }

  private checkPath(pattern: Expression): void {
    if (pattern.kind === "union") {
      for (const operand of pattern.operands) this.checkPath(operand);
      return;
    }
    const help = "write a path of element names, such as item, feed/entry or row[@type = 'sale']";
    if (pattern.kind !== "path" || typeof pattern.from !== "string" || pattern.steps.length === 0)
      throw this.refusal(pattern, "this is not a path to elements", help);
    for (const step of pattern.steps) {
      if (step.isDoubleSlash) continue;
      if (!DOWNWARD_AXES.includes(step.axis) || step.test.kind !== NodeKind.Element)
        throw this.refusal(step, "this step does not go down to an element", help);
      for (const predicate of step.predicates) {
        this.hasPredicates = true;
        this.checkPredicate(predicate);
        if (!isCondition(predicate))
          throw this.refusal(
            predicate,
            "this may be a position, and siblings are not kept",
            "test position() in the expression, where it counts records",
          );
      }
    }
    this.localNames.push(pattern.steps.at(-1)?.test.name?.local ?? "*");
  }

  private checkPredicate(expression: Expression): void {
    const operands = operandsOf(expression);
    if (operands === undefined) throw this.refusal(expression, CONTENT, MOVE_IT);
    for (const operand of operands) this.checkPredicate(operand);
  }

  private refusal(range: Range, reason: string, help: string): CompileFault {
    const message = `the pattern cannot be decided at a start tag: ${reason}`;
    const site = new Site(this.written.source, range);
    return new CompileFault(site.fault({ code: "xpath/not-streamable", message, help }).findings);
  }
}
