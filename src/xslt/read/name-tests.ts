/** The lists of name tests in `xsl:strip-space`, `xsl:catch`, `xsl:expose` and `xsl:accept`. */
import { isNCName, splitOnSpace } from "../../text/characters.ts";
import { resolveName } from "./attribute-values.ts";
import type { XsltElement } from "./element.ts";

/** A part that is undefined matches anything. */
export interface NameTest {
  readonly text: string;
  readonly uri: string | undefined;
  readonly local: string | undefined;
  /** From the form `name#2`. */
  readonly arity: number | undefined;
}

function readNameTest(text: string, element: XsltElement, attribute: string, defaultUri: string): NameTest {
  const span = element.attributes.get(attribute)?.span ?? element.span;
  const [, name, digits] = /^(.*?)(?:#(\d+))?$/s.exec(text) as RegExpExecArray;
  const arity = digits === undefined ? undefined : Number(digits);
  if (name === "*") return { text, uri: undefined, local: undefined, arity };
  if (name.startsWith("*:") && isNCName(name.slice(2))) return { text, uri: undefined, local: name.slice(2), arity };
  if (/[:}]\*$/.test(name))
    return { text, uri: resolveName(`${name.slice(0, -1)}any`, element.namespaces, span).uri, local: undefined, arity };
  const { uri, local } = resolveName(name, element.namespaces, span);
  return { text, uri: name === local ? defaultUri : uri, local, arity };
}

export function readNameTests(element: XsltElement, attribute: string, defaultUri = ""): NameTest[] {
  return splitOnSpace(element.text(attribute) ?? "*").map((text) => readNameTest(text, element, attribute, defaultUri));
}

export function passesNameTest(
  { uri, local }: NameTest,
  name: { readonly uri: string; readonly local: string },
): boolean {
  return (uri ?? name.uri) === name.uri && (local ?? name.local) === name.local;
}

/** 2 for a whole name, 1 for a name with one wildcard, and 0 for `*`. */
export function specificityOf({ uri, local }: NameTest): number {
  return Number(uri !== undefined) + Number(local !== undefined);
}
