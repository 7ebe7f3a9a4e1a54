/**
 * Patterns in the intermediate form. A pattern is read backwards: from the node, each step leads to the nodes that
 * it could have been taken from, and the node matches if any is left at the end.
 */
import type { TreeNode } from "../../tree/node.ts";
import { NodeKind } from "../../tree/tree.ts";
import { isPositional } from "../../xpath/ir/analysis/typing.ts";
import * as build from "../../xpath/ir/build.ts";
import type { Expression } from "../../xpath/ir/expression.ts";
import { operation } from "../../xpath/ir/library-function.ts";
import { BOOLEAN_VALUE, EMPTY, EXISTS, HEAD, NOT, PREDICATE_HOLDS } from "../../xpath/ir/operators.ts";
import { type PathBinder, resolveNodeTest } from "../../xpath/ir/path-binder.ts";
import { type Focus, focusOn } from "../../xpath/ir/static-context.ts";
import { isNumeric } from "../../xpath/runtime/atomic-values.ts";
import { isChild } from "../../xpath/runtime/axes.ts";
import { requiredType } from "../../xpath/runtime/conversion.ts";
import type { DynamicContext } from "../../xpath/runtime/dynamic-context.ts";
import { includesNode, type NodeSet } from "../../xpath/runtime/node-sets.ts";
import { firstOf, lengthOf, type Sequence } from "../../xpath/runtime/sequences.ts";
import type * as syntax from "../../xpath/syntax/ast.ts";
import type { HasSpan } from "../../xpath/syntax/expression-text.ts";
import { principalKind } from "../../xpath/syntax/parser.ts";
import { ANY_NODE, many, type NodeType, nodeOfKind, one } from "../../xpath/types/sequence-types.ts";
import {
  type Alternative,
  isPredicatePattern,
  isTestEnough,
  ROOTING_FUNCTIONS,
  startingAtSelf,
} from "../read/patterns.ts";
import { placeAmongSiblings } from "../runtime/siblings.ts";

const CANNOT_FAIL = { cannotFail: true };

const IS_AMONG = operation(
  "is-among($node as node(), $nodes as node()*) as xs:boolean",
  (node: TreeNode, nodes: NodeSet) => includesNode(nodes, node),
  CANNOT_FAIL,
);
const IS_CHILD_OR_TOP = operation(
  "is-child-or-top($node as node()) as xs:boolean",
  ({ tree, index, kind }: TreeNode) =>
    isChild(tree, index) || (kind !== NodeKind.Root && kind !== NodeKind.Attribute && kind !== NodeKind.Namespace),
  CANNOT_FAIL,
);
const IS_NUMBER = operation(
  "is-number($value as item()*) as xs:boolean",
  (value: Sequence) => lengthOf(value) === 1 && isNumeric(firstOf(value)),
  CANNOT_FAIL,
);
const SIBLING_PLACE = operation(
  "sibling-place($node as node(), $test as item(), $part as xs:string) as xs:integer",
  (context: DynamicContext, node: TreeNode, test: NodeType, part: "position" | "size") =>
    placeAmongSiblings(context, node, test)[part],
  { usesContext: true, cannotFail: true },
);

const NODES = requiredType(many(ANY_NODE), "what a pattern selects");

const INVERSE_AXES: Readonly<Partial<Record<syntax.Axis, syntax.Axis>>> = {
  child: "parent",
  attribute: "parent",
  namespace: "parent",
  self: "self",
  descendant: "ancestor",
  "descendant-or-self": "ancestor-or-self",
};

/** Makes a condition of a predicate's value, and decides what an error in it does. */
export type Guard = (site: HasSpan, condition: Expression, focus: Focus) => Expression;

const UNGUARDED: Guard = (_site, condition) => condition;

export class PatternBinder {
  constructor(
    private readonly binder: PathBinder,
    private readonly site: HasSpan,
    private readonly guard = UNGUARDED,
  ) {}

