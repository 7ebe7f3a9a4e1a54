/** Turns paths and predicates into the intermediate form. Every version of XPath has the same ones. */
import { NodeKind } from "../../tree/tree.ts";
import { AXES } from "../runtime/axes.ts";
import { isDecidedByCode } from "../runtime/code-tests.ts";
import type * as syntax from "../syntax/ast.ts";
import { type ExpressionText, type HasSpan, namespaceOf, Site } from "../syntax/expression-text.ts";
import type { NodeType } from "../types/sequence-types.ts";
import * as build from "./build.ts";
import type { Expression } from "./expression.ts";
import type { Focus } from "./static-context.ts";

export function resolveNodeTest({ kind, name, type }: syntax.NodeTest, text: ExpressionText): NodeType {
  if (type !== undefined) return type;
  if (name === undefined) return { kind: "node", node: kind };
  if (kind === NodeKind.Instruction) return { kind: "node", node: kind, uri: "", local: name.local };
  const isDefaulted = name.text === name.local && kind === NodeKind.Element;
  const uri = isDefaulted ? (text.defaultUri ?? "") : namespaceOf(name, text);
  return { kind: "node", node: kind, uri, local: name.local === "*" ? undefined : name.local };
}

export abstract class PathBinder {
  constructor(
    readonly text: ExpressionText,
    readonly focus: Focus,
  ) {}

  abstract withFocus(focus: Focus): PathBinder;
  abstract bind(expression: syntax.Expression): Expression;
  /** What comes before a "/", which must be nodes. */
  protected abstract bindOrigins(expression: syntax.Expression): Expression;
  /** Where a path that begins with "/" starts. */
  protected abstract bindRoot(site: HasSpan): Expression;

  siteOf(range: syntax.Range): HasSpan {
    return new Site(this.text, range);
  }

  bindPredicate(predicate: syntax.Expression): Expression {
    return this.bind(predicate);
  }

  bindPredicates(input: Expression, predicates: readonly syntax.Expression[]): Expression {
    let filtered = input;
    for (const predicate of predicates) {
      filtered = build.filter(this.siteOf(predicate), filtered, (focus) =>
        this.withFocus(focus).bindPredicate(predicate),
      );
    }
    return filtered;
  }

  protected bindPath(site: HasSpan, from: syntax.Path["from"], steps: readonly syntax.Step[]): Expression {
    let path: Expression | undefined;
    if (from === "root") path = this.bindRoot(site);
    else if (from !== "context") path = this.bindOrigins(from);
    for (let i = 0; i < steps.length; i++) {
      const first = steps[i];
      let bindNext = (binder: PathBinder): Expression => binder.bindStep(first);
      // `a//b` is read as `a/(descendant-or-self::node()/b)`, so that a rewrite sees the two steps together.
      if (first.isDoubleSlash && i + 1 < steps.length) {
        const second = steps[++i];
        bindNext = (binder) => binder.fromEach(site, binder.bindStep(first), (inner) => inner.bindStep(second));
      } else {
        const tests = this.childPathAt(steps, i);
        if (tests.length > 1) {
          const range = { start: first.start, end: steps[i + tests.length - 1].end };
          i += tests.length - 1;
          bindNext = (binder) => binder.bindChildPath(this.siteOf(range), tests);
        }
      }
      path = path === undefined ? bindNext(this) : this.fromEach(site, path, bindNext);
    }
    return path ?? build.contextItem(site, this.focus);
  }

  /** The tests of the steps from `start` on that can be one child path. */
  private childPathAt(steps: readonly syntax.Step[], start: number): NodeType[] {
    const tests: NodeType[] = [];
    for (let i = start; i < steps.length && steps.length - start > 1; i++) {
      const { axis, test, predicates } = steps[i];
      const isAttribute = test.kind === NodeKind.Attribute;
      if (predicates.length > 0 || axis !== (isAttribute ? "attribute" : "child")) break;
      const type = resolveNodeTest(test, this.text);
      if (!isDecidedByCode(type)) break;
      tests.push(type);
    }
    return tests;
  }

  private bindChildPath(site: HasSpan, tests: readonly NodeType[]): Expression {
    return build.make(site, { kind: "child-path", tests, operands: [build.contextNode(site, this.focus)] });
  }

  /** A step from the context node, with its nodes in document order. */
  private bindStep(step: syntax.Step): Expression {
    const site = this.siteOf(step);
    const origin = build.contextNode(site, this.focus);
    const nodes = build.step(site, origin, step.axis, resolveNodeTest(step.test, this.text));
    const filtered = this.bindPredicates(nodes, step.predicates);
    return AXES[step.axis].isReverse ? build.documentOrder(filtered) : filtered;
  }

  /** `nodes/step` */
  private fromEach(site: HasSpan, nodes: Expression, step: (binder: PathBinder) => Expression): Expression {
    return build.documentOrder(build.simpleMap(site, nodes, (focus) => step(this.withFocus(focus))));
  }
}
