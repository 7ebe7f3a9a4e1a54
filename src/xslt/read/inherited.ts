/** The standard attributes, whose effect reaches all that is inside their element (XSLT 3.0, 3.4). */
import type { Span } from "../../diagnostics/finding.ts";
import { quote } from "../../diagnostics/wording.ts";
import { XML_NAMESPACE } from "../../parser/standard-namespaces.ts";
import { resolveUri } from "../../resources/uri.ts";
import { parseYesOrNo } from "../../serialize/parameters.ts";
import { splitOnSpace, trimSpace } from "../../text/characters.ts";
import type { ElementView } from "../../tree/element-view.ts";
import { CODEPOINT_URI, isKnownCollation } from "../../xpath/runtime/collations.ts";
import type { ExpressionText } from "../../xpath/syntax/expression-text.ts";
import { XSLT_NAMESPACE } from "../namespaces.ts";
import { expectedInstead, resolveName } from "./attribute-values.ts";
import { type InheritedAttributes, isXslt } from "./element.ts";
import { staticError } from "./errors.ts";
import { STANDARD_ATTRIBUTES } from "./grammar.ts";

export const OUTERMOST: InheritedAttributes = {
  version: 3,
  defaultUri: "",
  defaultCollation: CODEPOINT_URI,
  defaultMode: undefined,
  expandsText: false,
  preservesSpace: false,
  excluded: new Set([XSLT_NAMESPACE]),
  extensions: new Set(),
};

const STANDARD_NAMES = new Set(Object.keys(STANDARD_ATTRIBUTES).map((name) => name.replace("?", "")));

export interface GivenAttribute {
  readonly text: string;
  readonly span: Span;
  /** Whether the text is still what the markup has there. */
  readonly form?: ExpressionText["form"];
}

function namespacesNamed({ text, span }: GivenAttribute, { namespaces }: ElementView, rule: string): string[] {
  return splitOnSpace(text).flatMap((prefix) => {
    if (prefix === "#all" && rule === "XTSE0808") return [...namespaces.bindings().values()];
    const uri = namespaces.lookup(prefix === "#default" ? "" : prefix);
    if (uri) return uri;
    if (prefix !== "#default") throw staticError(rule, `the prefix ${quote(prefix)} is not bound to a namespace`, span);
    throw staticError(rule === "XTSE0808" ? "XTSE0809" : rule, "there is no default namespace here", span);
  });
}

function chooseCollation({ text, span }: GivenAttribute, { baseUri }: ElementView): string {
  const uri = splitOnSpace(text)
    .map((token) => resolveUri(token, baseUri))
    .find(isKnownCollation);
  if (uri === undefined) throw staticError("XTSE0125", "none of these collations is supported", span);
  return uri;
}

function hasInherited(given: ReadonlyMap<string, GivenAttribute>): boolean {
  for (const name of given.keys()) if (STANDARD_NAMES.has(name)) return true;
  return false;
}

/** `given` has the element's attributes that belong to XSLT, by local name. */
export function inherit(
  outer: InheritedAttributes,
  view: ElementView,
  given: ReadonlyMap<string, GivenAttribute>,
): InheritedAttributes {
  const space = view.get("space", XML_NAMESPACE);
  if (space === undefined && !hasInherited(given)) return outer;
  let inherited = outer;
  const set = (changes: Partial<InheritedAttributes>): void => {
    inherited = { ...inherited, ...changes };
  };
  if (space !== undefined) set({ preservesSpace: space === "preserve" });
  for (const [name, attribute] of given) {
    const { text, span } = attribute;
    switch (name) {
      case "version":
        if (isXslt(view, "output")) break;
        if (expectedInstead("decimal", text))
          throw staticError("XTSE0110", `the version ${quote(text)} is not a number`, span);
        set({ version: Number(text) });
        break;
      case "xpath-default-namespace":
        set({ defaultUri: trimSpace(text) });
        break;
      case "default-collation":
        set({ defaultCollation: chooseCollation(attribute, view) });
        break;
      case "default-mode":
        set({ defaultMode: trimSpace(text) === "#unnamed" ? undefined : resolveName(text, view.namespaces, span) });
        break;
      case "expand-text":
        set({ expandsText: parseYesOrNo(text) === true });
        break;
      case "exclude-result-prefixes":
        set({ excluded: new Set([...inherited.excluded, ...namespacesNamed(attribute, view, "XTSE0808")]) });
        break;
      case "extension-element-prefixes": {
        const uris = namespacesNamed(attribute, view, "XTSE1430");
        if (uris.some(isReservedNamespace))
          throw staticError("XTSE0800", "a reserved namespace cannot be that of an extension", span);
        set({
          excluded: new Set([...inherited.excluded, ...uris]),
          extensions: new Set([...inherited.extensions, ...uris]),
        });
        break;
      }
    }
  }
  return inherited;
}

const RESERVED =
  /^http:\/\/www\.w3\.org\/(1999\/XSL\/Transform|2005\/xpath-functions(\/(math|map|array))?|XML\/1998\/namespace|2001\/XMLSchema(-instance)?|2005\/xqt-errors|2000\/xmlns\/)$/;

export function isReservedNamespace(uri: string): boolean {
  return RESERVED.test(uri);
}
