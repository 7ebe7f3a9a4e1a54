/**
 * Most tests in a large rule set are about nodes that a usual document lacks, as in `not(a/b)`. Looking for those nodes
 * by their names settles such a test, which then needs no code.
 */
import type { Tree } from "../../tree/tree.ts";
import { resolveNodeTest } from "../../xpath/ir/path-binder.ts";
import { AXES, type AxisSteps, type SearchAxis } from "../../xpath/runtime/axes.ts";
import { ALL_BITS, codeTestFor } from "../../xpath/runtime/code-tests.ts";
import type { Axis, Binary, Expression, Path } from "../../xpath/syntax/ast.ts";
import type { ExpressionText } from "../../xpath/syntax/expression-text.ts";
import { functionNamespace } from "../../xpath/syntax/expression-text.ts";
import { FUNCTIONS_NAMESPACE } from "../../xpath/syntax/namespaces.ts";

/** A step without its predicates. It selects at least the nodes that the written step does. */
interface NameStep {
  readonly axis: AxisSteps;
  readonly mask: number;
  readonly code: number;
}

interface NamePath {
  readonly isAbsolute: boolean;
  readonly steps: readonly NameStep[];
}

/** What a test gives when none of `paths` selects a node. */
export interface VerdictIfAbsent {
  readonly paths: readonly NamePath[];
  readonly verdict: boolean;
}

/** On the other axes, a search without predicates could take far longer than the test itself. */
const SEARCHED_AXES = ["child", "attribute", "self"];

const AFTER_DOUBLE_SLASH: Partial<Record<Axis, SearchAxis>> = {
  child: "descendant",
  attribute: "descendant-attribute",
};

const COMPARE_WITH_ZERO: Partial<Record<Binary["operator"], (number: number) => boolean>> = {
  "=": (number) => number === 0,
  "!=": (number) => number !== 0,
  "<": (number) => number > 0,
  "<=": (number) => number >= 0,
  ">": (number) => number < 0,
  ">=": (number) => number <= 0,
};

function nameSteps({ from, steps }: Path, text: ExpressionText): NameStep[] | undefined {
  const found: NameStep[] = [];
  for (let i = 0; i < steps.length; i++) {
    // `//a` and `//@a` are each one search of the document.
    const wholeAxis =
      i === 0 && from === "root" && steps[0].isDoubleSlash ? AFTER_DOUBLE_SLASH[steps[1]?.axis] : undefined;
    const { axis, test } = steps[wholeAxis === undefined ? i : ++i];
    if (!SEARCHED_AXES.includes(axis)) return undefined;
    const { mask, code } = codeTestFor(resolveNodeTest(test, text));
    found.push({ axis: AXES[wholeAxis ?? axis], mask, code });
  }
  return found;
}

/** Paths that together select at least the nodes of `expression`, if it is made of paths. */
function pathsOf(expression: Expression, text: ExpressionText): readonly NamePath[] | undefined {
  if (expression.kind === "group") return pathsOf(expression.operand, text);
  if (expression.kind === "union") {
    const branches = expression.operands.map((operand) => pathsOf(operand, text));
    return branches.every((branch) => branch !== undefined) ? branches.flat() : undefined;
  }
  const steps = expression.kind === "path" ? nameSteps(expression, text) : undefined;
  if (steps === undefined) return undefined;
  const { from } = expression as Path;
  if (typeof from === "string") return [{ isAbsolute: from === "root", steps }];
  return pathsOf(from, text)?.map((start) => ({ isAbsolute: start.isAbsolute, steps: start.steps.concat(steps) }));
}

/** The argument, if the expression calls this standard function with one. */
function argumentOf(expression: Expression, local: string, text: ExpressionText): Expression | undefined {
  if (expression.kind !== "call" || expression.name.local !== local || expression.args.length !== 1) return undefined;
  return functionNamespace(expression.name, text) === FUNCTIONS_NAMESPACE ? expression.args[0] : undefined;
}

function whenEmpty(
  nodes: Expression | undefined,
  verdict: boolean | undefined,
  text: ExpressionText,
): VerdictIfAbsent | undefined {
  const paths = nodes && pathsOf(nodes, text);
  return paths === undefined || verdict === undefined ? undefined : { paths, verdict };
}

/** Undefined if the test does not have a form that absent nodes settle. */
export function verdictIfAbsent(test: Expression, text: ExpressionText): VerdictIfAbsent | undefined {
  switch (test.kind) {
    case "group":
      return verdictIfAbsent(test.operand, text);
    case "or":
    case "and": {
      // Only the first operand is sure to be evaluated.
      const first = verdictIfAbsent(test.operands[0], text);
      return first?.verdict === (test.kind === "or") ? first : undefined;
    }
    case "binary": {
      const { operator, left, right } = test;
      if (right.kind !== "literal" || typeof right.value !== "number") return undefined;
      return whenEmpty(argumentOf(left, "count", text), COMPARE_WITH_ZERO[operator]?.(right.value), text);
    }
    case "call": {
      const negated = argumentOf(test, "not", text);
      const inner = negated && verdictIfAbsent(negated, text);
      if (inner !== undefined) return { paths: inner.paths, verdict: !inner.verdict };
      return (
        whenEmpty(argumentOf(test, "exists", text), false, text) ??
        whenEmpty(argumentOf(test, "empty", text), true, text)
      );
    }
    default:
      return whenEmpty(test, false, text);
  }
}

function selectsAny(tree: Tree, origin: number, steps: readonly NameStep[], index: number): boolean {
  if (index === steps.length) return true;
  const { axis, mask, code } = steps[index];
  for (let at = axis.first(tree, origin, mask, code); at >= 0; at = axis.next(tree, origin, mask, code, at)) {
    if (selectsAny(tree, at, steps, index + 1)) return true;
  }
  return false;
}

/** Usually the name that a path ends in is nowhere in the document, and then there is no need to search. */
function mayEndIn(tree: Tree, steps: readonly NameStep[]): boolean {
  const last = steps[steps.length - 1];
  return last?.mask !== ALL_BITS || tree.firstNamed(last.code) >= 0;
}

/** `context` is a node of a document. */
export function areAbsent({ paths }: VerdictIfAbsent, tree: Tree, context: number): boolean {
  for (let i = 0; i < paths.length; i++) {
    const { isAbsolute, steps } = paths[i];
    if (mayEndIn(tree, steps) && selectsAny(tree, isAbsolute ? 0 : context, steps, 0)) return false;
  }
  return true;
}
