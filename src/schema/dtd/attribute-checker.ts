import type { Finding, Report } from "../../diagnostics/finding.ts";
import { closest, didYouMean, listOf, nearestFirst, quote } from "../../diagnostics/wording.ts";
import { BYTE_CLASS, Byte, Plain } from "../../parser/bytes.ts";
import type { AttributeDeclaration, Dtd } from "../../parser/dtd/declarations.ts";
import type { Attribute, Attributes, StartTag, Text } from "../../parser/events.ts";
import { IdTable } from "../id-table.ts";
import type { AttributeRule, ElementRule } from "./element-rules.ts";
import { expectedForm } from "./value-syntax.ts";

/** Whether a value is plainly one name token or, with `isList`, several. Anything else gets the full check. */
function isAsciiNmtoken(value: Text, isList: boolean): boolean {
  const { bytes, start, end } = value.encode();
  for (let at = start; at < end; at++) {
    const byte = bytes[at];
    if (byte < 0x80 && (BYTE_CLASS[byte] & Plain.InName) !== 0) continue;
    if (!isList || byte !== Byte.Space || at === start) return false;
  }
  return start < end;
}

/** The common types, checked on the bytes without making a string. */
function passesQuickCheck({ declaration, fewTokens, tokens }: AttributeRule, value: Text): boolean {
  const { type, presence } = declaration;
  if (presence === "#FIXED") return false;
  if (type === "NMTOKEN" || type === "NMTOKENS") return isAsciiNmtoken(value, type === "NMTOKENS");
  if (type !== "ENUMERATION") return false;
  if (fewTokens === undefined) return tokens.has(value.toString());
  for (let i = 0; i < fewTokens.length; i++) {
    if (value.equalsBytes(fewTokens[i])) return true;
  }
  return false;
}

function declaredAt({ name, span }: AttributeDeclaration): Finding["notes"] {
  return [{ message: `${name.text} is declared`, span }];
}

/** The validity constraints on the attributes of one document. */
export class AttributeChecker {
  private readonly ids: IdTable;

  constructor(
    private readonly dtd: Dtd,
    private readonly report: Report,
    private readonly namespaces: boolean,
    private readonly standalone: boolean,
  ) {
    this.ids = new IdTable(report, { code: "dtd/duplicate-id" }, { code: "dtd/unknown-id" });
  }

  check(tag: StartTag, element: ElementRule): void {
    let required = this.checkEach(tag.attributes, tag, element);
    if (tag.namespaceAttributes.length > 0) required += this.checkEach(tag.namespaceAttributes, tag, element);
    if (required < element.required.length) this.reportMissing(tag, element);
  }

  /** For an element that has no declaration. */
  skip(tag: StartTag): void {
    this.ids.unchecked.addAttributesOf(tag);
  }

  finish(): void {
    this.ids.finish();
  }

  /** Returns how many of the attributes are required ones. */
  private checkEach(attributes: Attributes, tag: StartTag, element: ElementRule): number {
    let required = 0;
    for (let i = 0; i < attributes.length; i++) {
      const attribute = attributes.at(i);
      const rule = element.attribute(attribute.name.symbol);
      if (rule === undefined) {
        this.reportUndeclared(attribute, tag, element);
        continue;
      }
      if (rule.isRequired) required++;
      if (!rule.acceptsAnyText && !passesQuickCheck(rule, attribute.value))
        this.checkValue(attribute, rule.declaration);
      if (this.standalone && rule.declaration.external) this.checkStandalone(attribute, rule.declaration);
    }
    return required;
  }

