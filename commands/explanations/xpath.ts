/** Examples of faulty XPath expressions. */
import type { Example, Examples } from "./example.ts";

const BOOK = '<book pages="412"><author>Kernighan</author><author>Ritchie</author></book>';

function xpath(section: string, wrong: string, repaired: string | readonly string[], document = BOOK): Example {
  return {
    source: `XPath 3.1, ${section}`,
    given: { "book.xml": document },
    args: ["xpath", wrong, "book.xml"],
    repairedArgs: ["xpath", repaired, "book.xml"].flat(),
  };
}

const IN_NAMESPACE = '<book xmlns="urn:example"><title>Dune</title></book>';

export const XPATH_EXAMPLES: Examples = {
  "xpath/argument-count": xpath(
    "section 3.1.5 (XPST0017)",
    '//author[contains("Rit")]',
    '//author[contains(., "Rit")]',
  ),
  "xpath/default-namespace": xpath(
    "section 3.3.2.2",
    "/book/title",
    ["--default-ns", "auto", "/book/title"],
    IN_NAMESPACE,
  ),
  "xpath/evaluation": xpath("section 2.3.1", "//author[. > 5]", "//author[string-length(.) > 5]"),
  "xpath/syntax": xpath("appendix A (XPST0003)", "/book[@pages == 412]", "/book[@pages = 412]"),
  "xpath/type": xpath("section 3.1.5.2 (XPTY0004), for this example", "upper-case(//author)", "//author/upper-case(.)"),
  "xpath/unknown-function": xpath("section 3.1.5 (XPST0017)", "length(//author)", "count(//author)"),
  "xpath/unknown-prefix": xpath(
    "section 2.1.1 (XPST0081)",
    "//b:title",
    ["--ns", "b=urn:example", "//b:title"],
    IN_NAMESPACE,
  ),
  "xpath/unknown-variable": xpath("section 3.1.2 (XPST0008)", "//author[. = $name]", [
    "--stringparam",
    "name",
    "Ritchie",
    "//author[. = $name]",
  ]),
};
