/**
 * The contexts of rules in the later bindings. A generated rule set has thousands, which are long paths that repeat a
 * few predicates. So names are compared without code, and one procedure serves all the predicates that read alike.
 */
import { Fault } from "../../diagnostics/finding.ts";
import { TreeNode } from "../../tree/node.ts";
import { isPositional } from "../../xpath/ir/analysis/typing.ts";
import { checkNames } from "../../xpath/ir/check-names.ts";
import { focusOn } from "../../xpath/ir/static-context.ts";
import type { Expression, Range } from "../../xpath/syntax/ast.ts";
import type { ExpressionText } from "../../xpath/syntax/expression-text.ts";
import { Parser31 } from "../../xpath/syntax/parser31.ts";
import { ANY_NODE } from "../../xpath/types/sequence-types.ts";
import { detachedScope } from "../../xslt/ir/declarations.ts";
import { callsCurrent, type XsltContext } from "../../xslt/ir/scope.ts";
import type { StylesheetLinker } from "../../xslt/linker.ts";
import type { ParsedExpression } from "../../xslt/read/parsed-expression.ts";
import { type Alternative, asPattern, hasAncestry, type Pattern } from "../../xslt/read/patterns.ts";
import type { AtNode, NodePattern } from "./model.ts";

const ANY_CODE = { mask: 0, code: 0 };

/** A shorter path is parsed faster than it is looked up. */
const SHORTEST_SHARED_PATH = 20;

/** One for each alternative of a pattern. */
type Ancestries = readonly Alternative["ancestry"][];

/** By the prefixes in scope, and then by text. */
type ByText<T> = Map<object, Map<string, T>>;

function tableFor<T>(tables: ByText<T>, { namespaces }: ExpressionText): Map<string, T> {
  const table = tables.get(namespaces) ?? new Map<string, T>();
  tables.set(namespaces, table);
  return table;
}

function ancestriesOf(parsed: ParsedExpression): Ancestries {
  return asPattern(parsed).alternatives.map(({ ancestry }) => ancestry);
}

interface StepPredicate {
  /** How many steps it is from the end of its path. */
  readonly levelsUp: number;
  readonly holds: AtNode<boolean>;
}

function allHold(predicates: readonly StepPredicate[]): AtNode<boolean> {
  return (run, node) => {
    const { tree } = node;
    for (let i = 0; i < predicates.length; i++) {
      const { levelsUp, holds } = predicates[i];
      let at = node.index;
      for (let level = 0; level < levelsUp; level++) at = tree.parents[at];
      if (!holds(run, levelsUp === 0 ? node : new TreeNode(tree, at))) return false;
    }
    return true;
  };
}

/** Compiles the contexts that have one static context. */
export class RuleContexts {
  /** Undefined for a predicate that may count positions. */
  private readonly predicates: ByText<AtNode<boolean> | undefined> = new Map();
  /** Undefined for a part that is not a sound path. */
  private readonly parts: ByText<Ancestries | undefined> = new Map();

  constructor(
    private readonly linker: StylesheetLinker,
    private readonly context: XsltContext,
  ) {}

  /** Few contexts are ever tried on a document, so the syntax tree is dropped and made again for those. */
  read(text: ExpressionText): NodePattern {
    const ancestries = this.ancestriesByParts(text) ?? ancestriesOf(this.checked(text));
    return { tests: ancestries.map(([own = ANY_CODE]) => own), matches: this.matcherFor(text, ancestries) };
  }

  private checked(text: ExpressionText): ParsedExpression {
    const parsed = this.parse(text);
    checkNames(parsed.syntax, text, this.context);
    return parsed;
  }

  /**
   * Many contexts are one path with another last predicate. If the path and the predicate are each sound, so is the
   * whole, and neither has to be parsed again. Undefined if the context has to be read whole.
   */
  private ancestriesByParts(whole: ExpressionText): Ancestries | undefined {
    const { text } = whole;
    const bracket = text.lastIndexOf("[");
    if (bracket < SHORTEST_SHARED_PATH || !text.endsWith("]")) return undefined;
    const isSound = this.readPart(whole, `*${text.slice(bracket)}`) !== undefined;
    return isSound ? this.readPart(whole, text.slice(0, bracket)) : undefined;
  }

  private readPart(whole: ExpressionText, text: string): Ancestries | undefined {
    const known = tableFor(this.parts, whole);
    if (known.has(text)) return known.get(text);
    known.set(text, undefined);
    try {
      const parsed = this.checked({ ...whole, text });
      const { root } = parsed.syntax;
      if (root.kind === "path" && root.steps.length > 0) known.set(text, ancestriesOf(parsed));
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
    }
    return known.get(text);
  }

  private parse(text: ExpressionText): ParsedExpression {
    return { syntax: new Parser31(text, this.context.limits).parse(), text };
  }

  private matcherFor(text: ExpressionText, ancestries: Ancestries): AtNode<boolean> {
    let pattern: Pattern | undefined;
    const branches: AtNode<boolean>[] = [];
    return (run, node) => {
      for (let i = 0; i < ancestries.length; i++) {
        if (!hasAncestry(node.tree, node.index, ancestries[i])) continue;
        pattern ??= asPattern(this.parse(text));
        branches[i] ??= this.compile(pattern, pattern.alternatives[i]);
        if (branches[i](run, node)) return true;
      }
      return false;
    };
  }

  /** The result is asked only about nodes that have the alternative's ancestry. */
  private compile(pattern: Pattern, alternative: Alternative): AtNode<boolean> {
    const { root, needsOnlyPredicates } = alternative;
    if (root.kind !== "path" || !needsOnlyPredicates || callsCurrent(pattern))
      return this.compileWhole(pattern, alternative);
    const predicates: StepPredicate[] = [];
    for (const [levelsUp, step] of root.steps.toReversed().entries()) {
      for (const predicate of step.predicates) {
        const holds = this.sharedPredicate(pattern, predicate);
        if (holds === undefined) return this.compileWhole(pattern, alternative);
        predicates.push({ levelsUp, holds });
      }
    }
    return allHold(predicates);
  }

  private compileWhole(pattern: Pattern, alternative: Alternative): AtNode<boolean> {
    const [matcher] = this.linker.matchers({ ...pattern, alternatives: [alternative] }, undefined, () => this.context);
    return (run, node) => matcher.matches(run, node);
  }

  private sharedPredicate(pattern: Pattern, predicate: Expression): AtNode<boolean> | undefined {
    const { text, syntax } = pattern;
    const isInside = ({ start }: Range): boolean => start >= predicate.start && start < predicate.end;
    // A function such as doc() may use the base URI.
    const baseUri = syntax.functions.some(({ name }) => isInside(name)) ? text.baseUri : "";
    const key = `${baseUri} ${text.text.slice(predicate.start, predicate.end)}`;
    const known = tableFor(this.predicates, text);
    if (!known.has(key)) known.set(key, this.compilePredicate(pattern, predicate));
    return known.get(key);
  }

  private compilePredicate({ syntax, text }: Pattern, predicate: Expression): AtNode<boolean> | undefined {
    const binder = detachedScope(this.context, text, focusOn(ANY_NODE)).binder({ syntax, text }, undefined);
    if (isPositional(binder.bind(predicate))) return undefined;
    const { start, end } = predicate;
    const root: Expression = {
      kind: "filter",
      base: { kind: "context", start, end },
      predicates: [predicate],
      start,
      end,
    };
    const alone = asPattern({ syntax: { ...syntax, root }, text });
    return this.compileWhole(alone, { ...alone.alternatives[0], itemType: ANY_NODE });
  }
}