  /** Whether the context item matches one of `alternatives`. */
  matchesAny(alternatives: readonly Alternative[]): Expression {
    const operands = alternatives.map(({ root }) => this.matches(root));
    return operands.length === 1 ? operands[0] : build.make(this.site, { kind: "or", operands });
  }

  private matches(root: syntax.Expression): Expression {
    const { binder, site } = this;
    const item = build.contextItem(site, binder.focus);
    if (isPredicatePattern(root))
      return build.callWith(site, EXISTS, [this.withPredicates(item, root.kind === "filter" ? root.predicates : [])]);
    const isNode = (focus: Focus): Expression =>
      build.make(site, { kind: "instance-of", target: one(ANY_NODE), operands: [build.contextItem(site, focus)] });
    const node = item.type.item.kind === "node" ? item : build.check(build.filter(site, item, isNode), NODES);
    return build.callWith(site, EXISTS, [this.origins(root, node, true) ?? this.selectedFromAnywhere(root, node)]);
  }

  /**
   * The nodes from which `expression` selects one of `nodes`. If it `isFirst` in its pattern they are not needed, and
   * the result only has to be empty or not. Undefined if the expression cannot be read backwards.
   */
  private origins(expression: syntax.Expression, nodes: Expression, isFirst: boolean): Expression | undefined {
    const { site } = this;
    switch (expression.kind) {
      case "context":
        return nodes;
      case "group":
        return this.origins(expression.operand, nodes, isFirst);
      case "union": {
        const node = build.contextItem(site, focusOn(nodes.type.item));
        const branches = expression.operands.map((operand) => this.origins(operand, node, isFirst));
        return branches.every((branch) => branch !== undefined)
          ? build.simpleMap(site, nodes, () => build.sequence(site, branches))
          : undefined;
      }
      case "focus": {
        const inner = expression.operator === "/" ? this.origins(expression.right, nodes, false) : undefined;
        return inner && this.origins(expression.left, inner, isFirst);
      }
      case "filter":
        if (expression.predicates.some((predicate) => this.countsPositions(predicate, ANY_NODE)))
          return this.anchored(expression, nodes, isFirst);
        return this.origins(expression.base, this.withPredicates(nodes, expression.predicates), isFirst);
      case "path":
        return this.pathOrigins(expression, nodes, isFirst);
      case "operator": {
        const passing = this.setOrigins(expression, nodes);
        return isFirst ? passing : passing && this.along(passing, "parent", ANY_NODE);
      }
      default:
        return this.anchored(expression, nodes, isFirst);
    }
  }

  /** `a intersect b` and `a except b` can be tested side by side where both are steps from the same parent. */
  private setOrigins(
    { operator, left, right }: syntax.Expression31<"operator">,
    nodes: Expression,
  ): Expression | undefined {
    const isOneStep = (part: syntax.Expression): boolean => {
      if (part.kind === "group") return isOneStep(part.operand);
      if (part.kind === "union") return part.operands.every(isOneStep);
      if (part.kind === "operator") return isOneStep(part.left) && isOneStep(part.right);
      return (
        part.kind === "path" &&
        part.from === "context" &&
        part.steps.length === 1 &&
        INVERSE_AXES[part.steps[0].axis] === "parent"
      );
    };
    if ((operator !== "intersect" && operator !== "except") || !isOneStep(left) || !isOneStep(right)) return undefined;
    return build.filter(this.site, nodes, (focus) => {
      const inner = new PatternBinder(this.binder.withFocus(focus), this.site, this.guard);
      const [first, second] = [inner.matches(left), inner.matches(right)];
      return build.choose(
        this.site,
        first,
        operator === "except" ? build.callWith(this.site, NOT, [second]) : second,
        build.literal(this.site, false),
      );
    });
  }

  /** A variable or a call such as `key()` selects its nodes wherever in the tree it is evaluated. */
  private anchored(expression: syntax.Expression, nodes: Expression, isFirst: boolean): Expression | undefined {
    const base = expression.kind === "filter" ? expression.base : expression;
    if (
      !isFirst ||
      (base.kind !== "variable" && (base.kind !== "call" || !ROOTING_FUNCTIONS.includes(base.name.local)))
    )
      return undefined;
    return this.among(nodes, (focus) => this.binder.withFocus(focus).bind(expression));
  }

