import { describe, expect, test } from "vitest";
import * as x from "../../src/index.ts";
import { project } from "../support/cli.ts";
import { outcomeOf, printing, rootOf, streamOf, xsd, xsl } from "./support.ts";

const A = { content: "<a>1</a>" };
const INT = xsd('<xs:element name="a" type="xs:int"/>');

describe("compileSchema", () => {
  test("gives what validate gives, in every language", async () => {
    for (const [against, file] of [
      ["xsd/orders.xsd", "xsd/orders.xml"],
      ["library/library.dtd", "library/broken.xml"],
      ["nvdl/page.nvdl", "nvdl/page.xml"],
      ["schematron/order.sch", "schematron/order.xml"],
    ].map((pair) => pair.map((name) => `fixtures/${name}`))) {
      const schema = x.compileSchema(against);
      for (const input of [file, A]) expect(schema.validate(input)).toEqual(x.validate(input, { against }));
    }
    expect(await x.compileSchema(INT).validateStream(streamOf("<a>", "x</a>"))).toMatchObject({ valid: false });
  });

  test("throws for a broken schema, and does not notice later changes", async () => {
    expect(await outcomeOf(() => x.compileSchema(xsd("<xs:elephant/>")))).toMatchObject({
      name: "XmlError",
      exitCode: 2,
    });
    const { path, write } = project({ "a.xsd": INT.content });
    const { validate } = x.compileSchema(path("a.xsd"));
    write("a.xsd", "gone");
    expect(validate(A).valid).toBe(true);
  });
});

describe("compileXPath", () => {
  test.each(["1.0", "3.1"])("takes variables at each evaluation in %s", (version) => {
    const options = { version, prefixes: { p: "urn:p" }, variables: { step: 10 } };
    const { evaluate } = x.compileXPath("a + $step * $p:n", options);
    const values = [{ "{urn:p}n": 1 }, { "{urn:p}n": 2, step: 100 }].map((variables) => evaluate(A, { variables }));
    expect(values.flat()).toEqual([11, 201]);
    expect(() => evaluate(A)).toThrow("no variable $p:n");
    expect([x.compileXPath("$n + 1", { version }).evaluate(undefined, { variables: { n: 1 } })].flat()).toEqual([2]);
  });

  test("finds static errors at once", () => {
    for (const text of ["1 +", "nothing()", "$q:n"]) expect(() => x.compileXPath(text)).toThrow(x.XmlError);
  });

  test("uses each document's own prefixes", () => {
    const { evaluate } = x.compileXPath("namespace-uri(p:a)");
    expect(["u", "v"].map((uri) => evaluate({ content: `<p:a xmlns:p="${uri}"/>` }))).toEqual(["u", "v"]);
  });

  test("may be evaluated from inside itself", () => {
    const below = (n) => (n > 1 ? factorial.evaluate(A, { variables: { n: n - 1 } }) : 1);
    const factorial = x.compileXPath("f:below($n) * $n", {
      prefixes: { f: "urn:f" },
      functions: { "urn:f": { below } },
    });
    expect(factorial.evaluate(A, { variables: { n: 5 } })).toBe(120);
  });
});

