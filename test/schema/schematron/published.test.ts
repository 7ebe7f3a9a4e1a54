// What published rule sets do, and the ways in which a check could be lost.
import { describe, expect, test } from "vitest";
import { STRICT_SETTINGS, validationSettings } from "../../../src/workspace/workspace.ts";
import { project } from "../../support/cli.ts";
import { attempt, validateText, workspaceWith } from "../../support/engine.ts";

const ISO = "http://purl.oclc.org/dsdl/schematron";
const RNG = "http://relaxng.org/ns/structure/1.0";
const schema = (content: string, binding = "xslt2") =>
  `<schema xmlns="${ISO}" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" queryBinding="${binding}"><ns prefix="f" uri="urn:f"/>${content}</schema>`;
const rule = (context: string, content: string) => `<pattern><rule context="${context}">${content}</rule></pattern>`;
const show = (select: string) => `<report test="true()"><value-of select="${select}"/></report>`;
const run = (text: string, document = "<r/>", files = {}, options = {}) =>
  validateText(document, ["s.sch"], { "s.sch": text, ...files }, options).diagnostics;
const reports = (diagnostics) =>
  diagnostics.filter(({ code }) => code === "schematron/report").map(({ message }) => message);
const codes = (diagnostics) => diagnostics.map(({ severity, code }) => `${severity} ${code}`);
const check = (name: string, text: string) => {
  const source = workspaceWith({ [name]: text }).openNamed(name);
  return attempt((context) => context.load([{ source }]), {}, { schemaSettings: STRICT_SETTINGS }).diagnostics;
};

test.each([
  ["a[xs:integer(@n) gt 5]", ["9", "7"]],
  ["a[xs:integer(@n) gt 5][1]", ["9"]],
  ["a[xs:integer(@n) gt 8] | a[@n = 'x']", ["9", "x"]],
  ["r/(a[xs:integer(@n) gt 5] except a[1])", ["7"]],
  ["(//a)[xs:integer(@n) gt 5]", ["9", "7"]],
  ["*[xs:integer(@n) gt 5]//b", ["b"]],
  ["r[not(a[xs:integer(@n) lt 0])]", []],
])("an error in the context %s rules out only its own node, and is mentioned", (context, expected) => {
  const found = run(schema(rule(context, show("@n"))), '<r n="6"><a n="9"/><a n="x"><b n="b"/></a><a n="7"/></r>');
  expect(reports(found)).toEqual(expected);
  expect(codes(found).filter((code) => code.startsWith("info"))).toEqual(["info schematron/context"]);
});

test("an error in a key's match loses no other node", () => {
  const content = `<xsl:key name="k" match="a[xs:integer(@n) gt 5]" use="1"/>${rule("r", show("key('k', 1)/@n"))}`;
  expect(reports(run(schema(content), '<r><a n="9"/><a n="x"/></r>'))).toEqual(["9"]);
});

test("an instance has the documents and the rules of its abstract patterns", () => {
  const content = `<pattern abstract="true" id="a" documents="$where"><rule context="o">${show("'seen'")}</rule></pattern>
    <pattern abstract="true" id="b" is-a="a"/><pattern is-a="b"><param name="where" value="/r/@f"/></pattern>`;
  expect(reports(run(schema(content), '<r f="o.xml"/>', { "o.xml": "<o/>" }))).toEqual(["seen"]);
});

test("extends reaches other patterns, its own first, except under check-schema", () => {
  const base = (text) => `<rule abstract="true" id="b">${show(`'${text}'`)}</rule>`;
  const user = '<rule context="r"><extends rule="b"/></rule>';
  const across = schema(`<pattern>${base("far")}</pattern><pattern>${user}</pattern>`, "xslt");
  expect(reports(run(across))).toEqual(["far"]);
  expect(codes(check("s.sch", across))).toEqual(["error schematron/undeclared"]);
  expect(reports(run(schema(`<pattern>${base("far")}</pattern><pattern>${base("own")}${user}</pattern>`)))).toEqual([
    "own",
  ]);
});

test("phases of one id add up", () => {
  const part = (id) =>
    `<phase id="p"><active pattern="${id}"/></phase>${rule("r", show(`'${id}'`)).replace(">", ` id="${id}">`)}`;
  const text = schema(part("a") + part("b")).replace("queryBinding", 'defaultPhase="p" queryBinding');
  expect(reports(run(text))).toEqual(["a", "b"]);
  expect(codes(check("s.sch", text))).toEqual(["error schematron/duplicate"]);
});

test("the xsd prefix, and EXSLT's regular expressions and dates", () => {
  const even =
    '<xsl:function name="f:even" as="xsd:boolean"><xsl:param name="n"/><xsl:sequence select="$n mod 2 = 0"/></xsl:function>';
  expect(reports(run(schema(even + rule("r", show("f:even(3)")))))).toEqual(["false"]);
  const prefixes =
    '<ns prefix="re" uri="http://exslt.org/regular-expressions"/><ns prefix="d" uri="http://exslt.org/dates-and-times"/>';
  const select =
    "concat(re:test('x', '^[0-9]+$'), re:match('ab', 'a(.)')[2], re:replace('aa', 'a', 'g', 'c'), d:year('2020-01'))";
  expect(reports(run(schema(prefixes + rule("r", show(select)), "exslt")))).toEqual(["falsebcc2020"]);
});

