import { TreeNode } from "../../tree/node.ts";
import type { CodeBuilder } from "./code-builder.ts";

/** How generated code refers to one item. The last two parts apply only to a node. */
export interface ItemCode {
  readonly js: string;
  readonly tree: string;
  readonly index: string;
}

/** An item that is in a JavaScript variable. */
export function heldItem(name: string): ItemCode {
  return { js: name, tree: `${name}.tree`, index: `${name}.index` };
}

/** A node that is only an index into a tree. It becomes an object where `js` is used, which is where it escapes. */
export function nodeAt(code: CodeBuilder, tree: string, index: string): ItemCode {
  return {
    tree,
    index,
    get js() {
      return `new ${code.helper(TreeNode)}(${tree}, ${index})`;
    },
  };
}

export interface FocusCode {
  readonly item: ItemCode;
  readonly position: string;
  readonly size: string;
}

export const NO_FOCUS: FocusCode = { item: heldItem("undefined"), position: "0", size: "0" };

/** Writes the statements that deal with one item. It is called once, so no code is written twice. */
export type Consumer = (item: ItemCode) => void;