describe("an async resolver", () => {
  function server(files) {
    const asked = [];
    const resolver = async ({ uri }) => {
      asked.push(uri.replace("https://example.org/", ""));
      await new Promise(setImmediate);
      return files[uri.replace("https://example.org/", "")];
    };
    return { asked, resolver };
  }
  const include = (name) => `<xs:include schemaLocation="${name}.xsd"/>`;

  test("supplies a schema and its modules, each once", async () => {
    const files = {
      "a.xsd": xsd(include("b") + include("c")),
      "b.xsd": xsd(include("d")),
      "c.xsd": xsd(""),
      "d.xsd": INT,
    };
    const { asked, resolver } = server(files);
    const warnings = [];
    const schema = await x.compileSchemaAsync("https://example.org/a.xsd", {
      resolver,
      onWarning: (w) => warnings.push(w),
    });
    expect([schema.validate(A).valid, schema.validate({ content: "<a/>" }).valid]).toEqual([true, false]);
    expect([asked, warnings]).toEqual([["a.xsd", "b.xsd", "c.xsd", "d.xsd"], []]);
    await expect(x.compileSchemaAsync("https://example.org/none.xsd", { resolver })).rejects.toThrow("is remote");
  });

  test("supplies what a document needs, to the async method alone", async () => {
    const { resolver } = server({ "a.dtd": { content: '<!ENTITY one "1">' } });
    const document = { content: '<!DOCTYPE a SYSTEM "https://example.org/a.dtd"><a>&one;</a>' };
    const schema = await x.compileSchemaAsync(INT, { resolver });
    expect(await schema.validateAsync(document)).toMatchObject({ valid: true, diagnostics: [] });
    expect(schema.validate(document)).toMatchObject({
      exitCode: 2,
      diagnostics: [{ help: expect.stringContaining("Async") }],
    });
    const xpath = await x.compileXPathAsync("string(a)", { resolver });
    expect(await xpath.evaluateAsync(document)).toBe("1");
  });

  test.each(["1.0", "3.0"])("supplies the modules and documents of XSLT %s", async (version) => {
    const main = `<xsl:import href="b.xsl"/><xsl:template match="/"><xsl:message>once</xsl:message><xsl:apply-imports/></xsl:template>`;
    const { asked, resolver } = server({
      "a.xsl": xsl(main, version),
      "b.xsl": printing("document(string(document('one.xml')))", version),
      "one.xml": { content: "<a>two.xml</a>" },
      "two.xml": { content: "<a>found</a>" },
    });
    const stylesheet = await x.compileStylesheetAsync(new URL("https://example.org/a.xsl"), { resolver });
    const messages = [];
    const { text } = await stylesheet.transformAsync(A, { onMessage: (message) => messages.push(message) });
    expect([text, messages, asked]).toEqual(["found", ["once"], ["a.xsl", "b.xsl", "one.xml", "two.xml"]]);
    expect(() => stylesheet.transform(A)).toThrow("cannot wait for the async resolver");
  });

  test("is not asked for ever", async () => {
    let n = 0;
    const options = {
      version: "3.1",
      prefixes: { f: "urn:f" },
      functions: { "urn:f": { next: () => `urn:n:${n++}` } },
    };
    const evaluation = x
      .compileXPath("doc(f:next())", options)
      .evaluateAsync(A, { resolver: async () => A, limits: { "download-count": 5 } });
    await expect(evaluation).rejects.toThrow("download-count");
  });
});

describe("the values of XPath 3.1", () => {
  const evaluate = (text, v, more) => x.evaluateXPath(text, undefined, { version: "3.1", variables: { v }, ...more });

  test.each([
    ["$v instance of xs:integer, count(1 to $v)", 3n, [true, 3]],
    ["$v instance of xs:double", 3, [true]],
    ["$v + 1, xs:long($v + 2), 1.5", 2n ** 60n, [2n ** 60n + 1n, 2n ** 60n + 2n, 1.5]],
    ["count($v), $v[2]", ["a", null, "b"], [2, "b"]],
    ["empty($v)", null, [true]],
    ["array:size($v), $v", [[1n, [2n], null]], [3, [1, [2], null]]],
    ["$v?list?2, empty($v?none), $v?inner?k", { list: [1, 2], none: null, inner: { k: "v" } }, [2, true, "v"]],
    [
      "$v(1), $v(true())",
      new Map([
        [1, "one"],
        [true, "yes"],
      ]),
      ["one", "yes"],
    ],
    [
      "map { 'none': (), 'many': (1, 2), 3: [] }",
      null,
      [
        new Map([
          ["none", null],
          ["many", [1, 2]],
          [3, []],
        ]),
      ],
    ],
    ["xs:date('2026-01-02'), abs#1", null, ["2026-01-02", "fn:abs#1"]],
  ])("%s", (text, v, expected) => expect(evaluate(text, v)).toEqual(expected));

  test("nodes keep their order and their identity", () => {
    const [b, c] = rootOf({ content: "<a><b/><c/></a>" }).children[0].children;
    expect(evaluate("$v ! name()", [c, b, c])).toEqual(["c", "b", "c"]);
    expect(evaluate("$v", { node: b })[0].get("node")).toBe(b);
  });

  test("what XPath has no value for is refused", () => {
    const cycle = [];
    cycle.push({ cycle });
    for (const v of [undefined, new Date(), () => {}, cycle, new Map([[{}, 1]])])
      expect(() => evaluate("$v", v)).toThrow(TypeError);
  });

  test("functions and the parameters of XSLT 3.0 take and give them", () => {
    const functions = { "urn:f": { keys: (map, more) => [...map.keys(), ...more] } };
    expect(evaluate("f:keys($v, (1, 2))", { k: 1 }, { prefixes: { f: "urn:f" }, functions })).toEqual(["k", 1, 2]);
    const declarations = '<xsl:param name="n" as="xs:integer" select="0"/><xsl:param name="m"/>';
    const stylesheet = x.compileStylesheet(printing("f:keys($m, 1 to $n)", "3.0", declarations), { functions });
    expect(stylesheet.transform(A, { parameters: { n: 2n, m: { k: 1 } } }).text).toBe("k 1 2");
    const older = x.compileStylesheet(printing("$m", "1.0", '<xsl:param name="m"/>'));
    expect(() => older.transform(A, { parameters: { m: { k: 1 } } })).toThrow(TypeError);
  });
});
