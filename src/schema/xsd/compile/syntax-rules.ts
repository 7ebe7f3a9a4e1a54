/** The schema for schemas (appendix A): the attributes and children of each element, in each of its roles. */
import { builtInType } from "../../../datatypes/built-in-types.ts";
import type { Expression } from "../../../datatypes/position-graph.ts";
import { PRIMITIVES, type Prefixes, type XsdVersion } from "../../../datatypes/primitives.ts";
import { Invalid } from "../../../datatypes/value.ts";
import { listOf } from "../../../diagnostics/wording.ts";
import { isNCName, isQName, splitOnSpace } from "../../../text/characters.ts";
import { expandQName, facetNames } from "./schema-element.ts";

/** A role is an element's local name, with a suffix where it has several. */
type Content = string | Expression<string>;

export interface SyntaxRule {
  /** `name`, or `name:form` where the form has another name; a `!` at the end means that it is required. */
  readonly attributes: string;
  /** What follows the optional annotation. */
  readonly content?: Content;
}

export function expression(content: Content): Expression<string> {
  return typeof content === "string" ? { kind: "term", term: content } : content;
}

export function sequence(...items: Content[]): Expression<string> {
  return { kind: "sequence", items: items.map(expression) };
}

function repeat(min: number, max: number, items: Content[]): Expression<string> {
  return { kind: "repeat", min, max, body: { kind: "choice", items: items.map(expression) } };
}

export const optional = (...items: Content[]): Content => repeat(0, 1, items);
const oneOf = (...items: Content[]): Content => repeat(1, 1, items);
const many = (...items: Content[]): Content => repeat(0, Infinity, items);

const OCCURS = "minOccurs maxOccurs";
const ELEMENT = "type default fixed nillable:boolean block";
const LOCAL_ELEMENT = `name ref form ${ELEMENT}`;
const ATTRIBUTES = sequence(many("attribute", "attributeGroup"), optional("anyAttribute"));
const COMPLEX = sequence(optional("group", "all", "choice", "sequence"), ATTRIBUTES);
const FACET_NAMES = facetNames("1.0");
const FACETS = sequence(optional("simpleType"), many(...FACET_NAMES));
const PARTICLES = many("element", "group", "choice", "sequence", "any");
const ELEMENT_CONTENT = sequence(optional("simpleType", "complexType"), many("unique", "key", "keyref"));
const COMPLEX_TYPE_CONTENT = oneOf("simpleContent", "complexContent", COMPLEX);
const SIMPLE_TYPE_CONTENT = oneOf("restriction", "list", "union");
const FIELDS = sequence("selector", "field", many("field"));
const REDEFINABLE = ["simpleType.top", "complexType.top", "group.top", "attributeGroup.top"];

type Syntax = Readonly<Record<string, SyntaxRule>>;