test.each([
  rule("r", `<let name="a" value="1"/><let name="a" value="$a + 1"/>${show("$a")}`),
  `<let name="a" value="1"/><pattern><let name="a" value="2"/><rule context="r">${show("$a")}</rule></pattern>`,
])("a variable hides another only under --lenient: %s", (content) => {
  expect(run(schema(content))).toMatchObject([
    { code: "schematron/duplicate", help: expect.stringContaining("--lenient") },
  ]);
  expect(reports(run(schema(content), "<r/>", {}, { schemaSettings: validationSettings({ lenient: true }) }))).toEqual([
    "2",
  ]);
});

test.each([
  [rule("r", '<xsl:if test="1"><assert test="0"/></xsl:if>'), "error schematron/unsupported"],
  ['<pattern><rule context="r" visit-each="*"/></pattern>', "error schematron/unsupported"],
  ['<pattern document="@f"/>', "warning schematron/ignored"],
  ['<xsl:strip-space elements="*"/>', "warning schematron/ignored"],
  ['<ns prefix="" uri="urn:x"/>', "warning schematron/ignored"],
  ['<ns prefix="f" uri="urn:x"/>', "warning schematron/ignored"],
  [rule("r", '<assert xmlns="" test="0"/>'), "warning schematron/ignored"],
  [rule("r", '<x:group xmlns:x="urn:x"><assert test="0"/></x:group>'), "warning schematron/ignored"],
])("%s is not dropped in silence", (content, expected) => {
  expect(codes(run(schema(content)))).toEqual([expected]);
});

describe("embedded rules", () => {
  const grammar = (rules: string) =>
    `<element name="r" xmlns="${RNG}"><a xmlns="urn:a"><b xmlns="urn:a">${rules.replace(/<(pattern|let|assert) top/g, `<$1 xmlns="${ISO}"`)}</b></a><empty/></element>`;
  const top = (context, content) => rule(context, content).replace("<pattern", "<pattern top");
  const model = (language, more = "") => `<?xml-model href="s.rng" schematypens="${language}" ${more}?>`;
  const files = { "s.rng": grammar(top("r", show("'rule'"))) };

  test("a grammar named twice runs once", () => {
    for (const header of [model(RNG) + model(ISO), model(ISO) + model(RNG), model(RNG) + model(RNG)])
      expect(codes(validateText(`${header}<r x=""/>`, "auto", files).diagnostics)).toHaveLength(2);
  });

  test("a grammar named only as Schematron gives only its rules, and must have some", () => {
    expect(codes(validateText(`${model(ISO)}<r x=""/>`, "auto", files).diagnostics)).toEqual([
      "error schematron/report",
    ]);
    expect(validateText(`${model(ISO)}<r/>`, "auto", { "s.rng": grammar("") }).exitCode).toBe(2);
  });

  test("broken ones are warnings, and the rest run", () => {
    const broken = `<let top name="v" value="("/>${top("r", show("$v"))}<assert top test="0"/>`;
    const text = grammar(broken + top("r", show("'sound'")));
    const { diagnostics } = validateText("<r/>", ["s.rng"], { "s.rng": text });
    expect(reports(diagnostics)).toEqual(["sound"]);
    expect(diagnostics.filter(({ severity }) => severity === "warning")).toHaveLength(1);
    expect(check("s.rng", text).map(({ severity }) => severity)).toEqual(["error", "error", "error"]);
  });

  test("loose 1.5 patterns do not extend each other", () => {
    const old = (content) => `<pattern xmlns="http://www.ascc.net/xml/schematron" name="p">${content}</pattern>`;
    const rules =
      old(`<rule abstract="true" id="b">${show("1")}</rule>`) + old('<rule context="r"><extends rule="b"/></rule>');
    expect(codes(validateText("<r/>", ["s.rng"], { "s.rng": grammar(rules) }).diagnostics)).toEqual([
      "warning schematron/undeclared",
    ]);
  });

  test("a broken rule in an XML Schema, and --no-embedded-rules", () => {
    const { xmlsmith } = project({
      "s.xsd": `<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema"><xs:element name="r" type="xs:int"><xs:annotation><xs:appinfo>
        <pattern xmlns="http://www.ascc.net/xml/schematron" name="p"><rule id="x"><report test="@a">note</report></rule></pattern>
        </xs:appinfo></xs:annotation></xs:element></xs:schema>`,
      "good.xml": "<r>1</r>",
      "bad.xml": "<r>x</r>",
    });
    expect(xmlsmith(["validate", "-s", "s.xsd", "good.xml"])).toMatchObject({
      exitCode: 0,
      stdout: expect.stringContaining("1 warning"),
    });
    expect(xmlsmith(["validate", "-s", "s.xsd", "bad.xml"]).exitCode).toBe(1);
    expect(xmlsmith(["validate", "-s", "s.xsd", "good.xml", "--no-embedded-rules", "--deny-warnings"]).exitCode).toBe(
      0,
    );
  });
});