  private among(nodes: Expression, selection: (focus: Focus) => Expression): Expression {
    const { site } = this;
    return build.filter(site, nodes, (focus) => {
      const selected = build.documentOrder(build.check(selection(focus), NODES));
      return this.guard(site, build.callWith(site, IS_AMONG, [build.contextItem(site, focus), selected]), focus);
    });
  }

  /** The definition itself: the node is in `root(.)//(expression)`, whose first step may also select a parentless top. */
  private selectedFromAnywhere(expression: syntax.Expression, node: Expression): Expression {
    const { site } = this;
    return this.among(node, (focus) => {
      const everyNode = build.step(site, build.topOfTree(site, focus), "descendant-or-self", ANY_NODE);
      const selected = build.simpleMap(site, everyNode, (inner) => this.binder.withFocus(inner).bind(expression));
      const fromTop = startingAtSelf(expression);
      if (fromTop === undefined) return selected;
      const parentlessTop = build.filter(site, build.topOfTree(site, focus), (top) =>
        build.callWith(site, IS_CHILD_OR_TOP, [build.contextItem(site, top)]),
      );
      const selectedFromTop = build.simpleMap(site, parentlessTop, (top) => this.binder.withFocus(top).bind(fromTop));
      return build.sequence(site, [selected, selectedFromTop]);
    });
  }

  private pathOrigins({ from, steps }: syntax.Path, start: Expression, isFirst: boolean): Expression | undefined {
    const { site } = this;
    if (steps.some(({ axis }) => !(axis in INVERSE_AXES)) || (from === "root" && !isFirst)) return undefined;
    let nodes = start;
    for (const [i, step] of [...steps.entries()].reverse()) {
      const inverse = INVERSE_AXES[step.axis] as syntax.Axis;
      const isLeftmost = i === 0 && from === "context" && isFirst;
      const isPlainAxis = inverse === "parent" || inverse === "self";
      if (!isPlainAxis && step.predicates.some((predicate) => this.countsPositions(predicate, ANY_NODE)))
        return undefined;
      if (!step.isDoubleSlash) nodes = this.passingStep(step, nodes);
      if (isLeftmost && step.axis !== "descendant") break;
      // Of the nodes that match the steps after a "//", the nearest is as good as any, so the others are not tried.
      if (
        step.isDoubleSlash &&
        nodes.type.allowsMany &&
        steps.slice(i + 1).every((later) => later.isDoubleSlash || later.axis === "child")
      )
        nodes = build.callWith(site, HEAD, [nodes]);
      nodes = this.along(nodes, inverse, ANY_NODE);
    }
    if (from === "root") return this.along(nodes, "self", nodeOfKind(NodeKind.Root));
    return from === "context" ? nodes : this.origins(from, nodes, isFirst);
  }

  private along(nodes: Expression, axis: syntax.Axis, test: NodeType): Expression {
    const { site } = this;
    return build.simpleMap(site, nodes, (focus) => build.step(site, build.contextItem(site, focus), axis, test));
  }

  /** Those of `nodes` that a step would select from some node. */
  private passingStep(step: syntax.Step, nodes: Expression): Expression {
    const { site } = this;
    const { axis, predicates } = step;
    const test = resolveNodeTest(step.test, this.binder.text);
    let passing = this.along(nodes, "self", test);
    if (axis === "attribute" || axis === "namespace") {
      if (!isTestEnough(axis, test)) passing = this.along(passing, "self", nodeOfKind(principalKind(axis)));
    } else if (axis !== "self" && axis !== "descendant-or-self" && !isTestEnough(axis, test)) {
      passing = build.filter(site, passing, (focus) =>
        build.callWith(site, IS_CHILD_OR_TOP, [build.contextItem(site, focus)]),
      );
    }
    if (axis === "self") return this.withPredicates(passing, predicates);
    for (const [i, predicate] of predicates.entries())
      passing = build.filter(site, passing, (focus) => this.holdsInStep(step, test, i, predicate, focus));
    return passing;
  }