const SYNTAX_1_0: Syntax = {
  schema: {
    attributes:
      "targetNamespace:uri version finalDefault blockDefault:block attributeFormDefault:form elementFormDefault:form",
    content: sequence(
      many("include", "import", "redefine", "annotation"),
      many(sequence(oneOf(...REDEFINABLE, "element.top", "attribute.top", "notation"), many("annotation"))),
    ),
  },
  include: { attributes: "schemaLocation:uri!" },
  import: { attributes: "namespace:uri schemaLocation:uri" },
  redefine: { attributes: "schemaLocation:uri!", content: many("annotation", ...REDEFINABLE) },
  annotation: { attributes: "", content: many("appinfo", "documentation") },
  appinfo: { attributes: "source:uri" },
  documentation: { attributes: "source:uri" },
  notation: { attributes: "name! public system:uri" },
  "element.top": {
    attributes: `name! substitutionGroup:ref abstract:boolean final:methods ${ELEMENT}`,
    content: ELEMENT_CONTENT,
  },
  element: { attributes: `${LOCAL_ELEMENT} ${OCCURS}`, content: ELEMENT_CONTENT },
  "element.all": { attributes: `${LOCAL_ELEMENT} minOccurs:bit maxOccurs:bit`, content: ELEMENT_CONTENT },
  "attribute.top": { attributes: "name! type default fixed", content: optional("simpleType") },
  attribute: { attributes: "name ref type use default fixed form", content: optional("simpleType") },
  "attributeGroup.top": { attributes: "name!", content: ATTRIBUTES },
  attributeGroup: { attributes: "ref!" },
  anyAttribute: { attributes: "namespace processContents" },
  any: { attributes: `namespace processContents ${OCCURS}` },
  "group.top": { attributes: "name!", content: oneOf("all.named", "choice.named", "sequence.named") },
  group: { attributes: `ref! ${OCCURS}` },
  all: { attributes: "minOccurs:bit maxOccurs:one", content: many("element.all") },
  choice: { attributes: OCCURS, content: PARTICLES },
  sequence: { attributes: OCCURS, content: PARTICLES },
  "all.named": { attributes: "", content: many("element.all") },
  "choice.named": { attributes: "", content: PARTICLES },
  "sequence.named": { attributes: "", content: PARTICLES },
  "complexType.top": {
    attributes: "name! mixed:boolean abstract:boolean final:methods block:methods",
    content: COMPLEX_TYPE_CONTENT,
  },
  complexType: { attributes: "mixed:boolean", content: COMPLEX_TYPE_CONTENT },
  complexContent: { attributes: "mixed:boolean", content: oneOf("restriction.complex", "extension.complex") },
  simpleContent: { attributes: "", content: oneOf("restriction.simple", "extension.simple") },
  "restriction.complex": { attributes: "base:ref!", content: COMPLEX },
  "extension.complex": { attributes: "base:ref!", content: COMPLEX },
  "restriction.simple": { attributes: "base:ref!", content: sequence(FACETS, ATTRIBUTES) },
  "extension.simple": { attributes: "base:ref!", content: ATTRIBUTES },
  "simpleType.top": { attributes: "name! final", content: SIMPLE_TYPE_CONTENT },
  simpleType: { attributes: "", content: SIMPLE_TYPE_CONTENT },
  restriction: { attributes: "base:ref", content: FACETS },
  list: { attributes: "itemType:ref", content: optional("simpleType") },
  union: { attributes: "memberTypes", content: many("simpleType") },
  ...Object.fromEntries(FACET_NAMES.map((name) => [name, { attributes: "value! fixed:boolean" }])),
  pattern: { attributes: "value!" },
  enumeration: { attributes: "value!" },
  unique: { attributes: "name!", content: FIELDS },
  key: { attributes: "name!", content: FIELDS },
  keyref: { attributes: "name! refer:ref!", content: FIELDS },
  selector: { attributes: "xpath!" },
  field: { attributes: "xpath!" },
};

/** What XSD 1.1 adds and changes. */
function syntaxOf11(): Syntax {
  const extend = (role: string, attributes: string, content = SYNTAX_1_0[role].content): Syntax => ({
    [role]: { attributes: `${SYNTAX_1_0[role].attributes} ${attributes}`, content },
  });
  const xpathDefault = "xpathDefaultNamespace:uri";
  const wildcard = "namespace notNamespace processContents";
  const definitions = [...REDEFINABLE, "element.top", "attribute.top", "notation"];
  const attributes = sequence(ATTRIBUTES, many("assert"));
  const complex = sequence(optional("openContent"), COMPLEX, many("assert"));
  const complexType = oneOf("simpleContent", "complexContent", complex);
  const facets = sequence(optional("simpleType"), many(...facetNames("1.1")));
  const element = sequence(optional("simpleType", "complexType"), many("alternative"), many("unique", "key", "keyref"));
  const members = many("element", "any", "group");
  const schema = sequence(
    many("include", "import", "redefine", "override", "annotation"),
    optional(sequence("defaultOpenContent", many("annotation"))),
    many(sequence(oneOf(...definitions), many("annotation"))),
  );
  return {
    ...SYNTAX_1_0,
    ...extend("schema", `defaultAttributes:ref ${xpathDefault}`, schema),
    override: { attributes: "schemaLocation:uri!", content: many("annotation", ...definitions) },
    ...extend("element.top", "substitutionGroup:memberTypes", element),
    ...extend("element", "targetNamespace:uri", element),
    alternative: { attributes: `test type ${xpathDefault}`, content: optional("simpleType", "complexType") },
    ...extend("attribute.top", "inheritable:boolean"),
    ...extend("attribute", "inheritable:boolean targetNamespace:uri"),
    anyAttribute: { attributes: `${wildcard} notQName:notAttributes` },
    any: { attributes: `${wildcard} notQName:notElements ${OCCURS}` },
    "any.open": { attributes: `${wildcard} notQName:notElements` },
    openContent: { attributes: "mode", content: optional("any.open") },
    defaultOpenContent: { attributes: "mode:defaultMode appliesToEmpty:boolean", content: "any.open" },
    all: { attributes: "minOccurs:bit maxOccurs:bit", content: members },
    "all.named": { attributes: "", content: members },
    ...extend("complexType.top", "defaultAttributesApply:boolean", complexType),
    ...extend("complexType", "defaultAttributesApply:boolean", complexType),
    ...extend("restriction.complex", "", complex),
    ...extend("extension.complex", "", complex),
    ...extend("restriction.simple", "", sequence(facets, attributes)),
    ...extend("extension.simple", "", attributes),
    ...extend("simpleType.top", "final:finalDefault"),
    ...extend("restriction", "", facets),
    explicitTimezone: { attributes: "value! fixed:boolean" },
    assert: { attributes: `test! ${xpathDefault}` },
    assertion: { attributes: `test! ${xpathDefault}` },
    unique: { attributes: "name ref", content: optional(FIELDS) },
    key: { attributes: "name ref", content: optional(FIELDS) },
    keyref: { attributes: "name ref refer:ref", content: optional(FIELDS) },
    ...extend("selector", xpathDefault),
    ...extend("field", xpathDefault),
  };
}

