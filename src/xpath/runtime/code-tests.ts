import { expandedId } from "../../parser/names.ts";
import { codeOf, NodeCode } from "../../tree/tree.ts";
import type { NodeType } from "../types/sequence-types.ts";

/** A node passes a test only if its code under `mask` is `code`. Some tests ask for more than that. */
export interface CodeTest {
  readonly mask: number;
  readonly code: number;
  readonly isEnough: boolean;
}

export function codeTestFor({ node, uri, local, element, annotation }: NodeType): CodeTest {
  const isPlain = element === undefined && annotation === undefined;
  if (node === undefined) return { mask: 0, code: 0, isEnough: true };
  if (uri !== undefined && local !== undefined)
    return { mask: -1, code: codeOf(node, expandedId(uri, local)), isEnough: isPlain };
  return { mask: NodeCode.KindMask, code: node, isEnough: isPlain && uri === undefined && local === undefined };
}
