/**
 * The elements of XSLT 3.0, in the notation of the specification's syntax summary. An attribute whose name ends in "?"
 * is optional, and a type in braces may be a value template.
 */

export interface ElementGrammar {
  readonly attributes: Readonly<Record<string, string>>;
  /** Terms in order, each with an optional "?", "*" or "+". A "constructor" is a sequence constructor. */
  readonly content: string;
  /** The error for having both a `select` attribute and content. */
  readonly selectExcludesContent?: string;
}

function element(
  attributes: ElementGrammar["attributes"],
  content = "",
  selectExcludesContent?: string,
): ElementGrammar {
  return selectExcludesContent === undefined ? { attributes, content } : { attributes, content, selectExcludesContent };
}

const SELECT = { "select?": "expression" };
const AS = { "as?": "sequence-type" };
const VALIDATION = { "type?": "eqname", "validation?": "strict | lax | preserve | strip" };
const VISIBILITY = { "visibility?": "public | private | final | abstract" };
const NEW_ELEMENT = { "inherit-namespaces?": "boolean", "use-attribute-sets?": "eqnames", ...VALIDATION };
const COMPONENT = "template | function | attribute-set | variable | mode | *";
const SORT_KEY = {
  ...SELECT,
  "lang?": "{language}",
  "order?": "{ascending | descending}",
  "collation?": "{string}",
  "case-order?": "{upper-first | lower-first}",
  "data-type?": "{string}",
};

const SERIALIZATION_PARAMETERS = {
  method: "string",
  "allow-duplicate-names": "boolean",
  "build-tree": "boolean",
  "byte-order-mark": "boolean",
  "cdata-section-elements": "string",
  "doctype-public": "string",
  "doctype-system": "string",
  encoding: "string",
  "escape-uri-attributes": "boolean",
  "html-version": "decimal",
  "include-content-type": "boolean",
  indent: "boolean",
  "item-separator": "string",
  "json-node-output-method": "string",
  "media-type": "string",
  "normalization-form": "string",
  "omit-xml-declaration": "boolean",
  "parameter-document": "string",
  standalone: "yes | no | true | false | 1 | 0 | omit",
  "suppress-indentation": "string",
  "undeclare-prefixes": "boolean",
};

/** The attributes that `xsl:output` and `xsl:result-document` share. */
export const SERIALIZATION_ATTRIBUTES = Object.keys(SERIALIZATION_PARAMETERS);

function serializationAttributes(asType: (type: string) => string): Record<string, string> {
  return Object.fromEntries(Object.entries(SERIALIZATION_PARAMETERS).map(([name, type]) => [`${name}?`, asType(type)]));
}

