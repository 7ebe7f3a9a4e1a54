import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, onTestFinished, test } from "vitest";
import * as library from "../../../src/index.ts";
import { validateText } from "../../support/engine.ts";
import { runInProcess } from "../../support/run.ts";
import { checkSchema, codes, elements, messages, root, rules, schema, validate } from "./support.ts";

const VC = 'xmlns:vc="http://www.w3.org/2007/XMLSchema-versioning"';
const ASKS = `${VC} vc:minVersion="1.1"`;

const validate11 = (body: string, document: string, files = {}) =>
  validateText(document, ["s.xsd"], { "s.xsd": schema(body, ASKS), ...files });
const check11 = (body: string) => checkSchema(body, {}, ASKS);
const withChildren = (names: string) => `<r>${[...names].map((name) => `<${name}/>`).join("")}</r>`;
const accepted = (body: string, ...sequences: string[]) =>
  sequences.filter((names) => validate11(body, withChildren(names)).exitCode === 0);

describe("choosing the version", () => {
  const double = '<xs:element name="r" type="xs:double"/>';
  const counted = root('<xs:all><xs:element name="a" maxOccurs="2"/></xs:all>');

  test("1.0 unless a document asks for 1.1 or needs it", () => {
    const included = { "i.xsd": schema("", ASKS) };
    expect(validate(double, "<r>+INF</r>").exitCode).toBe(1);
    expect(validate11(double, "<r>+INF</r>").exitCode).toBe(0);
    expect(validate(`${double}<xs:element name="s" type="xs:dateTimeStamp"/>`, "<r>+INF</r>").exitCode).toBe(0);
    expect(validate(`<xs:include schemaLocation="i.xsd"/>${double}`, "<r>+INF</r>", included).exitCode).toBe(0);
  });

  test("an all group with counts needs 1.1", () => {
    expect(codes(validate(counted, withChildren("aa")))).toEqual([]);
    expect(codes(checkSchema(counted))).toEqual([]);
    expect(codes(checkSchema(counted, {}, "", "1.0"))).toEqual(["xsd/bad-syntax"]);
  });

  test("a wildcard in an all group is enough for validate, and check-schema says how to ask", () => {
    const body = root('<xs:all><xs:any processContents="skip"/></xs:all>');
    expect(codes(validate(body, withChildren("a")))).toEqual([]);
    expect(checkSchema(body).diagnostics).toMatchObject([{ help: expect.stringContaining("vc:minVersion") }]);
    expect(codes(check11(body))).toEqual([]);
  });

  test("the library takes the choice too", () => {
    const text = { content: schema(double) };
    expect(library.validate({ content: "<r>+INF</r>" }, { against: [text], xsdVersion: "1.1" }).valid).toBe(true);
    expect(library.checkSchema({ content: schema("", ASKS) }, { xsdVersion: "1.0" }).exitCode).toBe(1);
  });

  test("the flag outranks the configuration, and the run says what it used", async () => {
    const folder = mkdtempSync(join(tmpdir(), "xmlsmith-"));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const files = { "s.xsd": schema(double), "d.xml": "<r>+INF</r>", "c.json": '{"xsdVersion": "1.1"}' };
    for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
    const args = ["validate", join(folder, "d.xml"), "-s", join(folder, "s.xsd"), "--config", join(folder, "c.json")];
    const configured = await runInProcess([...args, "--verbose"]);
    expect(configured).toMatchObject({
      exitCode: 0,
      stderr: expect.stringContaining("s.xsd was read as XML Schema 1.1"),
    });
    const flagged = await runInProcess([...args, "--xsd-version", "1.0", "--stats"]);
    expect(flagged).toMatchObject({ exitCode: 1, stderr: expect.stringContaining("; XML Schema 1.0") });
  });
});

