/** Examples for XML Schema and its datatypes. */
import { type Example, type Examples, inDocument, indent, inSchema } from "./example.ts";

function schema(content: string, attributes = ""): string {
  return `<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema"${attributes}>\n${indent(content)}\n</xs:schema>`;
}

/** The declaration of `book`, with the content of its type and any identity constraints. */
function book(content: string, constraints = ""): string {
  const type = `<xs:complexType>\n${indent(content)}\n</xs:complexType>`;
  return `<xs:element name="book">\n${indent(type + constraints)}\n</xs:element>`;
}

function sequence(...particles: string[]): string {
  return `<xs:sequence>\n${indent(particles.join("\n"))}\n</xs:sequence>`;
}

function constraint(kind: string, attributes: string, element: string): string {
  return `\n<xs:${kind} ${attributes}>\n  <xs:selector xpath="${element}"/>\n  <xs:field xpath="."/>\n</xs:${kind}>`;
}

function rating(base: string): string {
  return `<xs:simpleType name="rating">
  <xs:restriction base="${base}">
    <xs:maxInclusive value="5"/>
  </xs:restriction>
</xs:simpleType>`;
}

function invalid(source: string, text: string, wrong: string, repaired: string): Example {
  return inDocument(source, wrong, repaired, { name: "book.xsd", text });
}

function broken(source: string, wrong: string, repaired: string): Example {
  return inSchema(source, "book.xsd", schema(wrong), schema(repaired));
}

const STRUCTURES = "XML Schema 1.0 Part 1 (Structures)";
const DATATYPES = "XML Schema 1.0 Part 2 (Datatypes)";
const ELEMENT = `${STRUCTURES}, section 3.3.4 (cvc-elt)`;
const COMPLEX_TYPE = `${STRUCTURES}, section 3.4.4 (cvc-complex-type)`;
const IDENTITY = `${STRUCTURES}, section 3.11.4 (cvc-identity-constraint)`;

const TITLE = '<xs:element name="title" type="xs:string"/>';
const TITLED = schema(book(sequence(TITLE)));
const DUNE = "<book><title>Dune</title></book>";
const DATED = schema(book('<xs:attribute name="issued" type="xs:date" use="required"/>'));
const ISSUED = '<book issued="1965-08-01"/>';
const PART = '<xs:element name="part" type="xs:integer" maxOccurs="unbounded"/>';
const KEY = constraint("key", 'name="parts"', "part");

export const XSD_EXAMPLES: Examples = {
  "xsd/ambiguous-content": broken(
    `${STRUCTURES}, section 3.8.6 (cos-nonambig)`,
    book(sequence('<xs:element name="author" minOccurs="0"/>', '<xs:element name="author"/>')),
    book(sequence('<xs:element name="author" maxOccurs="2"/>')),
  ),
  "xsd/bad-facet": broken(
    `${DATATYPES}, section 4.1.5 (cos-applicable-facets), for this example`,
    rating("xs:string"),
    rating("xs:integer"),
  ),
  "xsd/bad-nil": invalid(
    ELEMENT,
    schema('<xs:element name="book" type="xs:string"/>'),
    '<book xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:nil="true"/>',
    "<book/>",
  ),
  "xsd/bad-syntax": broken(`${STRUCTURES}, appendix A`, '<xs:element name="title" typ="xs:string"/>', TITLE),
  "xsd/duplicate-key": invalid(
    IDENTITY,
    schema(book(sequence(PART), KEY)),
    "<book><part>1</part><part>1</part></book>",
    "<book><part>1</part><part>2</part></book>",
  ),
  "xsd/failed-assertion": invalid(
    "XML Schema 1.1 Part 1 (Structures), section 3.13.4 (cvc-assertion)",
    schema(book('<xs:attribute name="pages" type="xs:integer"/>\n<xs:assert test="@pages mod 2 = 0"/>')),
    '<book pages="411"/>',
    '<book pages="412"/>',
  ),
  "xsd/invalid-value": invalid(
    `${DATATYPES}, section 4.1.4 (cvc-datatype-valid)`,
    DATED,
    '<book issued="01/08/1965"/>',
    ISSUED,
  ),
  "xsd/missing-attribute": invalid(COMPLEX_TYPE, DATED, "<book/>", ISSUED),
  "xsd/missing-element": invalid(COMPLEX_TYPE, TITLED, "<book/>", DUNE),
  "xsd/not-empty": invalid(COMPLEX_TYPE, DATED, '<book issued="1965-08-01">\n</book>', ISSUED),
  "xsd/undeclared-element": invalid(
    ELEMENT,
    schema('<xs:element name="book"/>', ' targetNamespace="urn:example"'),
    "<book/>",
    '<book xmlns="urn:example"/>',
  ),
  "xsd/unexpected-attribute": invalid(COMPLEX_TYPE, DATED, '<book issued="1965-08-01" pages="412"/>', ISSUED),
  "xsd/unexpected-element": invalid(COMPLEX_TYPE, TITLED, "<book><titel>Dune</titel></book>", DUNE),
  "xsd/unexpected-text": invalid(COMPLEX_TYPE, TITLED, "<book>Dune<title/></book>", DUNE),
  "xsd/unknown-key": invalid(
    IDENTITY,
    schema(
      book(
        sequence(PART, '<xs:element name="see" type="xs:integer"/>'),
        KEY + constraint("keyref", 'name="links" refer="parts"', "see"),
      ),
    ),
    "<book><part>1</part><see>2</see></book>",
    "<book><part>1</part><see>1</see></book>",
  ),
  "xsd/unresolved-reference": broken(
    `${STRUCTURES}, section 3.15.3 (src-resolve)`,
    '<xs:element name="title" type="string"/>',
    TITLE,
  ),
};
