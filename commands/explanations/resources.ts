/** Examples of files that cannot be found or may not be read. */
import { type Examples, inDocument } from "./example.ts";

const READ_RULES = 'the xmlsmith manual, "What may be read" in docs/security.md';
const DTD = { "book.dtd": "<!ELEMENT book EMPTY>" };

function bookWith(systemId: string): string {
  return `<!DOCTYPE book SYSTEM "${systemId}">\n<book/>`;
}

function hinted(locations: string): string {
  return `<book xmlns="urn:example" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
      xsi:schemaLocation="${locations}"/>`;
}

export const RESOURCE_EXAMPLES: Examples = {
  "resource/no-schema": {
    source: 'the xmlsmith manual, "validate" in docs/commands.md',
    given: { ...DTD, "book.xml": "<book/>" },
    args: ["validate", "--require-schema", "book.xml"],
    repairedArgs: ["validate", "--require-schema", "--schema", "book.dtd", "book.xml"],
  },
  "resource/refused": {
    source: READ_RULES,
    given: { ...DTD, "book.xml": bookWith("book.dtd") },
    args: ["validate", "--sandbox", "book.xml"],
    repairedArgs: ["validate", "--sandbox", "--allow-read", ".", "book.xml"],
  },
  "resource/remote": {
    source: READ_RULES,
    given: {
      ...DTD,
      "catalog.xml": `<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">
  <system systemId="https://example.org/book.dtd" uri="book.dtd"/>
</catalog>`,
      "book.xml": bookWith("https://example.org/book.dtd"),
    },
    args: ["validate", "book.xml"],
    repairedArgs: ["validate", "--catalog", "catalog.xml", "book.xml"],
  },
  "resource/unreadable": {
    ...inDocument("XML 1.0, section 4.2.2, for this example", bookWith("dtd/book.dtd"), bookWith("book.dtd")),
    given: DTD,
  },
  "schema/bad-hint": {
    ...inDocument(
      "XML Schema 1.0 Part 1 (Structures), section 4.3.2",
      hinted("book.xsd"),
      hinted("urn:example book.xsd"),
    ),
    given: {
      "book.xsd": `<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema" targetNamespace="urn:example">
  <xs:element name="book"/>
</xs:schema>`,
    },
  },
};
