/** Scripts with valid and invalid documents, which the interop tests also give to Jing. */
const NVDL = "http://purl.oclc.org/dsdl/nvdl/ns/structure/1.0";
const RNG = 'xmlns="http://relaxng.org/ns/structure/1.0"';
const COMPACT = 'schemaType="application/relax-ng-compact-syntax"';

export const script = (body: string, attributes = "") => `<rules xmlns="${NVDL}" ${attributes}>${body}</rules>`;
export const document = (content: string, attributes = "") =>
  `<a:r xmlns:a="urn:a" xmlns:b="urn:b" xmlns:c="urn:c" xmlns:v="urn:v:1" ${attributes}>${content}</a:r>`;
export const rule = (ns: string, actions: string, attributes = "") =>
  `<namespace ns="urn:${ns}" ${attributes}>${actions}</namespace>`;
const modes = (start: string, more = "") => script(`<mode name="s">${start}</mode>${more}`, 'startMode="s"');
const validate = (schema: string, content = "") => `<validate schema="${schema}" ${COMPACT}>${content}</validate>`;
const ALLOW_A = rule("a", "<allow/>");

export const SUBSCHEMAS = {
  "a.rnc": 'default namespace = "urn:a" element r { element x { empty }* }',
  "x.rnc": 'default namespace = "urn:a" element x { attribute n { xsd:int } }',
  "holder.rnc": `namespace n = "http://purl.oclc.org/dsdl/nvdl/ns/instance/1.0"
    element * { element n:placeholder { attribute ns { "urn:b" }, attribute localName { "y" } } }`,
  "ids.rnc": 'default namespace = "urn:a" element r { element x { attribute id { xsd:ID } }* }',
  "k.rnc": 'namespace b = "urn:b" attribute b:k { xsd:int }',
  "b.xsd": `<schema xmlns="http://www.w3.org/2001/XMLSchema" targetNamespace="urn:b">
    <element name="y" type="int"/><attribute name="k" type="int"/></schema>`,
  "inner.nvdl": script(rule("b", '<validate schema="b.xsd"/>')),
  "rule.xml": `<namespace xmlns="${NVDL}" ns="urn:b"><allow/></namespace>`,
};

interface Case {
  script: string;
  valid: string[];
  invalid: string[];
  /** Why Jing is not asked. */
  notJing?: string;
}

const contents = (valid: string[], invalid: string[]) => ({
  valid: valid.map((content) => document(content)),
  invalid: invalid.map((content) => document(content)),
});
const attributeK = { valid: [document("", 'b:k="1"')], invalid: [document("", 'b:k="x"'), document("", 'c:k="1"')] };

