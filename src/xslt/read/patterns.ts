/** Patterns (XSLT 3.0, 5.5): which expressions are patterns, their default priorities, and the names that they can match. */
import { CompileFault } from "../../diagnostics/finding.ts";
import { NodeKind, type Tree } from "../../tree/tree.ts";
import { resolveNodeTest } from "../../xpath/ir/path-binder.ts";
import { type CodeTest, codeTestFor } from "../../xpath/runtime/code-tests.ts";
import type { Expression, Range } from "../../xpath/syntax/ast.ts";
import { type ExpressionText, Site } from "../../xpath/syntax/expression-text.ts";
import type { SyntaxCache } from "../../xpath/syntax/syntax-cache.ts";
import { ANY_ITEM, ANY_NODE, type ItemType, type NodeType, nodeOfKind } from "../../xpath/types/sequence-types.ts";
import type { ParsedExpression } from "./parsed-expression.ts";

/** One branch of a union. */
export interface Alternative {
  readonly root: Expression;
  readonly priority: number;
  /** The type of the items that it can match. */
  readonly itemType: ItemType;
  /** A node can match only if it passes the first test, its parent the second, and so on. */
  readonly ancestry: readonly CodeTest[];
  /** Whether it starts with `//`, so that the node must also be in a document. */
  readonly needsDocument?: boolean;
  /** Whether every such node does match, so that the pattern needs no code. */
  readonly isDecided: boolean;
  /** Whether every such node matches if it and its ancestors pass the predicates of their steps. */
  readonly needsOnlyPredicates?: boolean;
}

export interface Pattern extends ParsedExpression {
  readonly alternatives: readonly Alternative[];
}

const PATTERN_AXES = ["child", "descendant", "attribute", "self", "descendant-or-self", "namespace"];
export const ROOTING_FUNCTIONS = ["doc", "id", "element-with-id", "key", "root"];

/** Whether it is `.`, with any predicates. */
export function isPredicatePattern(expression: Expression): boolean {
  return expression.kind === "context" || (expression.kind === "filter" && expression.base.kind === "context");
}

/** The first part of an expression that a pattern cannot have. `isFirst` says whether a path may start with it. */
function strayPart(expression: Expression, isFirst: boolean, isInStep = false): Range | undefined {
  const within = (...parts: Expression[]): Range | undefined =>
    parts.map((part) => strayPart(part, true, isInStep)).find(Boolean);
  switch (expression.kind) {
    case "union":
      return within(...expression.operands);
    case "operator":
      return /^(intersect|except)$/.test(expression.operator) ? within(expression.left, expression.right) : expression;
    case "group":
      return within(expression.operand);
    case "filter":
      return strayPart(expression.base, isFirst, isInStep);
    case "path": {
      const { from, steps } = expression;
      return (
        (typeof from === "string" ? undefined : within(from)) ?? steps.find(({ axis }) => !PATTERN_AXES.includes(axis))
      );
    }
    case "focus":
      return expression.operator === "/"
        ? (within(expression.left) ?? strayPart(expression.right, false, true))
        : expression;
    case "context":
      // Saxon allows "." after a "/", as in `a/(.//b)`, and generated stylesheets use that.
      return isInStep ? undefined : expression;
    case "variable":
      return isFirst ? undefined : expression;
    case "call": {
      if (!isFirst || !ROOTING_FUNCTIONS.includes(expression.name.local)) return expression;
      if (expression.name.local === "root") return expression.args[0];
      return expression.args.find(({ kind }) => kind !== "literal" && kind !== "variable");
    }
    default:
      return expression;
  }
}

function priorityOfTest({ uri, local, element, namesAnnotation }: NodeType): number {
  if (element !== undefined) return priorityOfTest(element);
  if (namesAnnotation) return local === undefined ? 0 : 0.25;
  if (uri !== undefined && local !== undefined) return 0;
  return uri === undefined && local === undefined ? -0.5 : -0.25;
}

/** Whether every node that passes a step's test can be on its axis. */
export function isTestEnough(axis: string, { node }: NodeType): boolean {
  if (axis === "attribute") return node === NodeKind.Attribute;
  if (axis === "namespace") return node === NodeKind.Namespace;
  return node !== undefined && node !== NodeKind.Attribute && node !== NodeKind.Namespace;
}

