/**
 * Small stand-ins for the published schemas and stylesheets that docs/recipes.md names, and documents for them. They let
 * the tests run the recipes' command lines without any outside file.
 */

function grammar(root: string): string {
  return `<element name="${root}" xmlns="http://relaxng.org/ns/structure/1.0"><text/></element>`;
}

const STYLESHEET =
  '<html xsl:version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"><xsl:value-of select="."/></html>';

export const RECIPE_FILES = {
  "eInvoicing-EN16931/ubl/schematron/EN16931-UBL-validation.sch": `<schema xmlns="http://purl.oclc.org/dsdl/schematron">
    <pattern><rule context="/*"><assert test="*">An invoice has content.</assert></rule></pattern>
  </schema>`,
  "invoices/1.xml": '<Invoice xmlns:cbc="urn:cbc"><cbc:ID>1</cbc:ID><cbc:PayableAmount>5</cbc:PayableAmount></Invoice>',
  "docbook/schema/rng/5.0/docbook.rng": grammar("book"),
  "docbook/stylesheet/docbook-xsl/html/docbook.xsl": STYLESHEET,
  "docbook/stylesheet/docbook-xsl/html/chunk.xsl": STYLESHEET,
  "book.xml": "<book>Text</book>",
  "tei_all.rng": grammar("TEI"),
  "Stylesheets/html/html.xsl": STYLESHEET,
  "texts/1.xml": "<TEI>Text</TEI>",
  "pom.xml": '<project xmlns="urn:pom"><version>1</version><dependency><groupId>a</groupId></dependency></project>',
};
