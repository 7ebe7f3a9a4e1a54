/** Checks the children of an XSLT element against its grammar. */
import { didYouMean, listOf, quote, tagged } from "../../diagnostics/wording.ts";
import { trimSpace } from "../../text/characters.ts";
import { type Content, constantText, constructorOf, LITERAL, UNAVAILABLE, XsltElement } from "./element.ts";
import { staticError } from "./errors.ts";
import { type ElementGrammar, GRAMMAR, INSTRUCTIONS } from "./grammar.ts";

interface Term {
  readonly kinds: readonly string[];
  readonly isRequired: boolean;
  readonly repeats: boolean;
}

const IN_CONSTRUCTOR = ["#text", LITERAL, ...Object.keys(INSTRUCTIONS), UNAVAILABLE];
const models = new Map<string, readonly Term[]>();

function parseTerm(term: string): Term {
  if (term === "constructor") return { kinds: IN_CONSTRUCTOR, isRequired: false, repeats: true };
  if (term === "text") return { kinds: ["#text"], isRequired: false, repeats: true };
  return { kinds: term.replace(/[?*+]$/, "").split("|"), isRequired: !/[?*]$/.test(term), repeats: /[*+]$/.test(term) };
}

function termsOf({ content }: ElementGrammar): readonly Term[] {
  if (!models.has(content)) models.set(content, content.split(" ").filter(Boolean).map(parseTerm));
  return models.get(content) as readonly Term[];
}

function expectation(terms: readonly Term[]): string {
  const names = terms.flatMap(({ kinds }) => (kinds === IN_CONSTRUCTOR ? "an instruction" : kinds.map(describeKind)));
  return `expected ${names.length === 0 ? "no more content" : listOf(names)}`;
}

function describeKind(kind: string): string {
  return kind === "#text" ? "text" : tagged(`xsl:${kind}`);
}

export function misplaced(child: Content, parent: XsltElement, label: string, rule = "XTSE0010"): Error {
  if (!(child instanceof XsltElement)) {
    const text = quote(trimSpace(constantText(child.template) ?? "{…}"));
    return staticError(rule, `the text ${text} is not allowed in ${parent.tag}`, child.span, { label });
  }
  const { kind, tag, view } = child;
  if (kind === "import" || kind === "include")
    return child.error(kind === "import" ? "XTSE0190" : "XTSE0170", `${tag} must be at the top level`);
  if (kind === LITERAL || kind === UNAVAILABLE || GRAMMAR.has(kind))
    return child.error(rule, `${tag} is not allowed here in ${parent.tag}`, undefined, { label });
  const help = didYouMean(view.name.local, GRAMMAR.keys(), describeKind);
  return child.error("XTSE0010", `${tag} is not an element of XSLT 3.0`, undefined, {
    code: "xslt/unknown-element",
    help,
  });
}

export function checkContent(element: XsltElement, grammar: ElementGrammar): void {
  const terms = termsOf(grammar);
  // An element from a later version is passed over where no instruction can stand.
  const passesOver = element.inherited.version > 3 && !terms.some(({ kinds }) => kinds === IN_CONSTRUCTOR);
  const content = passesOver ? element.content.filter(({ kind }) => kind !== UNAVAILABLE) : element.content;
  let next = 0;
  for (let i = 0; i < terms.length; i++) {
    const { kinds, isRequired, repeats } = terms[i];
    const first = next;
    while (next < content.length && kinds.includes(content[next].kind) && (repeats || next === first)) next++;
    if (next > first || !isRequired) continue;
    if (next < content.length) throw misplaced(content[next], element, expectation([terms[i]]));
    throw element.error("XTSE0010", `${element.tag} needs ${listOf(kinds.map(describeKind))} inside it`);
  }
  if (next < content.length) {
    const mustBeEmpty = terms.length === 0;
    throw misplaced(
      content[next],
      element,
      expectation(terms.filter(({ repeats }) => repeats).slice(-1)),
      mustBeEmpty ? "XTSE0260" : "XTSE0010",
    );
  }
  if (grammar.selectExcludesContent !== undefined && content.length > 0 && element.has("select")) {
    const stray = constructorOf(element).find(({ kind }) => kind !== "fallback");
    if (stray !== undefined)
      throw misplaced(
        stray,
        element,
        "expected no content, since there is a select attribute",
        grammar.selectExcludesContent,
      );
  }
}