export const CASES: Record<string, Case> = {
  wildcards: {
    script: script(ALLOW_A + rule("v:*", "<allow/>") + rule("b%", "<allow/>", 'wildCard="%"')),
    ...contents(["<v:x/><b:x/>"], ["<c:x/>"]),
  },
  "attach and unwrap": {
    script: modes(rule("a", validate("a.rnc", `<mode>${rule("a", "<attach/>")}${rule("b", "<unwrap/>")}</mode>`))),
    ...contents(["<b:y>text<a:x/></b:y>"], ["<b:y><a:z/></b:y>", "<c:y/>"]),
  },
  "several actions, with a placeholder": {
    script: script(rule("a", validate("holder.rnc")) + rule("b", '<validate schema="b.xsd"/><attachPlaceholder/>')),
    ...contents(["<b:y>1</b:y>"], ["<b:y>x</b:y>", ""]),
  },
  "included modes": {
    script: modes(`<mode>${rule("b", "<allow/>")}${rule("c", "<allow/>")}</mode>${ALLOW_A}${rule("c", "<reject/>")}`),
    ...contents(["<b:y><a:x/></b:y>"], ["<c:y/>"]),
  },
  cancelNestedActions: {
    script: modes(
      `<mode>${rule("b", "<reject/>")}${rule("c", "<reject/>")}</mode>${rule("b", "<cancelNestedActions/>")}<anyNamespace><allow/></anyNamespace>`,
    ),
    ...contents(["<b:y/>"], ["<c:y/>"]),
  },
  "the longest context wins": {
    script: modes(
      rule("a", '<allow><context path="x" useMode="b"/><context path="y/x | /r" useMode="c"/></allow>'),
      `<mode name="b">${rule("b", "<allow/>")}</mode><mode name="c">${rule("c", "<allow/>")}</mode>`,
    ),
    ...contents(
      ["<c:z/><a:x><b:z/></a:x><a:y><a:x><c:z/></a:x></a:y>"],
      ["<a:y><a:x><b:z/></a:x></a:y>", "<a:r><c:z/></a:r>"],
    ),
  },
  triggers: {
    script: script(
      `<trigger ns="urn:a" nameList="x"/><mode name="s">${rule("a", `<allow><mode>${rule("a", validate("x.rnc"))}</mode></allow>`)}</mode>`,
      'startMode="s"',
    ),
    ...contents(['<a:y><a:x n="1"/></a:y>'], ["<a:x/>", '<a:x n="1"><a:x n="1"/></a:x>']),
  },
  "attributes against RELAX NG": {
    script: script(rule("a", validate("a.rnc")) + rule("b", validate("k.rnc"), 'match="attributes"')),
    ...attributeK,
  },
  "attributes against XML Schema": {
    script: script(rule("a", validate("a.rnc")) + rule("b", '<validate schema="b.xsd"/>', 'match="attributes"')),
    ...attributeK,
  },
  "another script, an option that may be ignored, and messages": {
    script: script(
      ALLOW_A +
        rule("b", '<validate schema="inner.nvdl"><option name="urn:unknown" arg="1"/></validate>') +
        rule("c", '<reject><message xml:lang="en">no c</message></reject>'),
    ),
    ...contents(["<b:y>1</b:y>"], ["<b:y>x</b:y>", "<c:y/>"]),
  },
  "IDs are not checked unasked": {
    script: script(rule("a", validate("ids.rnc"))),
    ...contents(['<a:x id="i"/><a:x id="i"/>'], ['<a:x id="1"/>']),
  },
  "the option that checks IDs": {
    script: script(
      rule(
        "a",
        validate(
          "ids.rnc",
          '<option name="http://www.thaiopensource.com/validate/check-id-idref" mustSupport="true"/>',
        ),
      ),
    ),
    ...contents(['<a:x id="i"/><a:x id="j"/>'], ['<a:x id="i"/><a:x id="i"/>']),
  },
  "inline schemas": {
    script: script(
      rule("a", `<validate><schema><element ${RNG} name="r" ns="urn:a"><empty/></element></schema></validate>`) +
        rule("b", `<validate ${COMPACT}><schema>element * { xsd:int }</schema></validate>`),
    ),
    ...contents(["<b:y>1</b:y>"], ["<a:x/>", "<b:y>x</b:y>"]),
    notJing: "it has no inline schemas",
  },
  "predefined schemas": {
    script: script(
      ["allow", "reject"]
        .map((name, i) =>
          rule(
            "ab"[i],
            `<validate><schema><${name} xmlns="http://purl.oclc.org/dsdl/nvdl/ns/predefinedSchema/1.0"/></schema></validate>`,
          ),
        )
        .join(""),
    ),
    ...contents(["<a:x/>"], ["<b:y/>"]),
    notJing: "it has no inline schemas",
  },
  XInclude: {
    script: script(`${ALLOW_A}<include xmlns="http://www.w3.org/2001/XInclude" href="rule.xml"/>`),
    ...contents(["<b:y/>"], ["<c:y/>"]),
    notJing: "its parser does XInclude only when configured to",
  },
  "the sections inside a placeholder's are not dispatched": {
    script: script(rule("a", validate("holder.rnc")) + rule("b", "<attachPlaceholder/>") + rule("v:1", "<attach/>")),
    ...contents(["<b:y><v:x/></b:y>", "<b:y><c:x/></b:y>"], ["<c:x/>"]),
  },
};
