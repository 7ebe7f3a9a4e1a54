// Each rule is named as in XML Schema Part 1.
import { describe, expect, test } from "vitest";
import { checkSchema, codes, elements, root, rules, schema, validate } from "./support.ts";

const derived = (method: string, base: string, own: string) =>
  `<xs:complexType name="B">${base}</xs:complexType>
   <xs:complexType name="D"><xs:complexContent><xs:${method} base="B">${own}</xs:${method}></xs:complexContent></xs:complexType>`;
const restricted = (base: string, own: string) => derived("restriction", base, own);
const sequence = (content: string) => `<xs:sequence>${content}</xs:sequence>`;
const all = (content: string, attributes = "") => `<xs:all ${attributes}>${content}</xs:all>`;
const element = (attributes: string, content = "") => `<xs:element name="a" ${attributes}>${content}</xs:element>`;
const attribute = (attributes: string) => `<xs:attribute name="a" ${attributes}/>`;
const any = (attributes: string) => sequence(`<xs:any ${attributes}/>`);
const anyAttribute = (attributes: string) => `<xs:anyAttribute ${attributes}/>`;
const simple = (content: string) => `<xs:simpleType name="S">${content}</xs:simpleType>`;
const INLINE_TYPE = '<xs:simpleType><xs:restriction base="xs:int"/></xs:simpleType>';
const key = (kind: string, attributes: string, fields = 1) =>
  `<xs:${kind} ${attributes}><xs:selector xpath="a"/>${'<xs:field xpath="."/>'.repeat(fields)}</xs:${kind}>`;
const check = (body: string, version: string, files = {}) => rules(checkSchema(body, files, "", version));

describe("restrictions that are allowed, in both versions", () => {
  test.each([
    [any('maxOccurs="2"'), sequence(elements("a", "b"))],
    [any('maxOccurs="2"'), `<xs:choice>${sequence(elements("a", "b"))}${elements("c")}</xs:choice>`],
    [any('processContents="lax"'), any('namespace="urn:a"')],
    [all(elements("a", "b")), sequence(elements("b", "a"))],
    [anyAttribute('processContents="lax"'), anyAttribute('namespace="urn:a"')],
    [attribute('type="xs:decimal"'), attribute('type="xs:int" use="required"')],
  ])("%s to %s", (base, own) => {
    for (const version of ["1.0", "1.1"]) expect(check(restricted(base, own), version)).toEqual([]);
  });

  test("a union to one of its members", () => {
    const union = simple('<xs:union memberTypes="xs:int xs:date"/>');
    expect(check(union + restricted(attribute('type="S"'), attribute('type="xs:date"')), "1.0")).toEqual([]);
  });

  test("the head of a substitution group to a member", () => {
    const group = '<xs:element name="h"/><xs:element name="m" substitutionGroup="h"/>';
    expect(
      check(group + restricted(sequence('<xs:element ref="h"/>'), sequence('<xs:element ref="m"/>')), "1.0"),
    ).toEqual([]);
  });
});

describe("restrictions that allow more than their base", () => {
  test.each([
    ["rcase-NSCompat.1", any('namespace="urn:a"'), sequence(elements("a"))],
    ["rcase-NSSubset.2", any('namespace="urn:a"'), any('namespace="urn:a urn:b"')],
    ["rcase-NSSubset.3", any(""), any('processContents="skip"')],
    ["rcase-NSRecurseCheckCardinality.2", any('maxOccurs="2"'), sequence(elements("a", "b", "c"))],
    ["rcase-NameAndTypeOK.7", sequence(element('type="xs:int"')), sequence(element('type="xs:decimal"'))],
    ["rcase-Recurse.2", sequence(elements("a", "b", "c")), sequence(elements("a", "b"))],
    ["derivation-ok-restriction.2.1.2", attribute('type="xs:int"'), attribute('type="xs:string"')],
    ["derivation-ok-restriction.2.1.3", attribute('fixed="1"'), attribute('fixed="2"')],
    ["derivation-ok-restriction.3", attribute('use="required"'), attribute('use="prohibited"')],
    ["derivation-ok-restriction.4.2", anyAttribute('namespace="urn:a"'), anyAttribute("")],
    ["derivation-ok-restriction.4.3", anyAttribute(""), anyAttribute('processContents="lax"')],
  ])("%s", (rule, base, own) => {
    expect(check(restricted(base, own), "1.0")).toEqual([rule]);
    expect(check(restricted(base, own), "1.1")).toHaveLength(1);
  });
});

