import { expect, test } from "vitest";
import { project, xmlsmith } from "../../support/cli.ts";
import { validateText } from "../../support/engine.ts";

const NAMESPACES =
  'xmlns="http://purl.oclc.org/dsdl/schematron" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:f="urn:f"';
const schema = (content: string, binding = "xslt2") =>
  `<schema ${NAMESPACES} queryBinding="${binding}">${content}</schema>`;
const rule = (context: string, content: string) => `<pattern><rule context="${context}">${content}</rule></pattern>`;
const show = (select: string) => `<report test="true()"><value-of select="${select}"/></report>`;
const DOCUMENT = '<r><a id="x" n="1"/>\n<a id="y" n="z" to="x"/><!--c--></r>';

const run = (text: string, files = {}, document = DOCUMENT) => [
  ...validateText(document, ["s.sch"], { "s.sch": text, ...files }).diagnostics,
];
const messages = (...args: Parameters<typeof run>) => run(...args).map(({ message }) => message);

test("a finding has the node's place, the assertion's id and a severity", () => {
  const found = run(schema(rule("a/@to", '<assert id="A" flag="warning" test="false()">bad <name/></assert>')));
  expect(found).toMatchObject([{ line: 2, column: 17, rule: "A", severity: "warning", message: "bad to" }]);
});

test("only the first matching rule of a pattern fires", () => {
  const rules = `<rule context="a[@to]">${show("'first'")}</rule><rule context="a">${show("'second'")}</rule>`;
  expect(messages(schema(`<pattern>${rules}</pattern>`))).toEqual(["second", "first"]);
});

test.each(["xslt", "xslt2"])("key(), current() and document() with %s", (binding) => {
  const content = `<xsl:key name="k" match="a" use="@id"/>${rule("a[@to]", show("concat(key('k', @to)/@n, //a[@id = current()/@to]/@id, document('d.xml'))"))}`;
  expect(messages(schema(content, binding), { "d.xml": "<d>!</d>" })).toEqual(["1x!"]);
});

test("each binding has its own semantics", () => {
  expect(["xslt", "xslt2"].flatMap((binding) => messages(schema(rule("r", show("a/@id")), binding)))).toEqual([
    "x",
    "x y",
  ]);
});

test("patterns of XSLT 3.0", () => {
  expect(messages(schema(rule("r/(a except a[1])", show("@id")) + rule(".[self::comment()]", show("."))))).toEqual([
    "y",
    "c",
  ]);
});

test("a typed, recursive function", () => {
  const factorial = `<xsl:function name="f:f" as="xs:integer"><xsl:param name="n" as="xs:integer"/>
    <xsl:variable name="unused" select="error()"/>
    <xsl:variable name="less"><xsl:value-of select="$n - 1"/></xsl:variable>
    <xsl:choose><xsl:when test="$n = 0">1</xsl:when>
    <xsl:otherwise><xsl:for-each select="$n"><xsl:if test="."><xsl:sequence select="current() * f:f($less)"/></xsl:if></xsl:for-each></xsl:otherwise>
    </xsl:choose></xsl:function>`;
  expect(messages(schema(factorial + rule("r", show("f:f(21), f:f(3000) gt 0"))))).toEqual([
    "51090942171709440000 true",
  ]);
  expect(run(schema(factorial + rule("r", show("f:f(-1)"))))[0].code).toBe("limit/template-depth");
});

test("an error in one test does not stop the next", () => {
  const found = run(schema(rule("a[2]", `<assert test="xs:integer(@n)"/>${show("'next'")}`)));
  expect(found).toMatchObject([{ code: "schematron/evaluation", rule: "FORG0001", line: 2 }, { message: "next" }]);
});

test("abstract patterns, abstract rules and inclusions", () => {
  const abstract = `<pattern ${NAMESPACES} abstract="true" id="p"><rule abstract="true" id="b">${show("$what, $whatever")}</rule><rule context="$where"><extends rule="b"/></rule></pattern>`;
  const instance = '<pattern is-a="p"><param name="where" value="a[1]"/><param name="what" value="@id"/></pattern>';
  expect(
    messages(schema(`<let name="whatever" value="7"/><include href="p.sch"/>${instance}`), { "p.sch": abstract }),
  ).toEqual(["x 7"]);
});

test.each([
  ['<include href="s.sch"/>', "schematron/circular"],
  [`<let name="a" value="$a"/>${rule("r", show("$a"))}`, "schematron/circular"],
  [
    '<pattern><rule abstract="true" id="a"><extends rule="a"/></rule><rule context="r"><extends rule="a"/></rule></pattern>',
    "schematron/circular",
  ],
  [rule("r", "<asert/>"), "schematron/syntax"],
  [rule("none", '<assert test="$b"/>'), "xpath/unknown-variable"],
  [rule("r", '<assert test="1" diagnostics="d"/>'), "schematron/undeclared"],
  ['<xsl:function name="f:f"><e xsl:validation="strict"/></xsl:function>', "xslt/schema-aware"],
])("%s is %s", (content, code) => {
  expect(run(schema(content)).map((found) => found.code)).toEqual([code]);
});

