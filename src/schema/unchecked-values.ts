import type { StartTag, Text } from "../parser/events.ts";
import { collapseSpace } from "../text/characters.ts";

/** A document can be wrong throughout, so only this many values are looked at, and none that is longer than this. */
const MOST_VALUES = 100_000;
const LONGEST_VALUE = 256;

/**
 * The values that a reported fault kept from being checked, such as those of an unknown element or attribute. Any of
 * them may be meant as an ID or a key. A reference to one then only follows from that fault, and is not reported.
 */
export class UncheckedValues {
  private readonly values = new Set<string>();
  private count = 0;

  add(value: Text | string): void {
    if (this.count++ >= MOST_VALUES) return;
    const literal = value.toString();
    if (literal.length <= LONGEST_VALUE) this.values.add(collapseSpace(literal));
  }

  addAttributesOf({ attributes }: StartTag): void {
    for (let i = 0; i < attributes.length; i++) this.add(attributes.at(i).value);
  }

  has(literal: string): boolean {
    return this.values.has(collapseSpace(literal));
  }
}
