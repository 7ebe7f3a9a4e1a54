import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { validateText } from "../support/engine.ts";
import { codes, messages, root, schema, validate } from "./xsd/support.ts";

/** One vocabulary in each language: a head, one of two bodies, a foot, and then items and links to them. */
const SCHEMAS = {
  "s.dtd": `<!ELEMENT r (head, (short | long), foot?, (item | link | table)*)>
    <!ELEMENT head EMPTY> <!ELEMENT short EMPTY> <!ELEMENT long EMPTY> <!ELEMENT foot EMPTY>
    <!ELEMENT item EMPTY> <!ATTLIST item label ID #IMPLIED>
    <!ELEMENT link EMPTY> <!ATTLIST link to IDREF #REQUIRED>
    <!ELEMENT table EMPTY> <!ATTLIST table os CDATA #IMPLIED cols CDATA #REQUIRED>`,
  "s.rnc": `element r {
      element head { empty }, (element short { empty } | element long { empty }), element foot { empty }?,
      (element item { attribute label { xsd:ID }? }
        | element link { attribute to { xsd:IDREF } }
        | element table { attribute os { text }?, attribute cols { text } })*
    }`,
  "s.xsd": schema(
    root(`<xs:sequence>
      <xs:element name="head"/>
      <xs:choice><xs:element name="short"/><xs:element name="long"/></xs:choice>
      <xs:element name="foot" minOccurs="0"/>
      <xs:choice minOccurs="0" maxOccurs="unbounded">
        <xs:element name="item"><xs:complexType><xs:attribute name="label" type="xs:ID"/></xs:complexType></xs:element>
        <xs:element name="link"><xs:complexType><xs:attribute name="to" type="xs:IDREF"/></xs:complexType></xs:element>
        <xs:element name="table">
          <xs:complexType><xs:attribute name="os"/><xs:attribute name="cols" use="required"/></xs:complexType>
        </xs:element>
      </xs:choice>
    </xs:sequence>`),
  ),
};

describe.each(Object.keys(SCHEMAS))("against %s", (name) => {
  const check = (content) => validateText(`<r>${content}</r>`, [name], SCHEMAS);
  const withLink = (content) => check(`<head/><short/><link to="a"/>${content}`);

  test.each([
    '<itme label="a"/>',
    '<unknown label="a"/>',
    '<unknown><item label="a"/></unknown>',
    '<unknown label=" a "/>',
    '<item lable="a"/>',
  ])("a reference to an ID that a fault hides is no second fault: %s", (content) => {
    expect(codes(withLink(content))).toEqual([expect.stringMatching(/(unexpected|undeclared)-/)]);
  });

  test("a reference to an ID that stands nowhere is still reported", () => {
    expect(messages(withLink('<unknown label="b"/>'))).toContain('no element has the ID "a"');
  });

  test.each(["<long/><head/>", "<long/><head/><foot/>", "<short/><head/>"])(
    "any branch of a choice that comes early is not missed later: %s",
    (content) => expect(codes(check(content))).toEqual([expect.stringMatching(/unexpected-element/)]),
  );

  test("an element that was taken for a misspelling may still come", () => {
    expect(codes(check("<heads/><head/><short/>"))).toEqual([expect.stringMatching(/unexpected-element/)]);
  });

  test("of two attributes that a name is equally like, the required one is meant", () => {
    const { diagnostics } = check('<head/><short/><table cos="2"/>');
    expect(diagnostics.map(({ help }) => help)).toEqual(["did you mean cols?"]);
  });

  test("with any IDs hidden by faults, exactly the references to absent ones are reported", () => {
    const forms = ['<item label="ID"/>', '<item lable="ID"/>', '<unknown label="ID"/>', ""];
    fc.assert(
      fc.property(fc.array(fc.constantFrom(...forms), { maxLength: 6 }), (chosen) => {
        const content = chosen.map((form, i) => `<link to="i${i}"/>${form.replace("ID", `i${i}`)}`).join("");
        const dangling = messages(check(`<head/><short/>${content}`)).filter((text) => text.startsWith("no element"));
        expect(dangling).toEqual(chosen.flatMap((form, i) => (form === "" ? `no element has the ID "i${i}"` : [])));
      }),
    );
  });
});