test("check-schema says where the abstract rule is that another pattern extends", () => {
  const base = '<pattern>\n<rule abstract="true" id="a"><assert test="1"/></rule></pattern>';
  const files = project({ "s.sch": schema(base + rule("r", '<extends rule="a"/>')) });
  const { exitCode, stdout } = files.xmlsmith(["check-schema", "s.sch"]);
  expect(exitCode).toBe(1);
  expect(stdout).toContain("a rule outside the pattern has that id at s.sch:2:27");
});

test("abstract rules cannot multiply without limit", () => {
  const rules = Array.from(
    { length: 40 },
    (_, i) => `<rule abstract="true" id="r${i + 1}">${`<extends rule="r${i}"/>`.repeat(2)}</rule>`,
  );
  const content = `<pattern><rule abstract="true" id="r0"/>${rules.join("")}<rule context="r"><extends rule="r40"/></rule></pattern>`;
  expect(run(schema(content))[0].code).toBe("limit/expansion-ratio");
});

test("a document 5,000 levels deep", () => {
  const deep = "<a>".repeat(5000) + "</a>".repeat(5000);
  expect(messages(schema(rule("a[not(a)]", show("count(ancestor::*), deep-equal(/, /)"))), {}, deep)).toEqual([
    "4999 true",
  ]);
});

test("rules in an XML Schema run with it", () => {
  const xsd =
    `<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema" ${NAMESPACES}><xs:element name="r"><xs:annotation><xs:appinfo>
    ${rule("r", show("upper-case(name())"))}</xs:appinfo></xs:annotation></xs:element></xs:schema>`.replace(
      'name="r"',
      'name="r" type="xs:string"',
    );
  expect([...validateText("<r/>", ["s.xsd"], { "s.xsd": xsd }).diagnostics]).toMatchObject([{ message: "R" }]);
});

test("an XML Schema runs the rules that it includes, and those that it imports only when they are named", () => {
  const xsd = (name, attributes, content) =>
    `<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema" ${NAMESPACES} ${attributes}>
    <xs:annotation><xs:appinfo>${rule("r", show(`'${name}'`))}</xs:appinfo></xs:annotation>${content}</xs:schema>`;
  const files = {
    "s.xsd": xsd("named", "", '<xs:include schemaLocation="a.xsd"/><xs:import namespace="b" schemaLocation="b.xsd"/>'),
    "a.xsd": xsd("included", "", '<xs:element name="r"/>'),
    "b.xsd": xsd("imported", 'targetNamespace="b"', ""),
  };
  const fired = (schemas) => [...validateText("<r/>", schemas, files).diagnostics].map(({ message }) => message).sort();
  expect(fired(["s.xsd"])).toEqual(["included", "named"]);
  expect(fired(["s.xsd", "b.xsd"])).toEqual(["imported", "included", "named"]);
});

test("the command: xml-model, warnings, phases and SVRL", () => {
  const { path } = project({
    "s.sch": schema(rule("r", '<report role="warning" test="1">a &lt; b</report>')),
    "d.xml": '<?xml-model href="s.sch"?><r/>',
  });
  expect(xmlsmith(["validate", path("d.xml")])).toMatchObject({
    exitCode: 0,
    stdout: expect.stringContaining("a < b"),
  });
  expect(xmlsmith(["validate", path("d.xml"), "--format", "svrl"]).stdout).toContain("<svrl:text>a &lt; b</svrl:text>");
  expect(xmlsmith(["validate", path("d.xml"), "--phase", "none"]).exitCode).toBe(2);
});

test("a later stylesheet that is run as 1.0 gets a warning", () => {
  const { path } = project({
    "s.xsl": '<r xsl:version="2.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"/>',
    "d.xml": "<d/>",
  });
  expect(xmlsmith(["xslt", "--xslt-version", "1.0", path("s.xsl"), path("d.xml")])).toMatchObject({
    exitCode: 0,
    stderr: expect.stringContaining("xslt/version"),
  });
});

test("--xinclude applies to the documents that the rules read", () => {
  const files = project({
    "s.sch": schema(rule("r", `<assert test="doc('list.xml')/list/item"/>`)),
    "list.xml": '<list><include xmlns="http://www.w3.org/2001/XInclude" href="item.xml"/></list>',
    "item.xml": "<item/>",
    "d.xml": "<r/>",
  });
  const exitCode = (...flags) => files.xmlsmith(["validate", "--schema", "s.sch", "d.xml", ...flags]).exitCode;
  expect([exitCode(), exitCode("--xinclude")]).toEqual([1, 0]);
});

test.each([
  ["matches(., 'a')", true],
  ["@n eq 1", true],
  ["matchez(., 'a')", false],
])("whether %s in XPath 1.0 is blamed on the query binding is %s", (expression, isBlamed) => {
  const [{ help = "" }] = run(schema(rule("r", `<assert test="${expression}"/>`), "xslt"));
  expect(help.includes('queryBinding="xslt2"')).toBe(isBlamed);
});

test("the prefix xsl needs no declaration, and a declaration comes first", () => {
  const rules = (attributes: string) =>
    `<schema xmlns="http://purl.oclc.org/dsdl/schematron" queryBinding="xslt2" ${attributes}>${rule("xsl:*", show("local-name()"))}</schema>`;
  const document = '<r><a xmlns="http://www.w3.org/1999/XSL/Transform"/><b xmlns="urn:other"/></r>';
  expect(messages(rules(""), {}, document)).toEqual(["a"]);
  expect(messages(rules('xmlns:xsl="urn:other"'), {}, document)).toEqual(["b"]);
});
