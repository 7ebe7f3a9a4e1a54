/** The elements of XSLT and their attributes (appendix B), and the faults of using them wrongly. */
import { Fault, preventsJob, type Report, type Span } from "../../../diagnostics/finding.ts";
import { didYouMean, listOf, quote, tagged } from "../../../diagnostics/wording.ts";
import type { Name } from "../../../parser/names.ts";
import { isWhitespace, splitOnSpace } from "../../../text/characters.ts";
import { ElementView, type TextView } from "../../../tree/element-view.ts";
import { NodeKind } from "../../../tree/tree.ts";
import { USE_VERSION_3 } from "../../processor.ts";
import * as version3 from "../../read/grammar.ts"; // deferred
import { EXSLT_COMMON, EXSLT_FUNCTIONS, SAXON_NAMESPACE, XSLT_NAMESPACE } from "../instructions.ts";
import { oneOf, resolveName } from "../names.ts";
import { OUTPUT_ATTRIBUTES } from "../output.ts";

/** A `!` marks an attribute that is required. */
const INSTRUCTIONS: Readonly<Record<string, string>> = {
  "apply-imports": "",
  "apply-templates": "select mode",
  attribute: "name! namespace",
  "call-template": "name!",
  choose: "",
  comment: "",
  copy: "use-attribute-sets",
  "copy-of": "select!",
  element: "name! namespace use-attribute-sets",
  fallback: "",
  "for-each": "select!",
  if: "test!",
  message: "terminate",
  number: "level count from value format lang letter-value grouping-separator grouping-size",
  "processing-instruction": "name!",
  text: "disable-output-escaping",
  "value-of": "select! disable-output-escaping",
  variable: "name! select",
  "exsl:document": `href! ${OUTPUT_ATTRIBUTES}`,
  "func:result": "select",
};

const STYLESHEET = "version! id extension-element-prefixes exclude-result-prefixes";

const OTHER_ELEMENTS: Readonly<Record<string, string>> = {
  "attribute-set": "name! use-attribute-sets",
  "decimal-format":
    "name decimal-separator grouping-separator infinity minus-sign NaN percent per-mille zero-digit digit " +
    "pattern-separator",
  import: "href!",
  include: "href!",
  key: "name! match! use!",
  "namespace-alias": "stylesheet-prefix! result-prefix!",
  otherwise: "",
  output: OUTPUT_ATTRIBUTES,
  param: "name! select",
  "preserve-space": "elements!",
  sort: "select lang data-type order case-order",
  "strip-space": "elements!",
  stylesheet: STYLESHEET,
  template: "match name priority mode",
  transform: STYLESHEET,
  when: "test!",
  "with-param": "name! select",
  "func:function": "name!",
};

interface AttributeList {
  readonly required: readonly string[];
  readonly allowed: readonly string[];
}

const ATTRIBUTES = new Map<string, AttributeList>(
  Object.entries({ ...INSTRUCTIONS, ...OTHER_ELEMENTS }).map(([element, list]) => {
    const required = splitOnSpace(list).flatMap((name) => (name.endsWith("!") ? name.slice(0, -1) : []));
    return [element, { required, allowed: splitOnSpace(list.replaceAll("!", "")) }];
  }),
);

/** What these tables call an element: its local name in XSLT, with the usual prefix in EXSLT, and else "". */
export function roleOf({ uri, local }: Name): string {
  // It is xsl:document in the draft of XSLT 1.1, which xsltproc follows.
  if (uri === XSLT_NAMESPACE) return local === "document" ? "exsl:document" : local;
  // DocBook XSL puts its chunks in the right folder only if it finds this older name, as it does in xsltproc.
  if (uri === SAXON_NAMESPACE && local === "output") return "exsl:document";
  if (uri === EXSLT_COMMON) return `exsl:${local}`;
  return uri === EXSLT_FUNCTIONS ? `func:${local}` : "";
}

export function isInstruction(name: Name): boolean {
  return Object.hasOwn(INSTRUCTIONS, roleOf(name));
}

export function isKnown(name: Name): boolean {
  return ATTRIBUTES.has(roleOf(name));
}

export function shown({ name }: ElementView): string {
  return tagged(name.qualified);
}

/** What an element inherits from those around it. */
export interface InheritedAttributes {
  /** Whether a later version is declared, so that what is unknown is an error only if it is reached (section 2.5). */
  readonly isForwardsCompatible: boolean;
  readonly extensions: ReadonlySet<string>;
  /** The namespaces that literal result elements do not copy. */
  readonly excluded: ReadonlySet<string>;
  /** Takes the faults that can be passed over. Without it, they are errors. */
  readonly warn: Report | undefined;
  /** Whether a fault in an instruction waits until the instruction is reached. */
  readonly isLenient: boolean;
}

