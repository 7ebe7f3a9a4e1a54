import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parse } from "../../../src/parser/parser.ts";
import { project, xmlsmith } from "../../support/cli.ts";
import { attempt, places, source, validateText } from "../../support/engine.ts";
import { codes, elements, messages, root, rules, schema, validate, XSI } from "./support.ts";

describe("content", () => {
  const abc = root(`<xs:sequence>${elements("alpha", "beta")}<xs:element name="gamma" type="xs:int"/></xs:sequence>`);

  test.each([
    ["<beta/><gamma>x</gamma>", ["xsd/unexpected-element", "xsd/invalid-value"]],
    ["<beta/><alpha/><gamma>1</gamma>", ["xsd/unexpected-element"]],
    ["<alpha/><beta/><gama>x</gama>", ["xsd/unexpected-element", "xsd/invalid-value"]],
    ["<alpha/><stray><deep/></stray><beta/>", ["xsd/unexpected-element", "xsd/missing-element"]],
    ["<alpha/>a&amp;b<beta/><gamma>1<b/></gamma>", ["xsd/unexpected-text", "xsd/unexpected-element"]],
  ])("each fault gives one finding: %s", (content, expected) => {
    expect(codes(validate(abc, `<r>${content}</r>`))).toEqual(expected);
  });

  test("an all group takes any order, and each member once", () => {
    const all = root(`<xs:all>${elements("a", "b")}</xs:all>`);
    expect(codes(validate(all, "<r><b/><a/></r>"))).toEqual([]);
    expect(messages(validate(all, "<r><b/><b/></r>"))).toEqual([
      "<b> is not allowed here in <r>; expected <a>",
      "<r> ends before its content is complete; expected <a>",
    ]);
  });

  test("nested counts are exact", () => {
    const model = root(
      '<xs:sequence minOccurs="2" maxOccurs="2"><xs:element name="a" minOccurs="3" maxOccurs="4"/></xs:sequence>',
    );
    const valid = [5, 6, 7, 8, 9].filter((count) => validate(model, `<r>${"<a/>".repeat(count)}</r>`).errors === 0);
    expect(valid).toEqual([6, 7, 8]);
  });

  test("namespace mismatches are named", () => {
    const files = { "s.xsd": schema(root(`<xs:sequence>${elements("a")}</xs:sequence>`), 'targetNamespace="urn:a"') };
    const [wrongRoot, ...others] = validateText("<r><a/></r>", ["s.xsd"], files).diagnostics;
    expect([wrongRoot.help, others]).toEqual(['write xmlns="urn:a" on it', []]);
    const [child] = validateText('<r xmlns="urn:a"><a/></r>', ["s.xsd"], files).diagnostics;
    expect(child.help).toBe("it is in the namespace urn:a, but the schema's <a> is in no namespace");
  });

  test.each([
    ["skip", []],
    ["lax", ["xsd/invalid-value"]],
    ["strict", ["xsd/undeclared-element", "xsd/invalid-value"]],
  ])("a %s wildcard", (process, expected) => {
    const body = `${root(`<xs:sequence><xs:any processContents="${process}" maxOccurs="2"/></xs:sequence>`)}<xs:element name="n" type="xs:int"/>`;
    expect(codes(validate(body, "<r><u/><n>x</n></r>"))).toEqual(expected);
  });

  test("a misspelt required attribute is one fault", () => {
    const result = validate(root('<xs:attribute name="colour" use="required"/>'), '<r color="red"/>');
    expect(result.diagnostics).toMatchObject([{ code: "xsd/unexpected-attribute", help: "did you mean colour?" }]);
  });
});

describe("declarations", () => {
  const XS = 'xmlns:xs="http://www.w3.org/2001/XMLSchema"';

  test.each([
    ['type="xs:decimal"', 'xsi:type="xs:int"', "1.5", ["cvc-datatype-valid.1.2.1"]],
    ['type="xs:decimal" block="restriction"', 'xsi:type="xs:int"', "1", ["cvc-elt.4.3"]],
    ['type="xs:decimal"', 'xsi:type="nothing"', "1", ["cvc-elt.4.2"]],
    ['type="xs:int" nillable="true"', 'xsi:nil="true"', "", []],
    ['type="xs:int" nillable="true"', 'xsi:nil="true"', "1", ["cvc-elt.3.2.1"]],
    ['type="xs:int"', 'xsi:nil="true"', "", ["cvc-elt.3.1"]],
    ['type="xs:int" default="1"', "", "", []],
    ['type="xs:int" fixed="1"', "", " +0<!-- -->1 ", []],
    ['type="xs:int" fixed="1"', "", "2", ["cvc-elt.5.2.2"]],
    ['fixed="1"', 'xsi:type="xs:int"', "01", []],
    ['fixed="a"', "", "<b/>", ["cvc-elt.5.2.2.1"]],
    ['abstract="true"', "", "", ["cvc-elt.2"]],
    ['type="xs:IDREFS"', "", "a b", ["cvc-id.1", "cvc-id.1"]],
  ])("%s with %s and %j", (declared, attributes, content, expected) => {
    expect(
      rules(validate(`<xs:element name="r" ${declared}/>`, `<r ${XSI} ${XS} ${attributes}>${content}</r>`)),
    ).toEqual(expected);
  });
});

