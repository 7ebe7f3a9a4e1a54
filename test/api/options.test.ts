import { describe, expect, test } from "vitest";
import * as x from "../../src/index.ts";
import { dom, outcomeOf, printing, READERS, xsd } from "./support.ts";

const A = { content: "<a/>" };
const SCHEMA = xsd('<xs:element name="a"/>');

const FUNCTIONS = {
  ...Object.fromEntries(Object.entries(READERS).map(([name, read]) => [name, (options) => read(A, options)])),
  format: (options) => x.format(A, options),
  decodeBinary: (options) => x.decodeBinary(x.encodeBinary(A), options),
  checkSchema: (options) => x.checkSchema(SCHEMA, options),
  normalizeDocument: (options) => x.normalizeDocument(dom("<a/>"), {}, options),
  compileSchema: (options) => x.compileSchema(SCHEMA, options),
  compileSchemaAsync: (options) => x.compileSchemaAsync(SCHEMA, options),
  compileXPath: (options) => x.compileXPath("1", options),
  compileXPathAsync: (options) => x.compileXPathAsync("1", options),
  compileStylesheet: (options) => x.compileStylesheet(printing("1"), options),
  compileStylesheetAsync: (options) => x.compileStylesheetAsync(printing("1"), options),
};

async function refusalOf(action) {
  const error = await outcomeOf(action);
  expect(error).toBeInstanceOf(TypeError);
  return error.message;
}

test.each(Object.keys(FUNCTIONS))("%s checks its options", async (name) => {
  const refusal = (options) => refusalOf(() => FUNCTIONS[name](options));
  expect(await refusal({ sandbx: true })).toMatch(/no option "sandbx"; did you mean "sandbox"\?; expected .*xinclude/);
  expect(await refusal({ sandbox: "yes" })).toBe('the option "sandbox" must be a boolean, not "yes"');
  expect(await refusal({ allowRead: [1] })).toContain('each item of the option "allowRead" must be a string');
  expect(await refusal({ limits: { depth: 1 } })).toContain('there is no limit "depth"');
  expect(await refusal({ limits: { "element-depth": "1" } })).toContain("must be a number");
  expect(await refusal({ pool: new Map() })).toContain("must be a GrammarPool");
  expect(await refusal({ xsdVersion: 1.1 })).toContain('must be "1.0" or "1.1", not 1.1');
  for (const options of [null, "a.xsd", []]) expect(await refusal(options)).toContain("the options must be an object");
  const accepted = { sandbox: true, limits: { "element-depth": 5 }, maxErrors: 1, catalogs: undefined };
  expect(await outcomeOf(() => FUNCTIONS[name](accepted))).not.toBeInstanceOf(Error);
});

test.each([
  ["format", { indent: "2" }, 'a whole number or "tab"'],
  ["format", { width: -1 }, 'a whole number or "off"'],
  ["format", { preserve: "pre" }, "an array"],
  ["encodeBinary", { dictionary: "wcf" }, '"soap", "none" or an array of strings'],
  ["evaluateXPath", { version: "2.0" }, '"1.0" or "3.1"'],
  ["evaluateXPath", { functions: { f() {} } }, '"f" in the option "functions" must be an object'],
  ["evaluateXPath", { prefixes: new Map() }, "must be an object, not an instance of Map"],
  ["evaluateXPath", { variables: { n: 1n } }, "$n must be a string, a number"],
  ["compileStylesheet", { xsltVersion: "2.0" }, '"1.0" or "3.0"'],
  ["stylesheet.transform", { functions: {} }, 'no option "functions"'],
  ["schema.validate", { against: "dtd" }, 'no option "against"'],
  ["validate", { against: 1 }, "must be a path, a URL, bytes, a node or { content, name }"],
  ["validate", { against: null }, "not null"],
  ["validate", { parameters: { n: 1 } }, "must be a string"],
  ["validate", { resolver: async () => {} }, "compileSchemaAsync"],
  ["normalizeDocument", { schemas: [] }, "names no schema"],
])("%s refuses %o", async (name, options, message) => {
  expect(await refusalOf(() => FUNCTIONS[name](options))).toContain(message);
});