export const OUTERMOST: InheritedAttributes = {
  isForwardsCompatible: false,
  extensions: new Set(),
  excluded: new Set([XSLT_NAMESPACE]),
  warn: undefined,
  isLenient: false,
};

/** Applies the attributes of `xsl:stylesheet`, which other elements have in the XSLT namespace. */
export function inherit(element: ElementView, outer: InheritedAttributes, uri: string): InheritedAttributes {
  const listed = (attribute: string): string[] =>
    splitOnSpace(element.get(attribute, uri) ?? "").flatMap(
      (prefix) => orIgnored(outer, () => prefixUri(element, prefix, element.valueSpan(attribute, uri))) ?? [],
    );
  const version = element.get("version", uri);
  const [extensions, excluded] = [listed("extension-element-prefixes"), listed("exclude-result-prefixes")];
  return {
    isForwardsCompatible: version === undefined ? outer.isForwardsCompatible : Number(version) !== 1,
    extensions: new Set([...outer.extensions, ...extensions].filter(Boolean)),
    excluded: new Set([...outer.excluded, ...extensions, ...excluded]),
    warn: outer.warn,
    isLenient: outer.isLenient,
  };
}

/** The namespace of a prefix or of `#default`. */
export function prefixUri({ namespaces }: ElementView, prefix: string, span: Span): string {
  if (prefix === "#all") {
    const help = 'list the prefixes, or declare version="2.0" or later';
    throw new Fault({ code: "xslt/invalid-name", message: 'XSLT 1.0 has no "#all"', help, span });
  }
  return prefix === "#default" ? namespaces.defaultUri : resolveName(`${prefix}:_`, namespaces, () => span).uri;
}

export function checkAttributes(element: ElementView, inherited: InheritedAttributes): void {
  const { tree, index } = element;
  const { required, allowed } = ATTRIBUTES.get(roleOf(element.name)) as AttributeList;
  let missing = required.length;
  for (let node = index + 1, end = element.contentStart; node < end; node++) {
    const { uri, local } = tree.name(node) as Name;
    if (uri === "" && required.includes(local)) missing--;
    else if (uri === "" ? !allowed.includes(local) : uri === XSLT_NAMESPACE)
      refuseAttribute(element, node, allowed, inherited);
  }
  if (missing > 0) throw missingAttribute(element, required.filter((name) => element.get(name) === undefined)[0]);
}

/** xsltproc ignores such attributes, so published stylesheets have them. One that looks misspelt needs `--lenient`. */
function refuseAttribute(
  element: ElementView,
  node: number,
  allowed: readonly string[],
  inherited: InheritedAttributes,
): void {
  if (inherited.isForwardsCompatible) return;
  const { local, qualified } = element.tree.name(node) as Name;
  const finding = {
    code: "xslt/unexpected-attribute",
    message: `${shown(element)} has no attribute ${quote(qualified)} in XSLT 1.0`,
    label: allowed.length === 0 ? undefined : `expected ${listOf(allowed)}`,
    help: didYouMean(local, allowed),
    span: element.tree.span(node),
  };
  if (inherited.warn === undefined || finding.help !== undefined) tolerate(new Fault(finding), inherited, IGNORED);
  else {
    const help = isLaterAttribute(element, local) ? `a stylesheet needs XSLT 3.0 for it: ${USE_VERSION_3}` : undefined;
    inherited.warn({ ...finding, severity: "warning", message: `${finding.message}, so it is ignored`, help });
  }
}

function isLaterAttribute({ name }: ElementView, local: string): boolean {
  const attributes = { ...version3.STANDARD_ATTRIBUTES, ...version3.GRAMMAR.get(name.local)?.attributes };
  return Object.hasOwn(attributes, local) || Object.hasOwn(attributes, `${local}?`);
}

export const IGNORED = "it is ignored";
const HINT = "--lenient lets this pass";

function withHint(fault: Fault): Fault {
  const [finding, ...others] = fault.findings;
  if (finding.help?.includes(HINT)) return fault;
  const help = finding.help === undefined ? HINT : `${finding.help} (${HINT})`;
  return new Fault([{ ...finding, help }, ...others]);
}

/** What `read` gives, or undefined if it has a fault that may be passed over. */
export function orIgnored<T>(inherited: InheritedAttributes, read: () => T, outcome = IGNORED): T | undefined {
  try {
    return read();
  } catch (error) {
    tolerate(error, inherited, outcome);
    return undefined;
  }
}

