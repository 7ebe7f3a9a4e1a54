/** Template rules, indexed by the kind and name of the nodes that they can match. */
import type { TreeNode } from "../../tree/node.ts";
import { NodeCode, NodeKind } from "../../tree/tree.ts";
import type { ExpressionText } from "../../xpath/syntax/expression-text.ts";
import { AXES } from "../../xpath/v1/axes.ts";
import type { Matcher, PathPattern } from "../../xpath/v1/patterns.ts";
import type { NodeTask } from "./generate/scope.ts";
import type { Run } from "./run/run.ts";
import { type Frame, Template } from "./template.ts";

/** A stylesheet's import precedence (2.6.2). Those that it imports have the ones from `lowest` up to its own. */
export interface Precedence {
  readonly lowest: number;
  readonly value: number;
}

/** One alternative of a template's pattern. */
export interface Rule {
  readonly template: Template;
  readonly mode: Mode;
  readonly pattern: PathPattern;
  readonly expressionText: ExpressionText;
  readonly precedence: Precedence;
  readonly priority: number;
  matcher: Matcher<Run> | undefined;
  matcherTask?: NodeTask<boolean>;
}

const copyText = new Template("the built-in rule for text", undefined);
copyText.direct = (_run, result, node) => {
  if (node.kind === NodeKind.Text || node.kind === NodeKind.Attribute) result.copyText(node);
  return undefined;
};
// biome-ignore lint/correctness/useYield: it calls nothing, but a frame has to be a generator
copyText.resumable = function* (...call): Frame {
  return copyText.direct?.(...call);
};

function childrenOf(node: TreeNode): TreeNode[] {
  return AXES.child.walk(node, 0, 0, [], 0);
}

export class Mode {
  /** In the order of their precedence and then of the stylesheet. */
  readonly rules: Rule[] = [];
  private readonly byCode = new Map<number, readonly Rule[]>();
  private readonly descend = new Template("the built-in rule for elements", undefined);

  /** Parameters pass through the built-in rule, as they do in xsltproc and in later versions of XSLT. */
  constructor() {
    this.descend.direct = (run, result, node, _at, _size, args) => void run.apply(this, childrenOf(node), result, args);
    this.descend.resumable = (run, result, node, _at, _size, args) =>
      run.applyResumably(this, childrenOf(node), result, args, true);
  }

  /** The rules that may match a node with this code, best first (5.5). */
  candidates(code: number): readonly Rule[] {
    let found = this.byCode.get(code);
    if (found === undefined) {
      found = this.rules
        .filter(({ pattern }) => (code & pattern.mask) === pattern.code)
        .reverse()
        .sort((a, b) => b.precedence.value - a.precedence.value || b.priority - a.priority);
      this.byCode.set(code, found);
    }
    return found;
  }

  /** 5.8 */
  builtIn({ tree, index }: TreeNode): Template {
    return (tree.codes[index] & NodeCode.KindMask) <= NodeKind.Element ? this.descend : copyText;
  }
}