export const INSTRUCTIONS: Readonly<Record<string, ElementGrammar>> = {
  "analyze-string": element(
    { select: "expression", regex: "{string}", "flags?": "{string}" },
    "matching-substring? non-matching-substring? fallback*",
  ),
  "apply-imports": element({}, "with-param*"),
  "apply-templates": element({ ...SELECT, "mode?": "string" }, "sort|with-param*"),
  assert: element({ test: "expression", ...SELECT, "error-code?": "{string}" }, "constructor"),
  attribute: element(
    { name: "{string}", "namespace?": "{string}", ...SELECT, "separator?": "{string}", ...VALIDATION },
    "constructor",
    "XTSE0840",
  ),
  break: element(SELECT, "constructor", "XTSE3125"),
  "call-template": element({ name: "eqname" }, "with-param*"),
  choose: element({}, "when+ otherwise?"),
  comment: element(SELECT, "constructor", "XTSE0940"),
  copy: element({ ...SELECT, "copy-namespaces?": "boolean", ...NEW_ELEMENT }, "constructor"),
  "copy-of": element({
    select: "expression",
    "copy-accumulators?": "boolean",
    "copy-namespaces?": "boolean",
    ...VALIDATION,
  }),
  document: element(VALIDATION, "constructor"),
  element: element({ name: "{string}", "namespace?": "{string}", ...NEW_ELEMENT }, "constructor"),
  evaluate: element(
    {
      xpath: "expression",
      ...AS,
      "base-uri?": "{string}",
      "with-params?": "expression",
      "context-item?": "expression",
      "namespace-context?": "expression",
      "schema-aware?": "{boolean}",
    },
    "with-param|fallback*",
  ),
  fallback: element({}, "constructor"),
  "for-each": element({ select: "expression" }, "sort* constructor"),
  "for-each-group": element(
    {
      select: "expression",
      "group-by?": "expression",
      "group-adjacent?": "expression",
      "group-starting-with?": "pattern",
      "group-ending-with?": "pattern",
      "composite?": "boolean",
      "collation?": "{string}",
    },
    "sort* constructor",
  ),
  fork: element({}, "fallback|sequence|for-each-group*"),
  if: element({ test: "expression" }, "constructor"),
  iterate: element({ select: "expression" }, "param* on-completion? constructor"),
  map: element({}, "constructor"),
  "map-entry": element({ key: "expression", ...SELECT }, "constructor", "XTSE3280"),
  merge: element({}, "merge-source+ merge-action fallback*"),
  message: element({ ...SELECT, "terminate?": "{boolean}", "error-code?": "{string}" }, "constructor"),
  namespace: element({ name: "{string}", ...SELECT }, "constructor", "XTSE0910"),
  "next-iteration": element({}, "with-param*"),
  "next-match": element({}, "with-param|fallback*"),
  number: element({
    "value?": "expression",
    ...SELECT,
    "level?": "single | multiple | any",
    "count?": "pattern",
    "from?": "pattern",
    "format?": "{string}",
    "lang?": "{language}",
    "letter-value?": "{alphabetic | traditional}",
    "ordinal?": "{string}",
    "start-at?": "{integers}",
    "grouping-separator?": "{string}",
    "grouping-size?": "{integer}",
  }),
  "on-empty": element(SELECT, "constructor", "XTSE3185"),
  "on-non-empty": element(SELECT, "constructor", "XTSE3185"),
  "perform-sort": element(SELECT, "sort+ constructor", "XTSE1040"),
  "processing-instruction": element({ name: "{string}", ...SELECT }, "constructor", "XTSE0880"),
  "result-document": element(
    {
      "format?": "{string}",
      "href?": "{string}",
      ...VALIDATION,
      ...serializationAttributes((type) => `{${type}}`),
      "use-character-maps?": "eqnames",
      "output-version?": "{string}",
    },
    "constructor",
  ),
  sequence: element(SELECT, "constructor", "XTSE3185"),
  "source-document": element(
    { href: "{string}", "streamable?": "boolean", "use-accumulators?": "string", ...VALIDATION },
    "constructor",
  ),
  text: element({ "disable-output-escaping?": "boolean" }, "text"),
  try: element({ ...SELECT, "rollback-output?": "boolean" }, "constructor catch catch|fallback*", "XTSE3140"),
  "value-of": element(
    { ...SELECT, "separator?": "{string}", "disable-output-escaping?": "boolean" },
    "constructor",
    "XTSE0870",
  ),
  variable: element(
    { name: "eqname", ...SELECT, ...AS, "static?": "boolean", ...VISIBILITY },
    "constructor",
    "XTSE0620",
  ),
  "where-populated": element({}, "constructor"),
};

const DECIMAL_FORMAT_CHARACTERS =
  "decimal-separator grouping-separator minus-sign exponent-separator percent per-mille zero-digit digit pattern-separator";