/** Throws a static error, or else warns of it with its `outcome`, and returns it. */
export function tolerate(
  error: unknown,
  { warn, isLenient }: InheritedAttributes,
  outcome = "it fails if it is reached",
): Fault {
  if (!(error instanceof Fault) || preventsJob(error.findings[0])) throw error;
  const [finding] = error.findings;
  if (!isLenient) throw warn === undefined ? error : withHint(error);
  warn?.({ ...finding, severity: "warning", message: `${finding.message}, so ${outcome}` });
  return new Fault(finding);
}

export function missingAttribute(element: ElementView, names: string): Fault {
  const message = `${shown(element)} needs the attribute ${names}`;
  return new Fault({ code: "xslt/missing-attribute", message, span: element.span });
}

/** The fault for something that may not stand where it does. */
export function misplaced(item: ElementView | TextView, parent: ElementView, expected?: string): Fault {
  const { span } = item;
  if (item instanceof ElementView && roleOf(item.name) !== "" && !isKnown(item.name)) {
    const { local, prefix } = item.name;
    const help = didYouMean(local, ATTRIBUTES.keys(), (name) => tagged(prefix ? `${prefix}:${name}` : name));
    return new Fault({ code: "xslt/unknown-element", message: `there is no ${shown(item)} in XSLT 1.0`, help, span });
  }
  const message = `${item instanceof ElementView ? shown(item) : "text"} is not allowed here in ${shown(parent)}`;
  return new Fault({ code: "xslt/unexpected-content", message, label: expected && `expected ${expected}`, span });
}

/** The children of an element that may hold no text, and if `roles` are given only these. */
export function childElements(
  element: ElementView,
  roles?: readonly string[],
  inherited = OUTERMOST,
): readonly ElementView[] {
  const content = contentOf(element);
  let isMixed = false;
  for (let i = 0; i < content.length; i++) {
    const item = content[i];
    const isElement = item instanceof ElementView;
    if (isWanted(item, roles)) continue;
    isMixed = true;
    if (!isElement && isWhitespace(item.text)) continue;
    const expected = roles && (listOf(roles.map((role) => tagged(`xsl:${role}`))) || "no content");
    tolerate(misplaced(item, element, expected), inherited, IGNORED);
  }
  return (isMixed ? content.filter((item) => isWanted(item, roles)) : content) as ElementView[];
}

function isWanted(item: ElementView | TextView, roles: readonly string[] | undefined): boolean {
  return item instanceof ElementView && (roles === undefined || roles.includes(roleOf(item.name)));
}

const NO_CONTENT: readonly ElementView[] = [];

/** Like `element.content`, but the element does not keep it. Most of a stylesheet's views are then short-lived. */
export function contentOf(element: ElementView): readonly (ElementView | TextView)[] {
  const { tree, contentStart } = element;
  const { ends } = tree;
  const end = ends[element.index];
  if (contentStart === end) return NO_CONTENT;
  const content: (ElementView | TextView)[] = [];
  for (let node = contentStart; node < end; node = ends[node]) {
    const kind = tree.kind(node);
    if (kind === NodeKind.Element) content.push(new ElementView(tree, node, element));
    else if (kind === NodeKind.Text) content.push({ text: tree.stringValue(node), span: tree.span(node) });
  }
  return content;
}

/** The value of an attribute that is a QName, and is there. */
export function nameIn(element: ElementView, attribute: string): Name {
  return resolveName(element.get(attribute) as string, element.namespaces, () => element.valueSpan(attribute));
}

/** The value of an optional attribute that is a keyword. Forwards-compatible mode ignores an unknown one. */
export function keywordIn<T extends string>(
  element: ElementView,
  attribute: string,
  allowed: readonly T[],
  inherited: InheritedAttributes,
): T | undefined {
  const value = element.get(attribute);
  if (value === undefined || (inherited.isForwardsCompatible && !allowed.includes(value as T))) return undefined;
  return orIgnored(inherited, () => oneOf(attribute, value, allowed, element.valueSpan(attribute)));
}

export function duplicate(element: ElementView, earlier: ElementView): Fault {
  const name = element.get("name");
  return new Fault({
    code: "xslt/duplicate",
    message: `${shown(element)} declares ${name === undefined ? "the default" : quote(name)} again`,
    span: element.valueSpan("name"),
    notes: [{ message: "it is first declared here", span: earlier.valueSpan("name"), frame: true }],
  });
}