test.each(["xslt", "xslt2"])("--param and --stringparam with %s", (binding) => {
  const lets = '<let name="max" value="0"/><let name="who" value="0"/><let name="twice" value="2 * $max"/>';
  const { xmlsmith } = project({
    "s.sch": schema(lets + rule("r", show("concat($twice, $who)")), binding),
    "a.xml": '<r n="4"/>',
    "b.xml": '<r n="5"/>',
  });
  const output = (...args) => xmlsmith(["validate", "-s", "s.sch", "a.xml", "b.xml", ...args]).stdout;
  expect(output("--param", "max", "r/@n", "--stringparam", "who", `'"`)).toMatch(/: 8'"\n.*: 10'"\n/s);
  expect(output("--stringparam", "max", "3")).toContain(": 60\n");
  expect(output("--stringparam", "maxx", "3")).toMatch(/did you mean "max".*2 errors, 1 warning/s);
  expect(xmlsmith(["validate", "-s", "s.sch", "a.xml", "--param", "max", "("]).exitCode).toBe(2);
});

test("a parameter takes its variable's type", () => {
  const { xmlsmith } = project({
    "s.sch": schema(`<let name="n" as="xs:integer" value="0"/>${rule("r", show("$n instance of xs:integer"))}`),
    "a.xml": "<r/>",
  });
  expect(xmlsmith(["validate", "-s", "s.sch", "a.xml", "--stringparam", "n", "3"]).stdout).toContain(": true\n");
});

test.each([
  [[], "no nein"],
  [["--lang", "de-AT"], "nein"],
  [["--lang", "EN"], "no"],
  [["--lang", "fr"], "no nein"],
])("diagnostics with %j", (flags, help) => {
  const diagnostics =
    '<diagnostics xml:lang="en-GB"><diagnostic id="a">no</diagnostic><diagnostic id="b" xml:lang="de">nein</diagnostic></diagnostics>';
  const { xmlsmith } = project({
    "s.sch": schema(rule("r", '<assert test="0" diagnostics="a b"/>') + diagnostics),
    "a.xml": "<r/>",
  });
  expect(xmlsmith(["validate", "-s", "s.sch", "a.xml", ...flags]).stdout).toContain(`help: ${help}\n`);
});

describe("a rule set that repeats itself", () => {
  const LONG = "/records/section/record";
  const DOCUMENT = '<records><section><record n="1"/><record n="x"/><record n="3"/></section></records>';

  test("matches each context by its own last predicate", () => {
    const tests = ["@n = '1'", "@n = '3'", "2", "last()", "@n = '[3]' or @n = 'x'"];
    const rules = tests.map((predicate, i) => rule(`${LONG}[${predicate}]`, show(`${i}, @n`))).join("");
    expect(reports(run(schema(rules), DOCUMENT)).sort()).toEqual(["0 1", "1 3", "2 x", "3 3", "4 x"]);
  });

  test("is refused for a fault in a context that no node reaches", () => {
    const rules = rule(`${LONG}/none[@n]`, show("1")) + rule(`${LONG}/none[$missing]`, show("1"));
    expect(codes(run(schema(rules), DOCUMENT))).toEqual(["error xpath/unknown-variable"]);
  });

  test("blames each failing test at its own place", () => {
    const failing = rule("record[2]", '<assert test="xs:integer(@n)">No.</assert>');
    const found = run(schema(`\n${failing}\n${failing}`), DOCUMENT);
    expect(found.map(({ related }) => related[0].line)).toEqual([2, 3]);
  });
});

test("an abstract pattern's parameter is put into a typed variable", () => {
  const content = `<pattern abstract="true" id="p"><rule context="r"><let name="v" as="xs:integer" value="$count + 1"/>${show("$v")}</rule></pattern>
    <pattern is-a="p"><param name="count" value="count(*)"/></pattern>`;
  expect(reports(run(schema(content), "<r><a/></r>"))).toEqual(["2"]);
});

test("keys are typed, and a schema has XSLT's formats and templates", () => {
  const content = `<xsl:key name="k" match="a" use="xs:integer(@n)"/><xsl:decimal-format name="de" decimal-separator="," grouping-separator="."/>
    <xsl:template match="a" mode="m">[<xsl:number/>]</xsl:template>
    <xsl:function name="f:all"><xsl:param name="nodes"/><xsl:apply-templates select="$nodes" mode="m"/></xsl:function>`;
  const shown = show("f:all(key('k', 2))") + show("format-number(1.5, '0,00', 'de')");
  expect(reports(run(schema(content + rule("r", shown)), '<r><a n="1"/><a n="02"/></r>'))).toEqual(["[2]", "1,50"]);
});