test.each([
  ["src-attribute.1", attribute('default="1" fixed="1"')],
  ["src-attribute.2", root(attribute('default="1" use="required"'))],
  ["src-attribute.4", `<xs:attribute name="a" type="xs:int">${INLINE_TYPE}</xs:attribute>`],
  ["au-props-correct.2", attribute('fixed="1"') + root('<xs:attribute ref="a" fixed="2"/>')],
  ["ct-props-correct.5", root('<xs:attribute name="a" type="xs:ID"/><xs:attribute name="b" type="xs:ID"/>')],
  ["src-ct.2.1", root('<xs:simpleContent><xs:restriction base="xs:int"/></xs:simpleContent>')],
  ["p-props-correct.2.1", root(sequence(element('minOccurs="2" maxOccurs="1"')))],
  ["cos-valid-default.2", element('default="x"', `<xs:complexType>${sequence(elements("b"))}</xs:complexType>`)],
  [
    "c-props-correct.1",
    root("", key("key", 'name="k"') + key("keyref", 'name="r" refer="k"') + key("keyref", 'name="s" refer="r"')),
  ],
  ["c-props-correct.2", root("", key("key", 'name="k"') + key("keyref", 'name="r" refer="k"', 2))],
  ["sch-props-correct.2", root("", key("key", 'name="k"') + key("unique", 'name="k"'))],
  ["cos-st-restricts.1.1", simple('<xs:restriction base="xs:anySimpleType"/>')],
  ["cos-st-restricts.2.1", simple('<xs:list itemType="xs:IDREFS"/>')],
  ["src-simple-type", simple("<xs:list/>")],
  ["enumeration-required-notation", attribute('type="xs:NOTATION"')],
  [
    "enumeration-valid-restriction",
    simple('<xs:restriction base="xs:NOTATION"><xs:enumeration value="png"/></xs:restriction>'),
  ],
  ["n-props-correct", '<xs:notation name="png"/>'],
  ["s4s-att-must-appear", "<xs:complexType/>"],
  ["s4s-elt-must-match", '<xs:simpleType name="S"/>'],
  ["s4s-elt-character", "text"],
])("%s in XSD 1.0", (rule, body) => expect(check(body, "1.0")).toEqual([rule]));

test.each([
  ["src-attribute.5", root(attribute('fixed="1" use="prohibited"'))],
  ["src-element.4", root(sequence(element('targetNamespace="urn:other"')))],
  ["src-element.5", element("", '<xs:alternative type="xs:int"/><xs:alternative test="@b" type="xs:date"/>')],
  ["e-props-correct.7", element('type="xs:int"', '<xs:alternative test="@b" type="xs:date"/>')],
  ["src-identity-constraint.5", root("", key("key", 'name="k"')) + element("", '<xs:unique ref="k"/>')],
  ["cos-particle-extend.3.1", derived("extension", all(elements("a")), all(elements("b"), 'minOccurs="0"'))],
  ["cos-all-limited.2", `<xs:group name="g">${sequence(elements("a"))}</xs:group>${root(all('<xs:group ref="g"/>'))}`],
])("%s in XSD 1.1", (rule, body) => expect(check(body, "1.1")).toEqual([expect.stringContaining(rule)]));

test("only XSD 1.1 lets an all group extend another", () => {
  const body = `${derived("extension", all(elements("a")), all(elements("b")))}<xs:element name="r" type="D"/>`;
  expect(check(body, "1.0")).toEqual(["cos-all-limited.1.2"]);
  expect(codes(validate(body, "<r><b/><a/></r>")).filter((code) => code.includes("element"))).toEqual([]);
});

