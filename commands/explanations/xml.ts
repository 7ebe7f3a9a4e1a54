/** Examples of faults in well-formedness, namespaces and encodings. */
import { type Example, type Examples, inDocument } from "./example.ts";

function xml(section: string, wrong: string, repaired: string): Example {
  return inDocument(`XML 1.0, section ${section}`, wrong, repaired);
}

function namespaces(section: string, wrong: string, repaired: string): Example {
  return inDocument(`Namespaces in XML 1.0, section ${section}`, wrong, repaired);
}

export const XML_EXAMPLES: Examples = {
  "xml/bare-ampersand": xml("2.4", '<book href="/find?a=1&b=2"/>', '<book href="/find?a=1&amp;b=2"/>'),
  "xml/cdata-end-in-text": xml("2.4", "<code>a[b[0]]>1</code>", "<code>a[b[0]]&gt;1</code>"),
  "xml/content-outside-root": xml("2.1", "<book/>\n<book/>", "<books>\n  <book/>\n  <book/>\n</books>"),
  "xml/duplicate-attribute": xml("3.1 (Unique Att Spec)", '<book tag="old" tag="rare"/>', '<book tag="old rare"/>'),
  "xml/hyphens-in-comment": xml(
    "2.5",
    "<!-- Sold -- do not lend. -->\n<book/>",
    "<!-- Sold: do not lend. -->\n<book/>",
  ),
  "xml/illegal-character": xml("4.1 (Legal Character)", "<book>One&#12;Two</book>", "<book>One<page-break/>Two</book>"),
  "xml/less-than-in-attribute": xml("3.1 (No < in Attribute Values)", '<book age="<12"/>', '<book age="&lt;12"/>'),
  "xml/mismatched-tag": xml("3 (Element Type Match)", "<book><title>Dune</book>", "<book><title>Dune</title></book>"),
  "xml/misplaced-declaration": xml(
    "2.8",
    '<!-- A novel. -->\n<?xml version="1.0"?>\n<book/>',
    '<?xml version="1.0"?>\n<!-- A novel. -->\n<book/>',
  ),
  "xml/no-root": xml("2.1", '<?xml version="1.0"?>', '<?xml version="1.0"?>\n<book/>'),
  "xml/syntax": xml("3.1, for this example", "<book year=1965/>", '<book year="1965"/>'),
  "xml/unclosed-element": xml("3", "<book>\n  <title>Dune</title>", "<book>\n  <title>Dune</title>\n</book>"),
  "xml/undeclared-entity": xml("4.1 (Entity Declared)", "<book>Part&nbsp;1</book>", "<book>Part&#160;1</book>"),
  "xml/unexpected-end": xml("2.5, for this example", "<book/>\n<!-- Sold.", "<book/>\n<!-- Sold. -->"),
  "encoding/contradiction": xml(
    "4.3.3",
    '<?xml version="1.0" encoding="UTF-16"?>\n<book>This file is saved as UTF-8.</book>',
    '<?xml version="1.0" encoding="UTF-8"?>\n<book>This file is saved as UTF-8.</book>',
  ),
  "encoding/invalid-bytes": xml(
    "4.3.3",
    '<?xml version="1.0" encoding="US-ASCII"?>\n<book>Café</book>',
    '<?xml version="1.0" encoding="UTF-8"?>\n<book>Café</book>',
  ),
  "namespace/malformed-name": namespaces("4", '<a:b:book xmlns:a="urn:example"/>', '<a:book xmlns:a="urn:example"/>'),
  "namespace/reserved": namespaces(
    "3 (Reserved Prefixes and Namespace Names)",
    '<xml:book xmlns:xml="urn:example"/>',
    '<shop:book xmlns:shop="urn:example"/>',
  ),
  "namespace/undeclared-prefix": namespaces(
    "5 (Prefix Declared)",
    '<book xlink:href="dune.html"/>',
    '<book xmlns:xlink="http://www.w3.org/1999/xlink" xlink:href="dune.html"/>',
  ),
};
