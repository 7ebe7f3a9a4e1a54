/** Sorting (XSLT 3.0, 13). Merging uses the same orders. */
import { quote } from "../../diagnostics/wording.ts";
import { trimSpace } from "../../text/characters.ts";
import { type Atomic, double } from "../../xpath/runtime/atomic-values.ts";
import { toNumber } from "../../xpath/runtime/casts.ts";
import { type Collation, collationFor, isKnownCollation, languageCollation } from "../../xpath/runtime/collations.ts";
import { compareForSorting } from "../../xpath/runtime/comparison.ts";
import { describe, stringOf } from "../../xpath/runtime/describe.ts";
import { fail } from "../../xpath/runtime/errors.ts";

/** The attributes of an `xsl:sort` or an `xsl:merge-key`, once they are evaluated. */
export type SortSettings = Readonly<Record<string, string | undefined>>;

export class SortOrder {
  private readonly sign: number;
  private readonly dataType: string | undefined;
  private readonly collation: Collation;

  constructor(
    readonly settings: SortSettings,
    defaultCollation: string,
    /** Whether a key is the first of its values, and text by default, as in XSLT 1.0. */
    private readonly isBackwardsCompatible: boolean,
  ) {
    const { order = "ascending", lang, collation, "data-type": dataType, "case-order": caseOrder } = settings;
    this.sign = trimSpace(order) === "descending" ? -1 : 1;
    this.dataType = dataType === undefined && isBackwardsCompatible ? "text" : dataType?.trim();
    if (this.dataType !== undefined && !/^(text|number)$|[:}]/.test(this.dataType))
      fail("XTDE0030", `${quote(this.dataType)} is not a valid value for data-type`);
    if (collation !== undefined && !isKnownCollation(collation))
      fail("XTDE1035", `the collation ${quote(collation)} is not supported`);
    const usesLanguage = collation === undefined && Boolean(lang || caseOrder);
    this.collation = usesLanguage
      ? languageCollation(
          lang?.trim() || "en",
          caseOrder?.trim().replace("-first", "") as "upper" | "lower" | undefined,
        )
      : collationFor(collation ?? defaultCollation);
  }

  /** The value that is compared, of all that a key's expression gives. */
  keyOf(values: readonly Atomic[]): Atomic | undefined {
    if (values.length > 1 && !this.isBackwardsCompatible)
      fail("XTTE1020", `a sort key must be one value at most, and is ${describe(values)}`);
    const [value] = values;
    if (this.dataType === "number") return double(toNumber(value));
    return this.dataType === "text" ? stringOf(value ?? "") : value;
  }

  /** No value comes first. `rule` is the error for values that have no order. */
  compare(a: Atomic | undefined, b: Atomic | undefined, rule: string): number {
    if (a === undefined || b === undefined) return this.sign * (Number(b === undefined) - Number(a === undefined));
    return this.sign * compareForSorting(a, b, this.collation, rule);
  }
}

/** One `xsl:sort`, with the value that it gives each item. */
export interface SortKey {
  readonly order: SortOrder;
  readonly values: readonly (Atomic | undefined)[];
}

export function sortItems<T>(items: readonly T[], keys: readonly SortKey[]): T[] {
  const compare = (a: number, b: number): number => {
    for (const { order, values } of keys) {
      const result = order.compare(values[a], values[b], "XTDE1030");
      if (result !== 0) return result;
    }
    return 0;
  };
  return items
    .map((_, i) => i)
    .sort(compare)
    .map((i) => items[i]);
}
