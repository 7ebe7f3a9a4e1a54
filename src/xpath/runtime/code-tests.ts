import { expandedId } from "../../parser/names.ts";
import { codeOf, NodeCode } from "../../tree/tree.ts";
import type { NodeType } from "../types/sequence-types.ts";

/** A node passes a test only if its code under `mask` is `code`. Some tests ask for more than that. */
export interface CodeTest {
  readonly mask: number;
  readonly code: number;
  readonly isEnough: boolean;
}

/** The mask of a test for one name. */
export const ALL_BITS = -1;

/** Whether every node with the right code passes the test. */
export function isDecidedByCode({ node, uri, local, element, annotation }: NodeType): boolean {
  if (node === undefined) return true;
  return element === undefined && annotation === undefined && (uri === undefined) === (local === undefined);
}

export function codeTestFor(test: NodeType): CodeTest {
  const { node, uri, local } = test;
  const isEnough = isDecidedByCode(test);
  if (node === undefined) return { mask: 0, code: 0, isEnough };
  if (uri === undefined || local === undefined) return { mask: NodeCode.KindMask, code: node, isEnough };
  return { mask: ALL_BITS, code: codeOf(node, expandedId(uri, local)), isEnough };
}