  /** Each item is tested on its own, at position 1. */
  private withPredicates(items: Expression, predicates: readonly syntax.Expression[]): Expression {
    const alone = build.literal(this.site, 1);
    let passing = items;
    for (const predicate of predicates)
      passing = build.filter(this.site, passing, (focus) => this.holds(predicate, focus, alone, alone));
    return passing;
  }

  private countsPositions(predicate: syntax.Expression, test: NodeType): boolean {
    return isPositional(this.binder.withFocus(focusOn(test)).bindPredicate(predicate));
  }

  /** The position and size are worked out only if the predicate turns out to need them. */
  private holds(
    predicate: syntax.Expression,
    focus: Focus,
    positionValue: Expression,
    sizeValue: Expression,
  ): Expression {
    const site = this.binder.siteOf(predicate);
    const verdict = build.letIn("position", positionValue, (position) =>
      build.letIn("size", sizeValue, (size) => {
        const value = this.binder.withFocus({ ...focus, position, size }).bindPredicate(predicate);
        if (!isPositional(value)) return value;
        return build.letIn("value", value, (held) =>
          build.choose(
            site,
            build.callWith(site, IS_NUMBER, [held]),
            build.callWith(site, PREDICATE_HOLDS, [held, position]),
            build.callWith(site, BOOLEAN_VALUE, [held]),
          ),
        );
      }),
    );
    return this.guard(this.site, verdict, focus);
  }

  private holdsInStep(
    step: syntax.Step,
    test: NodeType,
    index: number,
    predicate: syntax.Expression,
    focus: Focus,
  ): Expression {
    const { site } = this;
    const node = build.contextItem(site, focus);
    if (index === 0 && step.axis === "child") {
      const [position, size] = ["position", "size"].map((part) =>
        build.callWith(site, SIBLING_PLACE, [node, build.opaque(site, test), build.literal(site, part)]),
      );
      return this.holds(predicate, focus, position, size);
    }
    // The siblings that count are those that pass the predicates before this one.
    const earlier = { ...step, predicates: step.predicates.slice(0, index) };
    const counted = (axis: syntax.Axis, origin: Expression): Expression =>
      this.passingStep(earlier, build.step(site, origin, axis, test));
    const isFirstOrLast = step.axis === "child" && (isLiteralOne(predicate) || isCallOfLast(predicate));
    if (isFirstOrLast)
      return build.callWith(site, EMPTY, [
        counted(isLiteralOne(predicate) ? "preceding-sibling" : "following-sibling", node),
      ]);
    if (!this.countsPositions(predicate, test))
      return this.holds(predicate, focus, build.literal(site, 1), build.literal(site, 1));
    const siblings = build.simpleMap(site, build.step(site, node, "parent", ANY_NODE), (parent) =>
      counted(step.axis, build.contextItem(site, parent)),
    );
    return build.letIn("siblings", siblings, (all) => {
      const [position, size] = ["position", "size"].map((part) =>
        build.callWith(site, PLACE_AMONG, [node, all, build.literal(site, part)]),
      );
      return this.holds(predicate, focus, position, size);
    });
  }
}

const PLACE_AMONG = operation(
  "place-among($node as node(), $siblings as node()*, $part as xs:string) as xs:integer",
  (node: TreeNode, siblings: NodeSet, part: string) =>
    Math.max(1, part === "size" ? siblings.length : siblings.findIndex((other) => other.is(node)) + 1),
  CANNOT_FAIL,
);

function isLiteralOne(predicate: syntax.Expression): boolean {
  return predicate.kind === "literal" && predicate.value === 1 && (predicate.exact ?? 1n) === 1n;
}

function isCallOfLast(predicate: syntax.Expression): boolean {
  return predicate.kind === "call" && predicate.name.text === "last";
}