describe("keys", () => {
  const constraint = (kind, name, selector, fields, refer = "") =>
    `<xs:${kind} name="${name}" ${refer}><xs:selector xpath="${selector}"/>${fields.map((field) => `<xs:field xpath="${field}"/>`).join("")}</xs:${kind}>`;
  const catalogue = (use) =>
    root(
      `<xs:choice maxOccurs="unbounded">
        <xs:element name="product"><xs:complexType>
          <xs:sequence><xs:element name="title" type="xs:string"/></xs:sequence>
          <xs:attribute name="code" use="${use}"/><xs:attribute name="version"/>
        </xs:complexType></xs:element>
        <xs:element name="order"><xs:complexType>
          <xs:attribute name="code"/><xs:attribute name="version"/><xs:attribute name="title"/>
        </xs:complexType></xs:element>
        <xs:any namespace="urn:other" processContents="skip"/>
      </xs:choice>`,
      constraint("key", "versioned", "product", ["@code", "@version"]) +
        constraint("key", "again", "product", ["@code", "@version"]) +
        constraint("key", "titled", "product", ["title"]) +
        constraint("keyref", "byCode", "order", ["@code", "@version"], 'refer="versioned"') +
        constraint("keyref", "byCodeAgain", "order", ["@code", "@version"], 'refer="again"') +
        constraint("keyref", "byTitle", "order", ["@title"], 'refer="titled"'),
    );
  const check = (content, use = "required") => codes(validate(catalogue(use), `<r>${content}</r>`));
  const ORDERS = '<order code="a" version="1"/><order title="Tea"/>';

  test.each([
    ['<product code="a" version="1"><title>Tea</title></product>', []],
    ['<prodcut code="a" version="1"><title>Tea</title></prodcut>', ["xsd/unexpected-element"]],
    ['<product code="a" version="1"><titel>Tea</titel></product>', ["xsd/unexpected-element"]],
    ['<product code="a" version="1"><unknown>Tea</unknown></product>', ["xsd/unexpected-element"]],
    ['<unknown code="a" version="1"><title>Tea</title></unknown>', ["xsd/unexpected-element"]],
    ['<product code="a" verison="1"><title>Tea</title></product>', ["xsd/unexpected-attribute"]],
  ])("a fault in an element with a key leaves the references to it alone: %s", (product, expected) => {
    expect(check(ORDERS + product)).toEqual(expected);
  });

  test("what a wildcard skips is no fault, and excuses no reference", () => {
    const skipped = '<product xmlns="urn:other" code="a" version="1"><title>Tea</title></product>';
    expect(check(ORDERS + skipped)).toEqual(["xsd/unknown-key", "xsd/unknown-key"]);
  });

  test("a field that is missing is reported once, by the type if that requires it", () => {
    const withoutCode = '<product version="1"><title>Tea</title></product>';
    expect(check(withoutCode)).toEqual(["xsd/missing-attribute"]);
    expect(check(withoutCode, "optional")).toEqual(["xsd/bad-key"]);
    expect(check('<product code="a" version="1"/>')).toEqual(["xsd/missing-element"]);
  });

  test("a stray attribute does not hide that a field is missing", () => {
    expect(check('<product code="a" colour="red"><title>Tea</title></product>').sort()).toEqual([
      "xsd/bad-key",
      "xsd/unexpected-attribute",
    ]);
  });

  test("a duplicate that two keys forbid is reported once for each element", () => {
    const products = ["x", "y", "z"].map((title) => `<product code="a" version="1"><title>${title}</title></product>`);
    expect(check(products.join(""))).toEqual(["xsd/duplicate-key", "xsd/duplicate-key"]);
  });
});
