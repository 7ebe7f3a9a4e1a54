import { expect, test } from "vitest";
import { evaluateXPath, validate, validateStream } from "../../src/index.ts";
import { project } from "../support/cli.ts";

const schema = (name) =>
  `<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema"><xs:element name="${name}" type="xs:int"/></xs:schema>`;

test.each([
  [{ schemas: ["a.xsd"] }, 'there is no option "schemas"; expected against'],
  [{ agianst: "dtd" }, 'did you mean "against"?'],
  [{ against: [] }, "names no schema"],
  [{ catalogs: "catalog.xml" }, '"catalogs" must be an array'],
  [{ requireSchema: "yes" }, '"requireSchema" must be a boolean'],
])("validate refuses %j", (options, message) => {
  expect(() => validate({ content: "<a/>" }, options)).toThrow(TypeError);
  expect(() => validate({ content: "<a/>" }, options)).toThrow(message);
});

test("one schema needs no array", () => {
  const { path } = project({ "a.xsd": schema("a") });
  for (const against of [path("a.xsd"), { content: schema("a") }, Buffer.from(schema("a"))])
    expect(["1", "x"].map((text) => validate({ content: `<a>${text}</a>` }, { against }).valid)).toEqual([true, false]);
});

test("schemas with no names do not collide", () => {
  const against = [{ content: schema("a") }, { content: schema("b") }];
  expect(validate({ content: "<b>1</b>" }, { against })).toMatchObject({ valid: true, checked: "validated" });
});

test("a document with no name reads nothing of the project, unless it is allowed to", async () => {
  const content = '<!DOCTYPE a [<!ENTITY e SYSTEM "LICENSE">]><a>&e;</a>';
  const stream = (async function* () {
    yield Buffer.from(content);
  })();
  expect(() => evaluateXPath("string(/)", { content })).toThrow("refused to read LICENSE");
  expect(validate(Buffer.from(content)).diagnostics[0].code).toBe("resource/refused");
  expect((await validateStream(stream)).diagnostics[0].code).toBe("resource/refused");
  expect(evaluateXPath("string(/)", { content }, { allowRead: ["."] })).toContain("MIT");
  expect(evaluateXPath("string(/)", { content, name: "a.xml" })).toContain("MIT");
});
