/** Examples for RELAX NG, in the compact syntax. */
import { type Example, type Examples, inDocument, inSchema } from "./example.ts";

function invalid(section: string, text: string, wrong: string, repaired: string): Example {
  return inDocument(`RELAX NG Specification, section ${section}`, wrong, repaired, { name: "book.rnc", text });
}

function broken(section: string, wrong: string, repaired: string): Example {
  return inSchema(`RELAX NG Specification, section ${section}`, "book.rnc", wrong, repaired);
}

const TITLED = "element book { element title { text } }";
const DUNE = "<book><title>Dune</title></book>";
const DATED = "element book { attribute issued { xsd:date } }";
const ISSUED = '<book issued="1965-08-01"/>';

export const RELAXNG_EXAMPLES: Examples = {
  "relaxng/bad-datatype": broken("4.16", "element book { attribute issued { xsd:Date } }", DATED),
  "relaxng/bad-definition": broken(
    "4.17",
    "start = element book { empty }\nstart = element journal { empty }",
    "start = element book { empty }\nstart |= element journal { empty }",
  ),
  "relaxng/invalid-value": invalid("6.2.8", DATED, '<book issued="01/08/1965"/>', ISSUED),
  "relaxng/missing-attribute": invalid("6.2.7", DATED, "<book/>", ISSUED),
  "relaxng/missing-element": invalid("6.2.7", TITLED, "<book/>", DUNE),
  "relaxng/restriction": broken(
    "7.2, for this example",
    "element years { xsd:gYear, xsd:gYear }",
    "element years { list { xsd:gYear, xsd:gYear } }",
  ),
  "relaxng/syntax": inSchema(
    "RELAX NG Compact Syntax, section 2",
    "book.rnc",
    "element book { element title { text } element year { text } }",
    "element book { element title { text }, element year { text } }",
  ),
  "relaxng/undefined": broken("4.18", `start = Book\nbook = ${TITLED}`, `start = book\nbook = ${TITLED}`),
  "relaxng/unexpected-attribute": invalid("6.2.7", DATED, '<book issued="1965-08-01" pages="412"/>', ISSUED),
  "relaxng/unexpected-element": invalid("6.2.7", TITLED, "<book><titel>Dune</titel></book>", DUNE),
  "relaxng/unexpected-text": invalid("6.2.7", TITLED, "<book>Dune<title/></book>", DUNE),
};
