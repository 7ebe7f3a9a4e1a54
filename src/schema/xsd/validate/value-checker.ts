import type { Prefixes } from "../../../datatypes/primitives.ts";
import { Invalid, type Value, valueKey } from "../../../datatypes/value.ts";
import type { Report, Span } from "../../../diagnostics/finding.ts";
import { quote } from "../../../diagnostics/wording.ts";
import type { Dtd } from "../../../parser/dtd/declarations.ts";
import { isQName } from "../../../text/characters.ts";
import { IdTable } from "../../id-table.ts";
import type { ValueRule } from "./rules.ts";

/** The attribute or element that holds a value. */
export interface Holder {
  /** `name` or `<name>` */
  readonly name: string;
  readonly declaredAt: Span | undefined;
  readonly prefixes: Prefixes;
}

/** Checks the values of one document, and keeps its IDs. */
export class ValueChecker {
  dtd: Dtd | undefined = undefined;
  private readonly ids: IdTable;

  constructor(private readonly report: Report) {
    this.ids = new IdTable(
      report,
      { code: "xsd/duplicate-id", rule: "cvc-id.2" },
      { code: "xsd/unknown-id", rule: "cvc-id.1" },
    );
  }

  /** Undefined, with a finding, if the literal is not valid. */
  check({ type, constraint, fixedKey }: ValueRule, literal: string, span: Span, holder: Holder): Value | undefined {
    const value = type.parse(literal, holder.prefixes);
    if (value instanceof Invalid) {
      const text = type.normalize(literal);
      const { label, help, notes = [], rule } = value.explain(text);
      const lacksPrefix = type.primitive === "QName" && !value.details.facet && isQName(text);
      this.report({
        code: "xsd/invalid-value",
        message: `${quote(text)} is not a valid ${type.name ?? "value"} for ${holder.name}`,
        label,
        help: lacksPrefix ? `the prefix ${text.split(":")[0]} is not declared` : help,
        span,
        notes: holder.declaredAt
          ? [{ message: `${holder.name} is declared`, span: holder.declaredAt }, ...notes]
          : notes,
        rule,
      });
      return undefined;
    }
    if (constraint?.isFixed && valueKey(value) !== fixedKey) {
      this.report({
        code: "xsd/invalid-value",
        message: `${quote(type.normalize(literal))} is not a valid value for ${holder.name}`,
        label: `expected its fixed value ${quote(constraint.literal)}`,
        span,
        notes: [{ message: "the value is fixed", span: constraint.span }],
        rule: holder.name.startsWith("<") ? "cvc-elt.5.2.2" : "cvc-au",
      });
      return undefined;
    }
    if (type.hasReferences) this.record(value, span);
    return value;
  }

  finish(): void {
    this.ids.finish();
  }

  private record(value: Value, span: Span): void {
    if (Array.isArray(value) && value.length > 0 && value.every(({ type }) => type.builtIn === "IDREF")) {
      this.ids.referToEach(value.map((item) => item.value).join(" "), span);
      return;
    }
    for (const { type, value: name } of Array.isArray(value) ? value : [value]) {
      if (type.builtIn === "ID") this.ids.define(name as string, span);
      else if (type.builtIn === "IDREF") this.ids.refer(name as string, span);
      else if (type.builtIn === "ENTITY" && this.dtd?.entity(name as string)?.notation === undefined) {
        this.report({
          code: "xsd/invalid-value",
          message: `${quote(name as string)} is not an unparsed entity`,
          help: `declare it in the DOCTYPE as <!ENTITY ${name} SYSTEM "…" NDATA …>`,
          span,
          rule: "cvc-simple-type.2",
        });
      }
    }
  }
}