test.each([
  [() => x.validate(), "the input must be a path"],
  [() => x.validate({ text: "<a/>" }), "not an object with text"],
  [() => x.validate({ content: 1 }), "the content of the input must be"],
  [() => x.validate({ content: "<a/>", name: 1 }), "a string or a URL"],
  [() => x.validate(new URL("https://example.org/a.xml")), "that of a local file"],
  [() => x.validateStream("<a/>"), "the stream must be"],
  [() => x.validateStream(["<a/>"]), "must give bytes"],
  [() => x.evaluateXPath(A, "/a"), "the expression must be a string"],
  [() => x.parse(A), "the handler must be an object"],
  [() => x.parse(A, { text: "yes" }), "the handler's text must be a function"],
  [() => x.parseDocument(A), "createDocument must be a function"],
  [() => x.normalizeDocument(dom("<a/>"), { comments: "no" }), 'the parameter "comments" must be a boolean'],
  [() => x.edit(A, [{ action: "set", select: "a" }]), 'the field "text" of the action "set" must be a string'],
  [() => x.edit(A, [{ action: "delete", select: "a", where: "b" }]), 'there is no field "where"'],
  [() => x.edit(A, [{ action: "drop", select: "a" }]), 'must be "set" or'],
  [() => new x.GrammarPool("9"), "the capacity must be a number"],
  [() => x.parse(A, { *text() {} }), "must not be async or a generator"],
  [() => new x.XmlNode(), "nodes come from XPath"],
])("a wrong argument is refused: %s", async (action, message) => {
  expect(await refusalOf(action)).toContain(message);
});

test("a limit that is undefined keeps its default", () => {
  const content = "<a>".repeat(10_001);
  expect(x.validate({ content }, { limits: { "element-depth": undefined } }).diagnostics[0].code).toBe(
    "limit/element-depth",
  );
});

test("a call keeps the restrictions that it does not itself replace", () => {
  const schema = x.compileSchema(SCHEMA, { sandbox: true, limits: { "element-depth": 3 } });
  const codeOf = (input, options) => schema.validate(input, options).diagnostics[0].code;
  expect(codeOf("fixtures/library/library.xml", { sandbox: undefined })).toBe("resource/refused");
  expect(codeOf({ content: "<a>".repeat(4) }, { limits: { "name-length": 9 } })).toBe("limit/element-depth");
});

test("one object of options serves a compilation and its calls", () => {
  const messages = [];
  const options = { lenient: true, onMessage: (text) => messages.push(text), parameters: { p: "v" } };
  const declarations = '<xsl:param name="p"/><xsl:variable name="v"><xsl:message>m</xsl:message></xsl:variable>';
  const { transform } = x.compileStylesheet(printing("concat($p, $v)", "1.0", declarations), options);
  expect([transform(A, options).text, transform(A).text, messages]).toEqual(["v", "v", ["m", "m"]]);
});

describe("maxErrors", () => {
  const against = xsd(
    '<xs:element name="a"><xs:complexType><xs:sequence><xs:element name="n" type="xs:int" maxOccurs="9"/></xs:sequence></xs:complexType></xs:element>',
  );
  const document = { content: `<a>${"<n>x</n>".repeat(5)}</a>` };

  test.each([0, 2, 9])("keeps %i errors at most, and the verdict", (maxErrors) => {
    for (const { valid, diagnostics } of [
      x.validate(document, { against, maxErrors }),
      x.compileSchema(against, { maxErrors }).validate(document),
    ])
      expect([valid, diagnostics.length]).toEqual([false, Math.min(maxErrors, 5)]);
  });

  test("leaves an error one to tell of", async () => {
    const broken = xsd('<xs:element name="a" type="b"/><xs:element name="c" type="d"/>');
    expect((await outcomeOf(() => x.compileSchema(broken))).diagnostics).toHaveLength(2);
    expect((await outcomeOf(() => x.compileSchema(broken, { maxErrors: 0 }))).diagnostics).toHaveLength(1);
    expect(x.checkSchema(broken, { maxErrors: 1 }).diagnostics).toHaveLength(1);
    expect(x.normalizeDocument(dom(document.content), {}, { schemas: [against], maxErrors: 2 })).toHaveLength(2);
  });
});