  private checkValue(attribute: Attribute, declaration: AttributeDeclaration): void {
    const { name, type, presence, defaultValue, values } = declaration;
    // The parser has normalized it already, unless this DTD is not the document's own.
    const written = attribute.value.toString();
    const value = type !== "CDATA" && written.includes(" ") ? written.split(" ").filter(Boolean).join(" ") : written;
    const span = attribute.value.span();
    const expected =
      presence === "#FIXED" && value !== defaultValue
        ? `its fixed value ${quote(defaultValue as string)}`
        : expectedForm(declaration, value, this.namespaces);
    if (expected !== undefined) {
      // A bad default is reported once, at its declaration.
      if (!attribute.specified && attribute.declaration === declaration) return;
      const message = `${quote(value)} is not a valid value for ${name.text}`;
      const help = didYouMean(value, values);
      this.report({
        code: "dtd/invalid-value",
        message,
        label: `expected ${expected}`,
        help,
        span,
        notes: declaredAt(declaration),
      });
    } else if (type === "ID") {
      this.ids.define(value, span);
    } else if (type === "IDREF" || type === "IDREFS") {
      this.ids.referToEach(value, span);
    } else if (type === "ENTITY" || type === "ENTITIES") {
      for (const entity of value.split(" ")) {
        if (this.dtd.entity(entity)?.notation !== undefined) continue;
        const help = `declare it as <!ENTITY ${entity} SYSTEM "…" NDATA …>`;
        this.report({ code: "dtd/unknown-entity", message: `${quote(entity)} is not an unparsed entity`, help, span });
      }
    }
  }

  /** In a standalone document, no external declaration may supply or normalize an attribute's value. */
  private checkStandalone(attribute: Attribute, declaration: AttributeDeclaration): void {
    if (attribute.specified && !attribute.collapsed) return;
    const effect = attribute.specified ? "changes the value" : "supplies the value";
    this.report(notStandalone(`${effect} of ${declaration.name.text}`, attribute.span(), declaration.span));
  }

  private notSpecified(tag: StartTag, declarations: readonly AttributeDeclaration[]): AttributeDeclaration[] {
    const given = new Set(
      [...tag.attributes, ...tag.namespaceAttributes].flatMap(({ name, specified }) => (specified ? name.symbol : [])),
    );
    return declarations.filter(({ name }) => !given.has(name));
  }

  /** The declared attribute that an undeclared one was most likely meant to be. A required one wins a tie. */
  private intendedName(name: string, { type, required }: ElementRule): string | undefined {
    const candidates = [...required, ...type.attributes];
    return closest(
      name,
      candidates.map((other) => other.name.text),
    );
  }

  private reportUndeclared(attribute: Attribute, tag: StartTag, element: ElementRule): void {
    const { type, declaration } = element;
    const name = attribute.name.qualified;
    const allowed = type.attributes.map((other) => other.name.text);
    const intended = this.intendedName(name, element);
    this.ids.unchecked.add(attribute.value);
    this.report({
      code: "dtd/undeclared-attribute",
      message: `the attribute ${name} is not declared for <${tag.name.qualified}>`,
      label: allowed.length === 0 ? "it takes no attributes" : `expected ${listOf(nearestFirst(name, allowed))}`,
      help: intended && `did you mean ${intended}?`,
      span: attribute.span(),
      notes: [{ message: `<${type.name.text}> is declared`, span: declaration.span }],
    });
  }

  private reportMissing(tag: StartTag, element: ElementRule): void {
    const { type, required } = element;
    // A misspelling is one fault, and has been reported.
    const misspelt = new Set(
      [...tag.attributes].map(({ name }) =>
        type.attribute(name.symbol) ? undefined : this.intendedName(name.qualified, element),
      ),
    );
    for (const declaration of this.notSpecified(tag, required)) {
      if (misspelt.has(declaration.name.text) || tag.type?.attribute(declaration.name)?.defaultValue !== undefined)
        continue;
      const message = `<${tag.name.qualified}> lacks the required attribute ${declaration.name.text}`;
      this.report({ code: "dtd/missing-attribute", message, span: tag.span(), notes: declaredAt(declaration) });
    }
  }
}

/** `effect` is what an external declaration does to the document. */
export function notStandalone(effect: string, span: Finding["span"], declaration: Finding["span"]): Finding {
  return {
    code: "dtd/not-standalone",
    message: `the document says that it is standalone, but an external declaration ${effect}`,
    help: 'remove standalone="yes" from the XML declaration',
    span,
    notes: [{ message: "the declaration is", span: declaration }],
  };
}