describe("attribute wildcards", () => {
  const allowed = (body: string) =>
    ["a", "b", "c"].filter((name) => validate(body, `<r xmlns:p="urn:${name}" p:x=""/>`).exitCode === 0);
  const skipping = (attributes: string) => anyAttribute(`${attributes} processContents="skip"`);

  test("an extension allows what either allows", () => {
    const types = derived("extension", skipping('namespace="urn:a"'), skipping('namespace="urn:b"'));
    expect(allowed(`${types}<xs:element name="r" type="D"/>`)).toEqual(["a", "b"]);
  });

  test("a type and its attribute group allow what both allow", () => {
    const group = `<xs:attributeGroup name="g">${skipping('namespace="urn:a urn:b"')}</xs:attributeGroup>`;
    expect(allowed(group + root(`<xs:attributeGroup ref="g"/>${skipping('namespace="urn:b urn:c"')}`))).toEqual(["b"]);
  });

  test("a name stays excluded from a union only if both exclude it", () => {
    const without = (names) => skipping(`xmlns:a="urn:a" xmlns:b="urn:b" notQName="${names}"`);
    expect(
      allowed(`${derived("extension", without("a:x b:x"), without("a:x"))}<xs:element name="r" type="D"/>`),
    ).toEqual(["b", "c"]);
  });
});

test("simple content is restricted by facets", () => {
  const body = `<xs:complexType name="B"><xs:simpleContent><xs:extension base="xs:int"/></xs:simpleContent></xs:complexType>
    ${root('<xs:simpleContent><xs:restriction base="B"><xs:maxInclusive value="5"/></xs:restriction></xs:simpleContent>')}`;
  expect(["5", "6"].map((value) => rules(validate(body, `<r>${value}</r>`)))).toEqual([[], ["cvc-maxInclusive-valid"]]);
});

describe("other schema documents", () => {
  const files = {
    "m.xsd": schema(`<xs:group name="g">${sequence(`${elements("a")}<xs:element name="b" minOccurs="0"/>`)}</xs:group>
      <xs:attributeGroup name="ag">${attribute('type="xs:decimal"')}</xs:attributeGroup>${simple('<xs:restriction base="xs:int"/>')}`),
    "other.xsd": schema("", 'targetNamespace="urn:other"'),
  };
  const redefine = (content: string) => `<xs:redefine schemaLocation="m.xsd">${content}</xs:redefine>`;
  const group = (content: string) => redefine(`<xs:group name="g">${sequence(content)}</xs:group>`);
  const attributeGroup = (content: string) => redefine(`<xs:attributeGroup name="ag">${content}</xs:attributeGroup>`);

  test("a redefined group may extend the original", () => {
    const body = group(`<xs:group ref="g"/>${elements("c")}`) + root('<xs:group ref="g"/>');
    expect(["<a/><c/>", "<a/>"].map((content) => validate(body, `<r>${content}</r>`, files).exitCode)).toEqual([0, 1]);
  });

  test("or restrict it, but not replace it", () => {
    expect(check(group(elements("a")) + attributeGroup(attribute('type="xs:int"')), "1.0", files)).toEqual([]);
    expect(check(group(elements("c")), "1.0", files)).toHaveLength(1);
    expect(check(attributeGroup(attribute('type="xs:date"')), "1.0", files)).toHaveLength(1);
  });

  test("validate takes a replacement at its word, as DITA's schemas need", () => {
    const content = '<xs:group ref="g"/><xs:attributeGroup ref="ag"/>';
    const body = group(elements("c")) + attributeGroup(attribute('type="xs:date"')) + root(content);
    const documents = ['<r a="2031-05-02"><c/></r>', "<r><a/></r>", '<r a="1"><c/></r>'];
    expect(documents.map((document) => validate(body, document, files).exitCode)).toEqual([0, 1, 1]);
  });

  test.each([
    ["src-redefine.5", redefine(simple('<xs:restriction base="xs:int"/>'))],
    ["src-redefine.6.1.1", group('<xs:group ref="g"/><xs:group ref="g"/>')],
    ["src-redefine.6.1.2", group('<xs:group ref="g" minOccurs="0"/>')],
    ["src-redefine.1", group(elements("a")).replace("m.xsd", "missing.xsd")],
    ["src-include.2", '<xs:include schemaLocation="other.xsd"/>'],
    ["src-import.3", '<xs:import namespace="urn:wrong" schemaLocation="other.xsd"/>'],
    ["src-import.1", '<xs:import schemaLocation="m.xsd"/>'],
  ])("%s", (rule, body) => expect(check(body, "1.0", files)).toEqual([expect.stringContaining(rule)]));
});