describe("content models", () => {
  test("an all group counts each member", () => {
    const bounds = fc.tuple(fc.nat(2), fc.constantFrom(1, 2, Infinity)).map(([min, more]) => [min, min + more]);
    const names = fc.array(fc.constantFrom("a", "b"), { maxLength: 7 });
    fc.assert(
      fc.property(bounds, bounds, names, (a, b, children) => {
        const members = Object.entries({ a, b });
        const all = members.map(
          ([name, [min, max]]) =>
            `<xs:element name="${name}" minOccurs="${min}" maxOccurs="${max === Infinity ? "unbounded" : max}"/>`,
        );
        const fits = members.every(([name, [min, max]]) => {
          const { length } = children.filter((child) => child === name);
          return length >= min && length <= max;
        });
        expect(validate11(root(`<xs:all>${all.join("")}</xs:all>`), withChildren(children.join(""))).exitCode).toBe(
          fits ? 0 : 1,
        );
      }),
    );
  });

  test.each([
    ["interleave", ["ab", "xaxbx", "abx", "aab"]],
    ["suffix", ["ab", "abx"]],
  ])("open content: %s", (mode, expected) => {
    const body = root(
      `<xs:openContent mode="${mode}"><xs:any processContents="skip"/></xs:openContent><xs:sequence>${elements("a", "b")}</xs:sequence>`,
    );
    expect(accepted(body, "ab", "xaxbx", "abx", "aab", "ax")).toEqual(expected);
  });

  test("a declaration takes a child before a wildcard does", () => {
    const body = root(
      '<xs:sequence><xs:element name="a" minOccurs="0"/><xs:any processContents="skip"/></xs:sequence>',
    );
    expect(codes(check11(body))).toEqual([]);
    expect(accepted(body, "a", "aa", "x", "ax")).toEqual(["aa", "x", "ax"]);
  });

  test("notQName", () => {
    const body = root(
      `<xs:sequence>${elements("a")}<xs:any processContents="skip" notQName="b ##defined ##definedSibling"/></xs:sequence>`,
    );
    expect(accepted(body, "aa", "ab", "ar", "ax")).toEqual(["ax"]);
  });

  test("a wildcard cannot give a name another type", () => {
    const body = `<xs:element name="a" type="xs:date"/>${root('<xs:sequence><xs:element name="a" type="xs:int"/><xs:any/></xs:sequence>')}`;
    expect(rules(validate11(body, "<r><a>1</a><a>2030-01-01</a></r>"))).toEqual(["cvc-complex-type.5"]);
  });
});

describe("restriction", () => {
  const restricting = (base: string, own: string) =>
    check11(
      `<xs:complexType name="B">${base}</xs:complexType>${root(`<xs:complexContent><xs:restriction base="B">${own}</xs:restriction></xs:complexContent>`)}`,
    );

  test("says which children the base refuses", () => {
    const all = `<xs:all>${elements("a", "b")}</xs:all>`;
    expect(codes(restricting(all, `<xs:sequence>${elements("b", "a")}</xs:sequence>`))).toEqual([]);
    expect(messages(restricting(all, `<xs:sequence>${elements("b", "a", "b")}</xs:sequence>`))).toEqual([
      "the content does not restrict that of B: it allows <b> after <b>, <a>, and the base does not",
    ]);
  });

  test("holds exactly when the counts nest", () => {
    const range = fc.tuple(fc.nat(3), fc.integer({ min: 1, max: 3 })).map(([min, more]) => [min, min + more]);
    const occurs = ([min, max]) => `minOccurs="${min}" maxOccurs="${max}"`;
    fc.assert(
      fc.property(range, range, (base, own) => {
        const { exitCode } = restricting(
          `<xs:choice ${occurs(base)}>${elements("a", "b")}</xs:choice>`,
          `<xs:sequence><xs:element name="a" ${occurs(own)}/></xs:sequence>`,
        );
        expect(exitCode).toBe(own[0] >= base[0] && own[1] <= base[1] ? 0 : 1);
      }),
    );
  });
});