export const DECLARATIONS: Readonly<Record<string, ElementGrammar>> = {
  accumulator: element(
    { name: "eqname", "initial-value": "expression", ...AS, "streamable?": "boolean" },
    "accumulator-rule+",
  ),
  "attribute-set": element(
    { name: "eqname", "use-attribute-sets?": "eqnames", ...VISIBILITY, "streamable?": "boolean" },
    "attribute*",
  ),
  "character-map": element({ name: "eqname", "use-character-maps?": "eqnames" }, "output-character*"),
  "decimal-format": element({
    "name?": "eqname",
    "infinity?": "string",
    "NaN?": "string",
    ...Object.fromEntries(DECIMAL_FORMAT_CHARACTERS.split(" ").map((name) => [`${name}?`, "char"])),
  }),
  function: element(
    {
      name: "eqname",
      ...AS,
      ...VISIBILITY,
      "streamability?": "string",
      "override-extension-function?": "boolean",
      "override?": "boolean",
      "new-each-time?": "yes | no | true | false | 1 | 0 | maybe",
      "cache?": "boolean",
    },
    "param* constructor",
  ),
  "global-context-item": element({ "as?": "item-type", "use?": "required | optional | absent" }),
  import: element({ href: "string" }),
  "import-schema": element({ "namespace?": "string", "schema-location?": "string" }, "constructor"),
  include: element({ href: "string" }),
  key: element(
    { name: "eqname", match: "pattern", "use?": "expression", "composite?": "boolean", "collation?": "string" },
    "constructor",
  ),
  mode: element({
    "name?": "eqname",
    "streamable?": "boolean",
    "use-accumulators?": "string",
    "on-no-match?": "deep-copy | shallow-copy | deep-skip | shallow-skip | text-only-copy | fail",
    "on-multiple-match?": "use-last | fail",
    "warning-on-no-match?": "boolean",
    "warning-on-multiple-match?": "boolean",
    "typed?": "yes | no | true | false | 1 | 0 | strict | lax | unspecified",
    "visibility?": "public | private | final",
  }),
  "namespace-alias": element({ "stylesheet-prefix": "string", "result-prefix": "string" }),
  output: element({
    "name?": "eqname",
    ...serializationAttributes((type) => type),
    "use-character-maps?": "eqnames",
    "version?": "string",
  }),
  param: element(
    { name: "eqname", ...SELECT, ...AS, "required?": "boolean", "tunnel?": "boolean", "static?": "boolean" },
    "constructor",
    "XTSE0620",
  ),
  "preserve-space": element({ elements: "string" }),
  "strip-space": element({ elements: "string" }),
  template: element(
    { "match?": "pattern", "name?": "eqname", "priority?": "string", "mode?": "string", ...AS, ...VISIBILITY },
    "context-item? param* constructor",
  ),
  "use-package": element({ name: "string", "package-version?": "string" }, "accept|override*"),
  variable: INSTRUCTIONS.variable,
  expose: element({ component: COMPONENT, names: "string", visibility: "public | private | final | abstract" }),
};

const MODULE = { "id?": "string", version: "decimal", "input-type-annotations?": "preserve | strip | unspecified" };

/** The elements that belong inside one particular other element, and the roots of modules. */
const OTHER_ELEMENTS: Readonly<Record<string, ElementGrammar>> = {
  accept: element({
    component: COMPONENT,
    names: "string",
    visibility: "public | private | final | abstract | hidden",
  }),
  "accumulator-rule": element({ match: "pattern", "phase?": "start | end", ...SELECT }, "constructor", "XTSE0010"),
  catch: element({ "errors?": "string", ...SELECT }, "constructor", "XTSE3150"),
  "context-item": element({ "as?": "item-type", "use?": "required | optional | absent" }),
  "matching-substring": element({}, "constructor"),
  "merge-action": element({}, "constructor"),
  "merge-key": element(SORT_KEY, "constructor", "XTSE3200"),
  "merge-source": element(
    {
      "name?": "ncname",
      "for-each-item?": "expression",
      "for-each-source?": "expression",
      select: "expression",
      "streamable?": "boolean",
      "use-accumulators?": "string",
      "sort-before-merge?": "boolean",
      ...VALIDATION,
    },
    "merge-key+",
  ),
  "non-matching-substring": element({}, "constructor"),
  "on-completion": element(SELECT, "constructor", "XTSE3125"),
  otherwise: element({}, "constructor"),
  "output-character": element({ character: "char", string: "string" }),
  override: element({}, "template|function|variable|param|attribute-set*"),
  package: element(
    { ...MODULE, "name?": "string", "package-version?": "string", "declared-modes?": "boolean" },
    "declarations",
  ),
  sort: element({ ...SORT_KEY, "stable?": "{boolean}" }, "constructor", "XTSE1015"),
  stylesheet: element(MODULE, "declarations"),
  transform: element(MODULE, "declarations"),
  when: element({ test: "expression" }, "constructor"),
  "with-param": element({ name: "eqname", ...SELECT, ...AS, "tunnel?": "boolean" }, "constructor", "XTSE0620"),
};

export const GRAMMAR: ReadonlyMap<string, ElementGrammar> = new Map(
  Object.entries({ ...INSTRUCTIONS, ...DECLARATIONS, ...OTHER_ELEMENTS }),
);

/** These may stand on any XSLT element, and in XSLT's namespace on any other. */
export const STANDARD_ATTRIBUTES: ElementGrammar["attributes"] = {
  "default-collation?": "string",
  "default-mode?": "string",
  "default-validation?": "preserve | strip | strict | lax",
  "exclude-result-prefixes?": "string",
  "expand-text?": "boolean",
  "extension-element-prefixes?": "string",
  "use-when?": "string",
  "version?": "string",
  "xpath-default-namespace?": "string",
};

/** Its attributes here are those in XSLT's namespace. */
export const LITERAL_RESULT_ELEMENT = element(NEW_ELEMENT, "constructor");