export function readAlternative(root: Expression, text: ExpressionText): Alternative {
  if (isPredicatePattern(root))
    return {
      root,
      priority: root.kind === "context" ? -1 : 1,
      itemType: ANY_ITEM,
      ancestry: [],
      isDecided: root.kind === "context",
    };
  if (root.kind !== "path") return { root, priority: 0.5, itemType: ANY_NODE, ancestry: [], isDecided: false };
  const { from, steps } = root;
  const ancestry: CodeTest[] = [];
  let isDecided = typeof from === "string";
  const needsDocument = from === "root" && steps.length > 1 && steps[0].isDoubleSlash;
  const first = needsDocument ? 1 : 0;
  let next = steps.length - 1;
  for (; next >= first; next--) {
    const { axis, test } = steps[next];
    const type = resolveNodeTest(test, text);
    const codeTest = codeTestFor(type);
    ancestry.push(codeTest);
    isDecided &&= codeTest.isEnough && isTestEnough(axis, type);
    if (type.node === NodeKind.Root && (next > 0 || from !== "context")) isDecided = false;
    if (axis !== "child" && axis !== "attribute") break;
  }
  if (next < 0 && from === "root") ancestry.push(codeTestFor(nodeOfKind(NodeKind.Root)));
  const last = steps.at(-1);
  if (last === undefined) return { root, priority: -0.5, itemType: nodeOfKind(NodeKind.Root), ancestry, isDecided };
  const itemType = resolveNodeTest(last.test, text);
  const isOneTest = from === "context" && steps.length === 1 && last.predicates.length === 0;
  const priority = isOneTest ? priorityOfTest(itemType) : 0.5;
  const needsOnlyPredicates = isDecided && next < first;
  const hasPredicates = steps.some(({ predicates }) => predicates.length > 0);
  isDecided = needsOnlyPredicates && !hasPredicates;
  return { root, priority, itemType, ancestry, needsDocument, needsOnlyPredicates, isDecided };
}

function branchesOf(expression: Expression): Expression[] {
  if (expression.kind === "group") return branchesOf(expression.operand);
  return expression.kind === "union" ? expression.operands.flatMap(branchesOf) : [expression];
}

/** Takes any expression for a pattern, which then matches the nodes that it selects from some node of the tree. */
export function asPattern({ syntax, text }: ParsedExpression): Pattern {
  return { syntax, text, alternatives: branchesOf(syntax.root).map((root) => readAlternative(root, text)) };
}

export function readPattern(text: ExpressionText, syntaxes: SyntaxCache): Pattern {
  try {
    const syntax = syntaxes.parse(text);
    const stray = isPredicatePattern(syntax.root) ? undefined : strayPart(syntax.root, true);
    if (stray === undefined) return asPattern({ syntax, text });
    const help = "a pattern has only downward steps; move any other test into a predicate";
    throw new Site(text, stray).staticFault({
      code: "xpath/not-a-pattern",
      message: "a pattern cannot hold this",
      help,
      rule: "XTSE0340",
    });
  } catch (error) {
    if (!(error instanceof CompileFault) || error.findings[0].rule !== "XPST0003") throw error;
    throw new CompileFault({ ...error.findings[0], rule: "XTSE0340" });
  }
}

/** Whether a node and its ancestors have the names that an alternative asks for. */
export function hasAncestry(tree: Tree, index: number, ancestry: readonly CodeTest[]): boolean {
  let at = index;
  for (let i = 0; i < ancestry.length; i++, at = tree.parents[at]) {
    if (at < 0 || (tree.codes[at] & ancestry[i].mask) !== ancestry[i].code) return false;
  }
  return true;
}

/** The same pattern with `self::` for the `child::` of its first step. Undefined if it starts in another way. */
export function startingAtSelf(pattern: Expression): Expression | undefined {
  switch (pattern.kind) {
    case "path": {
      const { from, steps } = pattern;
      if (from === "root") return undefined;
      if (from === "context")
        return steps[0].axis === "child"
          ? { ...pattern, steps: [{ ...steps[0], axis: "self" }, ...steps.slice(1)] }
          : undefined;
      const start = startingAtSelf(from);
      return start && { ...pattern, from: start };
    }
    case "group": {
      const operand = startingAtSelf(pattern.operand);
      return operand && { ...pattern, operand };
    }
    case "filter": {
      const base = startingAtSelf(pattern.base);
      return base && { ...pattern, base };
    }
    case "focus": {
      const left = startingAtSelf(pattern.left);
      return left && { ...pattern, left };
    }
    case "union": {
      const operands = pattern.operands.flatMap((operand) => startingAtSelf(operand) ?? []);
      return operands.length > 1 ? { ...pattern, operands } : operands[0];
    }
    default:
      return undefined;
  }
}
