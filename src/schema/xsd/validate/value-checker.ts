import type { Prefixes, QName } from "../../../datatypes/primitives.ts";
import { type Atom, Invalid, type Value, valueKey } from "../../../datatypes/value.ts";
import type { Report, Span } from "../../../diagnostics/finding.ts";
import { quote } from "../../../diagnostics/wording.ts";
import type { Dtd } from "../../../parser/dtd/declarations.ts";
import { expandedId } from "../../../parser/names.ts";
import { isQName } from "../../../text/characters.ts";
import { IdTable } from "../../id-table.ts";
import type { UncheckedValues } from "../../unchecked-values.ts";
import type { Frame } from "./frame.ts";
import type { ValueRule } from "./rules.ts";
import type { SchemasInUse } from "./schemas-in-use.ts";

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
  /** Whether any literal has been reported as not of its type. */
  hasRejected = false;
  private readonly ids: IdTable;

  constructor(
    private readonly schemas: SchemasInUse,
    private readonly innermost: () => Frame,
    private readonly report: Report,
  ) {
    this.ids = new IdTable(
      report,
      { code: "xsd/duplicate-id", rule: "cvc-id.2" },
      { code: "xsd/unknown-id", rule: "cvc-id.1" },
    );
  }

  /** Undefined, with a finding, if the literal is not valid. */
  check({ type, constraint, fixedKey }: ValueRule, literal: string, span: Span, holder: Holder): Value | undefined {
    let value = type.parse(literal, holder.prefixes);
    if (type.primitive === "NOTATION" && !(value instanceof Invalid)) value = this.checkNotation(value as Atom);
    if (value instanceof Invalid) {
      this.hasRejected = true;
      const text = type.normalize(literal);
      const { label, help, notes = [], rule } = value.explain(text);
      const ownWords = value.details.message === undefined ? "" : `: ${value.details.message}`;
      const lacksPrefix = type.primitive === "QName" && !value.details.facet && isQName(text);
      this.report({
        code: "xsd/invalid-value",
        message: `${quote(text)} is not a valid ${type.name ?? "value"} for ${holder.name}${ownWords}`,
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
    if (type.hasReferences) this.record(value, span, holder);
    return value;
  }

  get unchecked(): UncheckedValues {
    return this.ids.unchecked;
  }

  finish(): void {
    this.ids.finish();
  }

  /** XSD 1.1 lets a declaration have a NOTATION type without an enumeration. */
  private checkNotation(atom: Atom): Atom | Invalid {
    const { version, notations } = this.schemas.set;
    const { uri, local } = atom.value as QName;
    if (version === "1.0" || atom.type.facets.enumeration || notations.has(expandedId(uri, local))) return atom;
    return new Invalid("cvc-datatype-valid.1.2.1", "the name of a notation that the schema declares");
  }

  /** In XSD 1.1 an attribute identifies its element, and an element its parent (3.17.5.2). */
  private defineId(id: string, span: Span, holder: Holder): void {
    if (this.schemas.set.version === "1.1") {
      const frame = this.innermost();
      const owner = holder.name.startsWith("<") ? frame.parent : frame;
      if (owner?.parent === undefined || owner.ids?.has(id)) return;
      owner.ids ??= new Set();
      owner.ids.add(id);
    }
    this.ids.define(id, span);
  }

  private record(value: Value, span: Span, holder: Holder): void {
    if (Array.isArray(value) && value.length > 0 && value.every(({ type }) => type.builtIn === "IDREF")) {
      this.ids.referToEach(value.map((item) => item.value).join(" "), span);
      return;
    }
    for (const { type, value: name } of Array.isArray(value) ? value : [value]) {
      if (type.builtIn === "ID") this.defineId(name as string, span, holder);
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