describe("identity constraints", () => {
  const key = (kind: string, selector: string, field: string) =>
    `<xs:${kind} name="${kind}" ${kind === "keyref" ? 'refer="key"' : ""}><xs:selector xpath="${selector}"/><xs:field xpath="${field}"/></xs:${kind}>`;
  const item =
    '<xs:element name="i" minOccurs="0" maxOccurs="unbounded"><xs:complexType><xs:attribute name="n" type="xs:decimal"/></xs:complexType></xs:element>';
  const flat = (kind: string) => root(`<xs:sequence>${item}</xs:sequence>`, key(kind, "i", "@n"));

  test("a duplicate is found by value, and shows both places", () => {
    const result = validate(flat("unique"), '<r><i n="1"/><i/><i/>\n<i n="1.0"/></r>');
    expect(places(result)).toEqual(["xsd/duplicate-key 2:7"]);
    expect(result.diagnostics[0].related[0]).toMatchObject({ line: 1, column: 10 });
  });

  test("a key needs its fields, but a bad value is reported only as that", () => {
    expect(codes(validate(flat("key"), '<r><i/><i n="x"/></r>'))).toEqual(["xsd/bad-key", "xsd/invalid-value"]);
  });

  test("of nested elements with one attribute value, the outer has used it first", () => {
    const nested = `<xs:complexType name="t"><xs:sequence><xs:element name="i" type="t" minOccurs="0"/></xs:sequence><xs:attribute name="n"/></xs:complexType>`;
    const body = `${nested}<xs:element name="r" type="t">${key("unique", ".//i", "@n")}</xs:element>`;
    const result = validate(body, '<r><i n="a">\n<i n="a"/></i></r>');
    expect(places(result)).toEqual(["xsd/duplicate-key 2:7"]);
  });

  test("a field gives the same findings, whether it is one attribute or a choice of paths", () => {
    const declaration = fc.constantFrom(
      '<xs:attribute name="n" type="xs:decimal"/>',
      '<xs:attribute name="n" type="xs:token" default="1"/>',
      '<xs:attribute name="n" type="xs:string" use="required"/>',
      '<xs:anyAttribute processContents="lax"/>',
    );
    const attribute = fc.constantFrom("", 'n="1"', 'n=" 1"', 'n="1.0"', 'n="2"', 'n="x"', 'n=""');
    const children = fc.array(fc.tuple(fc.constantFrom("i", "j"), attribute), { maxLength: 6 });
    fc.assert(
      fc.property(declaration, children, (attributes, tags) => {
        const choice =
          '<xs:choice minOccurs="0" maxOccurs="9"><xs:element name="i" type="t"/><xs:element name="j" type="t"/></xs:choice>';
        const document = `<r>${tags.map(([name, written]) => `<${name} ${written}/>`).join("")}</r>`;
        const findings = (field: string) => {
          const constraints = key("key", "i", field) + key("keyref", "j", field) + key("unique", "*", field);
          const type = `<xs:complexType name="t">${attributes}</xs:complexType>`;
          return places(validate(type + root(choice, constraints), document)).sort();
        };
        expect(findings("@n")).toEqual(findings("@n | @absent"));
      }),
    );
  });

  test("a key that two inner scopes have does not hide the same key from another branch", () => {
    const type = `<xs:complexType name="t"><xs:choice minOccurs="0" maxOccurs="9"><xs:element ref="g"/>${item}</xs:choice></xs:complexType>`;
    const body = `${type}<xs:element name="g" type="t">${key("key", "i", "@n")}</xs:element>
      <xs:element name="r" type="t">${key("keyref", "i", "@n")}</xs:element>`;
    const one = '<g><i n="1"/></g>';
    const twice = `<g>${one}${one}</g>`;
    const exitCodes = [twice + one, one + twice, twice, one + one + one, twice + one + one].map(
      (groups) => validate(body, `<r>${groups}<i n="1"/></r>`).exitCode,
    );
    expect(exitCodes).toEqual([0, 0, 1, 1, 1]);
  });

  test("keys come up from inner scopes, unless two of them have the same", () => {
    const group = `<xs:element name="g" maxOccurs="9"><xs:complexType><xs:sequence>${item}</xs:sequence></xs:complexType>${key("key", "i", "@n")}</xs:element>`;
    const body = root(`<xs:sequence>${group}${item}</xs:sequence>`, key("keyref", "i", "@n"));
    expect(
      messages(validate(body, '<r><g><i n="1"/><i n="2"/></g><g><i n="2"/></g><i n="1"/><i n="2"/><i n="3"/></r>')),
    ).toEqual(['"2" matches more than one value of the key key', '"3" matches no value of the key key']);
  });
});

