/** Examples of documents that break their DTD. */
import { type Example, type Examples, inDocument, indent } from "./example.ts";

function dtd(section: string, declarations: string, wrong: string, repaired: string): Example {
  const doctype = `<!DOCTYPE book [\n${indent(declarations)}\n]>\n`;
  return inDocument(`XML 1.0, section ${section}`, doctype + wrong, doctype + repaired);
}

const ELEMENT_VALID = "3 (Element Valid)";
const EMPTY = "<!ELEMENT book EMPTY>";
const TITLED = "<!ELEMENT book (title)>\n<!ELEMENT title (#PCDATA)>";
const DUNE = "<book><title>Dune</title></book>";
const FORMAT = `${EMPTY}\n<!ATTLIST book format (print | ebook) #REQUIRED>`;
const EBOOK = '<book format="ebook"/>';
const PARTS = "<!ELEMENT book (part+)>\n<!ELEMENT part EMPTY>\n<!ATTLIST part id ID #IMPLIED see IDREF #IMPLIED>";

export const DTD_EXAMPLES: Examples = {
  "dtd/duplicate-id": dtd(
    "3.3.1 (ID)",
    PARTS,
    '<book><part id="one"/><part id="one"/></book>',
    '<book><part id="one"/><part id="two"/></book>',
  ),
  "dtd/invalid-value": dtd("3.3.1 (Enumeration), for this example", FORMAT, '<book format="e-book"/>', EBOOK),
  "dtd/missing-attribute": dtd("3.3.2 (Required Attribute)", FORMAT, "<book/>", EBOOK),
  "dtd/missing-element": dtd(ELEMENT_VALID, TITLED, "<book/>", DUNE),
  "dtd/no-doctype": {
    ...inDocument("XML 1.0, section 2.8", "<book/>", `<!DOCTYPE book [${EMPTY}]>\n<book/>`),
    args: ["validate", "--dtd", "book.xml"],
  },
  "dtd/not-empty": dtd(ELEMENT_VALID, EMPTY, "<book>\n</book>", "<book/>"),
  "dtd/undeclared-attribute": dtd("3.1 (Attribute Value Type)", FORMAT, '<book format="ebook" year="1965"/>', EBOOK),
  "dtd/undeclared-element": dtd(
    ELEMENT_VALID,
    "<!ELEMENT book ANY>\n<!ELEMENT title (#PCDATA)>",
    "<book><name>Dune</name></book>",
    DUNE,
  ),
  "dtd/unexpected-element": dtd(ELEMENT_VALID, TITLED, "<book><titel>Dune</titel></book>", DUNE),
  "dtd/unexpected-text": dtd(ELEMENT_VALID, TITLED, "<book>Dune<title/></book>", DUNE),
  "dtd/unknown-id": dtd(
    "3.3.1 (IDREF)",
    PARTS,
    '<book><part id="one"/><part see="first"/></book>',
    '<book><part id="one"/><part see="one"/></book>',
  ),
  "dtd/wrong-root": dtd("2.8 (Root Element Type)", TITLED, "<title>Dune</title>", DUNE),
};
