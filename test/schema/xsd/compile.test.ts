import { describe, expect, test } from "vitest";
import { places, validateText } from "../../support/engine.ts";
import { checkSchema, codes, elements, root, rules, schema, validate } from "./support.ts";

const derived = (method: string, base: string, own: string, attributes = "") =>
  `<xs:complexType name="B" ${attributes}>${base}</xs:complexType>
   <xs:complexType name="D"><xs:complexContent><xs:${method} base="B">${own}</xs:${method}></xs:complexContent></xs:complexType>`;
const sequence = (...names: string[]) => `<xs:sequence>${elements(...names)}</xs:sequence>`;
const counted = (max: number) =>
  root(`<xs:sequence><xs:element name="a" minOccurs="2" maxOccurs="${max}"/>${elements("a")}</xs:sequence>`);

describe("constraints on schemas", () => {
  test.each([
    ["s4s-att-not-allowed", '<xs:element nme="a"/>'],
    ["s4s-elt-invalid-content", root(`<xs:attribute name="a"/>${sequence("b")}`)],
    ["src-resolve", '<xs:element name="a" type="xs:strng" default="x"/>'],
    ["src-resolve.4", '<xs:element name="a" type="p:t" xmlns:p="urn:p"/>'],
    ["sch-props-correct.2", elements("a", "a")],
    ["cos-nonambig", counted(3)],
    [
      "cos-nonambig",
      root(`<xs:sequence><xs:sequence minOccurs="2" maxOccurs="2"><xs:element name="a" minOccurs="0"/>
      <xs:element name="b" maxOccurs="2"/></xs:sequence>${elements("a")}</xs:sequence>`),
    ],
    ["cos-nonambig", root(`<xs:choice><xs:any/>${elements("a")}</xs:choice>`)],
    ["cos-element-consistent", root(`<xs:sequence>${elements("a")}<xs:element name="a" type="xs:int"/></xs:sequence>`)],
    ["rcase-Recurse.2", derived("restriction", sequence("a", "b"), sequence("b", "a"))],
    ["derivation-ok-restriction.2.2", derived("restriction", "", '<xs:attribute name="a"/>')],
    ["cos-ct-extends.1.1", derived("extension", "", sequence("a"), 'final="#all"')],
    ["cos-all-limited.1.2", derived("extension", `<xs:all>${elements("a")}</xs:all>`, sequence("b"))],
    [
      "e-props-correct.4",
      '<xs:element name="h" type="xs:int"/><xs:element name="m" type="xs:date" substitutionGroup="h"/>',
    ],
    ["c-selector-xpath", root("", '<xs:key name="k"><xs:selector xpath="a//b"/><xs:field xpath="."/></xs:key>')],
  ])("%s", (rule, body) => expect(rules(checkSchema(body))).toEqual([rule]));

  test("a fixed count is not ambiguous", () => expect(codes(checkSchema(counted(2)))).toEqual([]));

  test("errors are located in the module that has them", () => {
    const result = checkSchema('<xs:include schemaLocation="m.xsd"/>', {
      "m.xsd": schema('<xs:element name="a" type="xs:strng"/>'),
    });
    expect(places(result)).toEqual(["xsd/unresolved-reference m.xsd:2:28"]);
    expect(result.diagnostics[0].help).toBe("did you mean xs:string?");
  });

  test.each([
    '<xs:simpleType name="t"><xs:restriction base="t"/></xs:simpleType>',
    '<xs:group name="g"><xs:sequence><xs:group ref="g"/></xs:sequence></xs:group>',
    '<xs:element name="a" substitutionGroup="b"/><xs:element name="b" substitutionGroup="a"/>',
  ])("a cycle is one finding: %s", (body) => expect(codes(checkSchema(body))).toEqual(["xsd/circular-definition"]));

  test("a fault is not hidden by an unresolved reference elsewhere", () => {
    const body = `<xs:element name="x" type="Nothing"/>${counted(3)}`;
    expect(rules(checkSchema(body))).toEqual(["src-resolve", "cos-nonambig"]);
  });
});

