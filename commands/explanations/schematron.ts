/** Examples for Schematron. */
import { type Example, type Examples, inDocument, inSchema } from "./example.ts";

const STANDARD = "ISO/IEC 19757-3:2006 (Schematron)";

function schema(assertion: string): string {
  return `<schema xmlns="http://purl.oclc.org/dsdl/schematron" queryBinding="xslt2">
  <pattern>
    <rule context="book">
      ${assertion}
    </rule>
  </pattern>
</schema>`;
}

function invalid(source: string, assertion: string, wrong: string, repaired: string): Example {
  return inDocument(source, wrong, repaired, { name: "book.sch", text: schema(assertion) });
}

const HAS_TITLE = '<assert test="title">A book needs a title.</assert>';

export const SCHEMATRON_EXAMPLES: Examples = {
  "schematron/assert": invalid(`${STANDARD}, section 5.4.2`, HAS_TITLE, "<book/>", "<book><title>Dune</title></book>"),
  "schematron/evaluation": invalid(
    "XPath 3.1, section 2.3.1",
    '<assert test="xs:integer(@pages) gt 0">A book has pages.</assert>',
    '<book pages="many"/>',
    '<book pages="412"/>',
  ),
  "schematron/report": invalid(
    `${STANDARD}, section 5.4.11`,
    '<report test="@draft">A draft cannot be published.</report>',
    '<book draft="yes"/>',
    "<book/>",
  ),
  "schematron/syntax": inSchema(
    `${STANDARD}, annex A`,
    "book.sch",
    schema("<assert>A book needs a title.</assert>"),
    schema(HAS_TITLE),
  ),
};
