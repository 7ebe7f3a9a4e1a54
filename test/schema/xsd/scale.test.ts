import { describe, expect, test } from "vitest";
import { checkSchema, codes, elements, root, schema, validate } from "./support.ts";

const times = (count: number, make: (i: number) => string) => Array.from({ length: count }, (_, i) => make(i)).join("");

describe("large documents", () => {
  test("nested bounds of 99999 are counted", () => {
    const model = root(
      '<xs:sequence maxOccurs="99999"><xs:choice maxOccurs="99999"><xs:element name="a" maxOccurs="99999"/></xs:choice></xs:sequence>',
    );
    expect(codes(validate(model, `<r>${"<a/>".repeat(100_000)}</r>`))).toEqual([]);
  });

  test("a high bound is exact", () => {
    const model = root('<xs:sequence><xs:element name="a" minOccurs="50000" maxOccurs="50000"/></xs:sequence>');
    const errors = [49_999, 50_000, 50_001].map((count) => validate(model, `<r>${"<a/>".repeat(count)}</r>`).errors);
    expect(errors).toEqual([1, 0, 1]);
  });

  test("9,000 levels, each with a constraint on all below it", () => {
    const unique = '<xs:unique name="u"><xs:selector xpath=".//r"/><xs:field xpath="@n"/></xs:unique>';
    const model = root(
      '<xs:sequence><xs:element ref="r" minOccurs="0"/></xs:sequence><xs:attribute name="n"/>',
      unique,
    );
    const document = `${times(9000, (i) => `<r n="${i}">`)}<r n="1"/>${"</r>".repeat(9000)}`;
    expect(codes(validate(model, document))).toEqual(["xsd/duplicate-key"]);
  });

  test("50,000 attributes on one element", () => {
    const document = `<r ${times(50_000, (i) => `a${i}="" `)}/>`;
    expect(validate(root('<xs:anyAttribute processContents="lax"/>'), document).errors).toBe(0);
  });
});

describe("large schemas", () => {
  const group = (name: string, content: string) =>
    `<xs:group name="${name}"><xs:sequence>${content}</xs:sequence></xs:group>`;

  test("groups that double at each step", () => {
    const body = group("g0", elements("a")) + times(60, (i) => group(`g${i + 1}`, `<xs:group ref="g${i}"/>`.repeat(2)));
    expect(codes(checkSchema(body))).toEqual(["limit/automaton-size"]);
  });

  test.each([
    ["nested groups", root(`${"<xs:sequence>".repeat(5000)}${"</xs:sequence>".repeat(5000)}`)],
    [
      "a chain of types",
      times(5000, (i) => `<xs:simpleType name="t${i}"><xs:restriction base="t${i + 1}"/></xs:simpleType>`),
    ],
    [
      "a chain of heads",
      elements("e0") + times(5000, (i) => `<xs:element name="e${i + 1}" substitutionGroup="e${i}"/>`),
    ],
  ])("%s name the limit", (_, body) => expect(codes(checkSchema(body))).toEqual(["limit/syntax-depth"]));

  test("a very wide choice, and a long run of optional elements", () => {
    const choice = `<xs:choice maxOccurs="unbounded">${times(20_000, (i) => elements(`c${i}`))}</xs:choice>`;
    const optional = times(5000, (i) => `<xs:element name="o${i}" minOccurs="0"/>`);
    const model = root(`<xs:sequence>${elements("o0")}${optional}${choice}</xs:sequence>`);
    expect(codes(validate(model, `<r><o0/><o0/>${times(20_000, (i) => `<c${i}/>`)}</r>`))).toEqual([]);
  });

  test("elements and includes may chain without bound", () => {
    const link = (i: number) =>
      `<xs:element name="e${i}"><xs:complexType><xs:sequence><xs:element ref="e${(i + 1) % 3000}"/></xs:sequence></xs:complexType></xs:element>`;
    const include = (i: number) => `<xs:include schemaLocation="m${i % 3000}.xsd"/>`;
    const files = Object.fromEntries(
      Array.from({ length: 3000 }, (_, i) => [`m${i}.xsd`, schema(include(i + 1) + link(i))]),
    );
    expect(codes(checkSchema(include(0), files))).toEqual([]);
  });
});