let syntax11: Syntax | undefined;

export function syntaxOf(version: XsdVersion): Syntax {
  if (version === "1.0") return SYNTAX_1_0;
  syntax11 ??= syntaxOf11();
  return syntax11;
}

/** What was expected, if a value without the white space around it is not of this form. */
export type Form = (value: string, prefixes: Prefixes) => string | undefined;

function form(expected: string, test: (value: string) => boolean): Form {
  return (value) => (test(value) ? undefined : expected);
}

function words(...allowed: string[]): Form {
  return form(listOf(allowed), (value) => allowed.includes(value));
}

function wordSet(...allowed: string[]): Form {
  const test = (value: string): boolean =>
    value === "#all" || splitOnSpace(value).every((word) => allowed.includes(word));
  return form(`#all, or any of ${listOf(allowed, "and")}`, test);
}

const isCount = (value: string): boolean => /^(\+?[0-9]+|-0+)$/.test(value);
const isUri = (value: string): boolean => PRIMITIVES.anyURI.parse(value) !== undefined;

const reference: Form = (value, prefixes) => {
  if (expandQName(value, prefixes) !== undefined) return undefined;
  return isQName(value) ? `a declaration of the prefix ${value.split(":")[0]}` : "a name";
};

function namesOr(...keywords: string[]): Form {
  return (value, prefixes) =>
    splitOnSpace(value)
      .map((word) => (keywords.includes(word) ? undefined : reference(word, prefixes)))
      .find(Boolean);
}

const isNamespaceWord = (word: string): boolean => /^##(targetNamespace|local)$/.test(word) || isUri(word);

/** An attribute with no form here may hold anything. */
export const FORMS: Readonly<Record<string, Form | undefined>> = {
  id: form("a name without a colon", isNCName),
  name: form("a name without a colon", isNCName),
  uri: form("a URI reference", isUri),
  lang: form("a language tag such as en-GB", (value) => !(builtInType("language")?.parse(value) instanceof Invalid)),
  ref: reference,
  type: reference,
  memberTypes: namesOr(),
  notAttributes: namesOr("##defined"),
  notElements: namesOr("##defined", "##definedSibling"),
  mode: words("none", "interleave", "suffix"),
  defaultMode: words("interleave", "suffix"),
  boolean: words("true", "false", "1", "0"),
  form: words("qualified", "unqualified"),
  use: words("optional", "required", "prohibited"),
  processContents: words("strict", "lax", "skip"),
  methods: wordSet("extension", "restriction"),
  block: wordSet("extension", "restriction", "substitution"),
  final: wordSet("restriction", "list", "union"),
  finalDefault: wordSet("extension", "restriction", "list", "union"),
  minOccurs: form("an integer that is not negative", isCount),
  maxOccurs: form("unbounded, or an integer that is not negative", (value) => value === "unbounded" || isCount(value)),
  bit: form("0 or 1", (value) => isCount(value) && Number(value) <= 1),
  one: form("1", (value) => isCount(value) && Number(value) === 1),
  namespace: form(
    "##any, ##other, or a list of URIs, ##targetNamespace and ##local",
    (value) => /^##(any|other)$/.test(value) || splitOnSpace(value).every(isNamespaceWord),
  ),
  notNamespace: form(
    "one or more URIs, ##targetNamespace or ##local",
    (value) => value !== "" && splitOnSpace(value).every(isNamespaceWord),
  ),
};