describe("location hints", () => {
  const open = root('<xs:sequence><xs:any namespace="##other" processContents="lax"/></xs:sequence>');
  const files = {
    "p.xsd": schema('<xs:element name="p" type="xs:int"/>', 'targetNamespace="urn:p"'),
    "other.xsd": schema('<xs:element name="r" type="xs:int"/>'),
  };
  const hint = `${XSI} xsi:schemaLocation="urn:p p.xsd"`;

  test.each([`<r ${hint}><p xmlns="urn:p">x</p></r>`, `<r><p xmlns="urn:p" ${hint}>x</p></r>`])(
    "add a namespace: %s",
    (document) => expect(codes(validate(open, document, files))).toEqual(["xsd/invalid-value"]),
  );

  test("do not replace a namespace that the named schemas have", () => {
    expect(
      codes(validate(open, `<r ${XSI} xsi:noNamespaceSchemaLocation="other.xsd"><p xmlns="urn:p"/></r>`, files)),
    ).toEqual([]);
  });

  test("leave the pooled grammar as it was", () => {
    const { xmlsmith } = project({
      ...files,
      "s.xsd": schema(open),
      "a.xml": `<r ${hint}><p xmlns="urn:p">1</p></r>`,
      "b.xml": '<r><p xmlns="urn:p">x</p></r>',
    });
    expect(xmlsmith(["validate", "-s", "s.xsd", "a.xml", "b.xml"]).exitCode).toBe(0);
  });

  test("an inner hint's type may derive from one of the named schema", () => {
    const body = `${root('<xs:sequence><xs:element name="e" type="B"/></xs:sequence>')}<xs:complexType name="B"/>`;
    const extension =
      '<xs:import/><xs:complexType name="D"><xs:complexContent><xs:extension base="B"/></xs:complexContent></xs:complexType>';
    const document = `<r><e ${hint} xmlns:p="urn:p" xsi:type="p:D"/></r>`;
    expect(codes(validate(body, document, { "p.xsd": schema(extension, 'targetNamespace="urn:p"') }))).toEqual([]);
  });

  test("xml-model names a schema too", () => {
    expect(codes(validateText('<?xml-model href="other.xsd"?><r>x</r>', "auto", files))).toEqual(["xsd/invalid-value"]);
  });
});

test("a schema may be inline", () => {
  const result = attempt((context) => {
    const host = source(schema('<xs:element name="r" type="xs:int"/>'), "host.nvdl");
    const inline = (handler) => parse(host, handler, context);
    const [grammar] = context.load([{ source: host, inline, namespace: "http://www.w3.org/2001/XMLSchema" }]);
    parse(source("<r>x</r>"), grammar.createValidator(context), context);
  });
  expect(codes(result)).toEqual(["xsd/invalid-value"]);
});

test("a catalog supplies an import by its namespace", () => {
  const { xmlsmith } = project({
    "catalog.xml":
      '<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog"><uri name="urn:p" uri="p.xsd"/></catalog>',
    "p.xsd": schema(elements("p"), 'targetNamespace="urn:p"'),
    "s.xsd": schema(
      `<xs:import namespace="urn:p"/>${root('<xs:sequence><xs:element ref="p:p"/></xs:sequence>')}`,
      'xmlns:p="urn:p"',
    ),
  });
  expect(xmlsmith(["check-schema", "s.xsd"]).exitCode).toBe(1);
  expect(xmlsmith(["check-schema", "s.xsd", "--catalog", "catalog.xml"]).exitCode).toBe(0);
});

test("the examples do what the manual says", () => {
  expect(xmlsmith(["validate", "fixtures/xsd/orders.xml"]).stdout).toContain("1 validated");
  const invalid = xmlsmith(["validate", "--schema", "fixtures/xsd/orders.xsd", "fixtures/xsd/orders-invalid.xml"]);
  expect([invalid.exitCode, invalid.stdout]).toEqual([1, expect.stringContaining("7 errors")]);
});
