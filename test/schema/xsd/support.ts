import { loadNamed } from "../../../src/validation/validate-file.ts";
import { STRICT_SETTINGS } from "../../../src/workspace/workspace.ts";
import { attempt, validateText, workspaceWith } from "../../support/engine.ts";

export const XSI = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"';

export function schema(body: string, attributes = ""): string {
  return `<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema" ${attributes}>\n${body}</xs:schema>`;
}

/** The declaration of a root `<r>` with this complex type. */
export function root(content: string, constraints = ""): string {
  return `<xs:element name="r"><xs:complexType>${content}</xs:complexType>${constraints}</xs:element>`;
}

export function elements(...names: string[]): string {
  return names.map((name) => `<xs:element name="${name}"/>`).join("");
}

export function validate(body: string, document: string, files = {}) {
  return validateText(document, ["s.xsd"], { "s.xsd": schema(body), ...files });
}

export function checkSchema(body: string, files = {}, attributes = "", xsdVersion = undefined) {
  const all = { "s.xsd": schema(body, attributes), ...files };
  return attempt((context) => loadNamed(["s.xsd"], workspaceWith(all), context), all, {
    schemaSettings: STRICT_SETTINGS,
    xsdVersion,
  });
}

export const codes = ({ diagnostics }) => diagnostics.map(({ code }) => code);
export const rules = ({ diagnostics }) => diagnostics.map(({ rule }) => rule);
export const messages = ({ diagnostics }) => diagnostics.map(({ message }) => message);