describe("declarations", () => {
  test("an override reaches the documents that its target includes", () => {
    const type = (base: string) => `<xs:simpleType name="T"><xs:restriction base="${base}"/></xs:simpleType>`;
    const files = {
      "a.xsd": schema('<xs:include schemaLocation="b.xsd"/><xs:element name="r" type="T"/>'),
      "b.xsd": schema(type("xs:string")),
    };
    const body = `<xs:override schemaLocation="a.xsd">${type("xs:int")}</xs:override>`;
    expect(["1", "x"].map((value) => validate(body, `<r>${value}</r>`, files).exitCode)).toEqual([0, 1]);
  });

  test("a wildcard cannot give a prohibited attribute another type", () => {
    const any = '<xs:anyAttribute processContents="lax"/>';
    const body = `<xs:attribute name="a" type="xs:date"/>
      <xs:complexType name="B"><xs:attribute name="a" type="xs:int"/>${any}</xs:complexType>
      ${root(`<xs:complexContent><xs:restriction base="B"><xs:attribute name="a" use="prohibited"/>${any}</xs:restriction></xs:complexContent>`)}`;
    expect(rules(validate11(body, '<r a="2030-01-01"/>'))).toEqual(["cvc-complex-type.5"]);
  });

  test("an identity constraint by reference, with a default namespace", () => {
    const list = (name: string, constraint: string) =>
      `<xs:element name="${name}"><xs:complexType><xs:sequence><xs:element name="n" type="xs:int" maxOccurs="2"/></xs:sequence></xs:complexType>${constraint}</xs:element>`;
    const body =
      list("r", '<xs:unique ref="u"/>') +
      list("s", '<xs:unique name="u"><xs:selector xpath="n"/><xs:field xpath="."/></xs:unique>');
    const attributes =
      'xmlns="urn:a" targetNamespace="urn:a" elementFormDefault="qualified" xpathDefaultNamespace="##targetNamespace"';
    const outcome = validateText('<r xmlns="urn:a"><n>1</n><n>01</n></r>', ["s.xsd"], {
      "s.xsd": schema(body, attributes),
    });
    expect(codes(outcome)).toEqual(["xsd/duplicate-key"]);
  });

  test("default attributes", () => {
    const group = '<xs:attributeGroup name="G"><xs:attribute name="id" use="required"/></xs:attributeGroup>';
    const files = { "s.xsd": schema(group + root(""), 'defaultAttributes="G"') };
    expect(codes(validateText("<r/>", ["s.xsd"], files))).toEqual(["xsd/missing-attribute"]);
  });

  test("several substitution heads", () => {
    const body = `${elements("a", "b")}<xs:element name="c" substitutionGroup="a b"/>${root('<xs:sequence><xs:element ref="a"/><xs:element ref="b"/></xs:sequence>')}`;
    expect(codes(validate(body, withChildren("cc")))).toEqual([]);
  });

  test("an element may have one ID twice, and two elements may not", () => {
    const ids = '<xs:attribute name="x" type="xs:ID"/><xs:attribute name="y" type="xs:ID"/>';
    const body = root(`<xs:sequence><xs:element ref="r" minOccurs="0"/></xs:sequence>${ids}`);
    expect(codes(validate11(body, '<r x="a" y="a"/>'))).toEqual([]);
    expect(codes(validate11(body, '<r x="a"><r y="a"/></r>'))).toEqual(["xsd/duplicate-id"]);
  });
});

test.each([
  ["dateTimeStamp", "2030-01-01T00:00:00Z", "2030-01-01T00:00:00"],
  ["dayTimeDuration", "P1DT2M", "P2M"],
  ["yearMonthDuration", "P2M", "PT2M"],
  ["gYear", "0000", "000"],
  ["NMTOKENS", "a b", "a,b"],
])("xs:%s", (type, good, bad) => {
  const body = `<xs:element name="r" type="xs:${type}"/>`;
  expect([good, bad].map((value) => validate11(body, `<r>${value}</r>`).exitCode)).toEqual([0, 1]);
});
