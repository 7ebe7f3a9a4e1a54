import type { ItemType } from "../types/sequence-types.ts";

/** With more additions than this, a map or an array is checked whole again. */
const MOST_ADDITIONS = 16;

/**
 * Says that a map or an array was found to be of a type, before the parts in `added` were put in. That keeps a series
 * of changes through a typed parameter linear.
 */
export class CheckedType<Part> {
  constructor(
    readonly type: ItemType,
    readonly added: readonly Part[] = [],
  ) {}

  adding(part: Part): CheckedType<Part> | undefined {
    return this.added.length < MOST_ADDITIONS ? new CheckedType(this.type, [...this.added, part]) : undefined;
  }
}
