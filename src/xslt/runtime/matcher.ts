import { TreeNode } from "../../tree/node.ts";
import type { DynamicContext } from "../../xpath/runtime/dynamic-context.ts";
import type { Callable } from "../../xpath/runtime/function-items.ts";
import type { Item } from "../../xpath/runtime/sequences.ts";
import { type Alternative, hasAncestry } from "../read/patterns.ts";

export type AtFocus<More extends readonly unknown[] = []> = Callable<
  [item: Item | undefined, position: number, size: number, ...More]
>;

/** Matches one alternative of a pattern. Its code is generated only when a node with the right names needs it. */
export class Matcher {
  private procedure: AtFocus | undefined = undefined;

  constructor(
    readonly alternative: Alternative,
    private readonly compile: () => AtFocus,
  ) {}

  /** Whether a node with this code could match. Undefined stands for an item that is no node. */
  mayMatch(code: number | undefined): boolean {
    const { ancestry, itemType } = this.alternative;
    if (code === undefined) return itemType.kind !== "node";
    return ancestry.length === 0 || (code & ancestry[0].mask) === ancestry[0].code;
  }

  /** The verdict, if the names of the item and its ancestors decide it. Otherwise the procedure that does. */
  testFor(item: Item): boolean | AtFocus {
    const { ancestry, needsDocument, isDecided, itemType } = this.alternative;
    if (item instanceof TreeNode) {
      if (!hasAncestry(item.tree, item.index, ancestry) || (needsDocument && item.tree.top !== 0)) return false;
    } else if (itemType.kind === "node") {
      return false;
    }
    if (isDecided) return true;
    this.procedure ??= this.compile();
    return this.procedure;
  }

  matches(context: DynamicContext, item: Item): boolean {
    const test = this.testFor(item);
    return typeof test === "boolean" ? test : test.direct(context, item, 1, 1) === true;
  }
}