describe("XSD 1.1", () => {
  const VC = 'xmlns:vc="http://www.w3.org/2007/XMLSchema-versioning"';

  test.each([root('<xs:assert test="true()"/>'), '<xs:element name="a" type="xs:dateTimeStamp"/>'])(
    "is named when 1.0 is chosen: %s",
    (body) => expect(codes(checkSchema(body, {}, "", "1.0"))).toEqual(["xsd/unsupported-version"]),
  );

  test("a schema that requires it says so", () => {
    expect(codes(checkSchema("", {}, `${VC} vc:minVersion="1.1"`, "1.0"))).toEqual(["xsd/unsupported-version"]);
  });

  test("conditions choose the parts for 1.0", () => {
    const body = `<xs:element name="r" type="xs:dateTimeStamp" ${VC} vc:typeAvailable="xs:dateTimeStamp"/>
      <xs:element name="r" ${VC} vc:minVersion="1.1"><xs:alternative/></xs:element>
      <xs:element name="r" type="xs:int" ${VC} vc:maxVersion="1.1"/>`;
    expect(codes(validate(body, "<r>x</r>"))).toEqual(["xsd/invalid-value"]);
  });
});

describe("composition", () => {
  test("a chameleon takes the namespace of its includer, through a cycle", () => {
    const files = {
      "s.xsd": schema('<xs:include schemaLocation="c.xsd"/>', 'targetNamespace="urn:a"'),
      "c.xsd": schema(
        '<xs:include schemaLocation="c.xsd"/><xs:element name="r" type="t"/><xs:simpleType name="t"><xs:list itemType="xs:int"/></xs:simpleType>',
      ),
    };
    expect(codes(validateText('<r xmlns="urn:a">1 x</r>', ["s.xsd"], files))).toEqual(["xsd/invalid-value"]);
  });

  test("a redefinition builds on the original and replaces it everywhere", () => {
    const original = schema(
      `<xs:element name="r" type="T"/><xs:complexType name="T">${sequence("a")}</xs:complexType>`,
    );
    const body = `<xs:redefine schemaLocation="o.xsd"><xs:complexType name="T"><xs:complexContent>
      <xs:extension base="T">${sequence("b")}</xs:extension></xs:complexContent></xs:complexType></xs:redefine>`;
    expect(codes(validate(body, "<r><a/><b/></r>", { "o.xsd": original }))).toEqual([]);
    expect(codes(validate(body, "<r><a/></r>", { "o.xsd": original }))).toEqual(["xsd/missing-element"]);
  });

  test("the xml: attributes need no network", () => {
    const body = `<xs:import namespace="http://www.w3.org/XML/1998/namespace" schemaLocation="http://www.w3.org/2001/xml.xsd"/>
      ${root('<xs:attribute ref="xml:lang"/>')}`;
    expect(codes(validate(body, '<r xml:lang="not a tag"/>'))).toEqual(["xsd/invalid-value"]);
  });

  test("a remote import is a warning until something in it is needed", () => {
    const remote = '<xs:import namespace="urn:p" schemaLocation="https://example.org/p.xsd"/>';
    expect(validate(remote + elements("r"), "<r/>")).toMatchObject({ exitCode: 0, warnings: 1 });
    const needed = validate(`${remote}<xs:element name="r" type="p:t" xmlns:p="urn:p"/>`, "<r/>");
    expect([needed.exitCode, ...codes(needed)]).toEqual([2, "resource/remote"]);
  });

  test("a schema may have a DOCTYPE, even one whose external subset is missing", () => {
    const doctype = '<!DOCTYPE xs:schema SYSTEM "XMLSchema.dtd" [<!ENTITY type "xs:int">]>';
    const files = { "s.xsd": doctype + schema('<xs:element name="r" type="&type;"/>') };
    expect(codes(validateText("<r>x</r>", ["s.xsd"], files))).toEqual(["xsd/invalid-value"]);
  });

  test("two copies of one schema count once", () => {
    const copy = schema(elements("p"), 'targetNamespace="urn:p"');
    const imports = ["a", "b"].map((name) => `<xs:import namespace="urn:p" schemaLocation="${name}.xsd"/>`).join("");
    expect(codes(checkSchema(imports, { "a.xsd": copy, "b.xsd": copy }))).toEqual([]);
    expect(codes(checkSchema(imports, { "a.xsd": copy, "b.xsd": copy.replace('"p"', '"p" type="xs:int"') }))).toEqual([
      "xsd/duplicate-definition",
    ]);
  });
});
