import { existsSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { XmlError } from "../../src/api/support.ts";
import { compileStylesheet } from "../../src/api/xslt.ts";
import { project, xmlsmith } from "../support/cli.ts";
import { failure, root } from "../support/xslt.ts";

const NAMESPACES =
  'xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:err="http://www.w3.org/2005/xqt-errors" xmlns:f="urn:f"';
const DOCUMENT = '<r><v k="a">3</v><v k="b">1</v><v k="a">2</v></r>';

function sheet(declarations: string, version = "3.0") {
  return `<xsl:stylesheet version="${version}" ${NAMESPACES} exclude-result-prefixes="#all" expand-text="yes">\n${declarations}</xsl:stylesheet>`;
}

function run(declarations: string, options = {}) {
  const stylesheet = compileStylesheet(
    { content: sheet(declarations), name: "s.xsl" },
    { serialize: { "omit-xml-declaration": "yes" }, ...options },
  );
  return stylesheet.transform({ content: DOCUMENT, name: "d.xml" }, options).text;
}

test.each([
  [
    "grouping",
    '<xsl:for-each-group select="//v" group-by="@k">{current-grouping-key()}={sum(current-group())};</xsl:for-each-group>',
    "a=5;b=1;",
  ],
  [
    "adjacent groups",
    '<xsl:for-each-group select="1 to 5" group-adjacent=". idiv 2">[{current-group()}]</xsl:for-each-group>',
    "[1][2 3][4 5]",
  ],
  [
    "sorting",
    '<xsl:perform-sort select="//v/string()"><xsl:sort select="number()" order="descending"/></xsl:perform-sort>',
    "3 2 1",
  ],
  [
    "analyze-string",
    `<xsl:analyze-string select="'a12b'" regex="(\\d)\\d"><xsl:matching-substring>({regex-group(1)})</xsl:matching-substring><xsl:non-matching-substring>{.}</xsl:non-matching-substring></xsl:analyze-string>`,
    "a(1)b",
  ],
  [
    "iterate",
    '<xsl:iterate select="//v"><xsl:param name="sum" select="0"/><xsl:choose><xsl:when test="$sum ge 4"><xsl:break select="$sum"/></xsl:when><xsl:otherwise><xsl:next-iteration><xsl:with-param name="sum" select="$sum + ."/></xsl:next-iteration></xsl:otherwise></xsl:choose></xsl:iterate>',
    "4",
  ],
  [
    "merge",
    '<xsl:merge><xsl:merge-source select="1, 3"><xsl:merge-key select="."/></xsl:merge-source><xsl:merge-source select="2, 3"><xsl:merge-key select="."/></xsl:merge-source><xsl:merge-action>[{current-merge-group()}]</xsl:merge-action></xsl:merge>',
    "[1][2][3 3]",
  ],
  [
    "try",
    '<xsl:try><lost/>{1 idiv count(x)}<xsl:catch errors="err:FOAR0001">{$err:code}</xsl:catch></xsl:try>',
    "err:FOAR0001",
  ],
  [
    "try around a late attribute",
    '<e>t<xsl:try select="//v[1]/@k"><xsl:catch errors="err:XTDE0410">late</xsl:catch></xsl:try></e>',
    "<e>tlate</e>",
  ],
  [
    "evaluate",
    `<xsl:evaluate xpath="'$a + count(//v)'" context-item="."><xsl:with-param name="a" select="1"/></xsl:evaluate>`,
    "4",
  ],
  [
    "conditional content",
    "<xsl:where-populated><a/><b>t</b></xsl:where-populated><c><xsl:on-empty>none</xsl:on-empty></c>",
    "<b>t</b><c>none</c>",
  ],
  [
    "maps",
    `<xsl:variable name="m" as="map(*)"><xsl:map><xsl:map-entry key="'k'" select="1, 2"/></xsl:map></xsl:variable>{$m?k}`,
    "1 2",
  ],
  ["numbering", '<xsl:for-each select="//v"><xsl:number format="i."/></xsl:for-each>', "i.ii.iii."],
  ["use-when and shadow attributes", `<a xsl:use-when="false()"/><xsl:value-of _select="{'1 + 1'}"/>`, "2"],
  ["dates as Saxon writes them", "{format-dateTime(xs:dateTime('2020-05-08T16:49:00'), '[F] [h][P]')}", "Friday 4p.m."],
  ["EXSLT", "{Q{http://exslt.org/math}max(//v)}", "3"],
  [
    "transform()",
    `<xsl:variable name="s" as="element()"><xsl:element name="out"><xsl:attribute name="xsl:version">3.0</xsl:attribute><xsl:element name="xsl:value-of"><xsl:attribute name="select">sum(//v)</xsl:attribute></xsl:element></xsl:element></xsl:variable><xsl:sequence select="transform(map { 'stylesheet-node': $s, 'source-node': . })?output"/>`,
    "<out>6</out>",
  ],
])("%s", (_, body, expected) => {
  expect(run(root(body))).toBe(expected);
});

test.each([
  [
    "modes and next-match",
    '<xsl:mode on-no-match="shallow-copy"/><xsl:template match="v[. = 1]"><b><xsl:next-match/></b></xsl:template><xsl:template match="@k"/>',
    "<r><v>3</v><b><v>1</v></b><v>2</v></r>",
  ],
  [
    "tunnel parameters",
    `${root('<xsl:apply-templates><xsl:with-param name="t" select="7" tunnel="yes"/></xsl:apply-templates>')}<xsl:template match="v"><xsl:param name="t" tunnel="yes"/>{$t}</xsl:template>`,
    "777",
  ],
  [
    "patterns for any item",
    `${root('<xsl:apply-templates select="1, 2"/>')}<xsl:template match=".[. gt 1]">big</xsl:template>`,
    "1big",
  ],
  [
    "accumulators",
    '<xsl:mode use-accumulators="sum"/><xsl:accumulator name="sum" initial-value="0"><xsl:accumulator-rule match="v" select="$value + ."/></xsl:accumulator><xsl:template match="v">{accumulator-before("sum")};</xsl:template>',
    "3;4;6;",
  ],
  [
    "typed keys",
    `<xsl:key name="n" match="v" use="xs:integer(.)"/>${root("{key('n', 2.0)/@k}{count(key('n', '2'))}")}`,
    "a0",
  ],
  [
    "character maps",
    `<xsl:output use-character-maps="m"/><xsl:character-map name="m"><xsl:output-character character="x" string="&amp;x;"/></xsl:character-map>${root("<a>x</a>")}`,
    "<a>&x;</a>",
  ],
  [
    "JSON output",
    `<xsl:output method="json"/>${root(`<xsl:sequence select="map { 'v': array { //v/number() } }"/>`)}`,
    '{"v":[3,1,2]}',
  ],
  [
    "deep recursion that keeps node identity",
    `<xsl:function name="f:down"><xsl:param name="n"/><xsl:variable name="x"><x/></xsl:variable><xsl:sequence select="$n = 0 or ($x is $x and f:down($n - 1) and $x is $x)"/></xsl:function>${root("{f:down(2000)}")}`,
    "true",
  ],
])("%s", (_, declarations, expected) => {
  expect(run(declarations)).toBe(expected);
});

test("the branches of a long template keep their focus, mode and tunnel parameters", () => {
  const branches = Array.from(
    { length: 12 },
    (_, i) => `<xsl:if test=". = ${i}"><b>{position()}/{last()}<xsl:next-match/></b></xsl:if>`,
  ).join("");
  const start = root(
    '<xsl:apply-templates select="//v[. > 1]" mode="m"><xsl:with-param name="t" select="7" tunnel="yes"/></xsl:apply-templates>',
  );
  const last = '<xsl:template match="*" mode="m"><xsl:param name="t" tunnel="yes"/>:{$t}</xsl:template>';
  expect(run(`${start}<xsl:template match="v" mode="m">${branches}</xsl:template>${last}`)).toBe(
    "<b>1/2:7</b><b>2/2:7</b>",
  );
});

test("a message deep in a recursion is sent once", () => {
  const messages = [];
  const down =
    '<xsl:template name="t"><xsl:param name="n"/><xsl:message select="$n"/><xsl:if test="$n lt 900"><e><xsl:call-template name="t"><xsl:with-param name="n" select="$n + 1"/></xsl:call-template></e></xsl:if></xsl:template>';
  run(down + root('<xsl:call-template name="t"><xsl:with-param name="n" select="1"/></xsl:call-template>'), {
    onMessage: (text) => messages.push(Number(text)),
  });
  expect(messages).toEqual(Array.from({ length: 900 }, (_, i) => i + 1));
});

test.each([
  [root("{$totl}").replace("{", '<xsl:variable name="total"/>{'), "XPST0008", "total"],
  [`<xsl:function name="f:twice"/>${root("{f:twise()}")}`, "XPST0017", "f:twice"],
  [`<xsl:template name="header"/>${root('<xsl:call-template name="heder"/>')}`, "XTSE0650", "header"],
  ['<xsl:template match="a" priorty="1"/>', "XTSE0090", "priority"],
])("%s suggests a name", (declarations, rule, name) => {
  expect(failure(() => run(declarations))).toMatchObject({
    rule,
    exitCode: 2,
    line: 2,
    help: expect.stringContaining(name),
  });
});

test("a misspelt mode gets a suggestion", () => {
  const warnings = [];
  const rule = '<xsl:template match="v" mode="contents"/>';
  run(rule + root('<xsl:apply-templates mode="contnets"/><xsl:apply-templates mode="plain"/>'), {
    onWarning: (found) => warnings.push(found),
  });
  expect(warnings).toMatchObject([{ line: 2, help: expect.stringContaining("contents") }]);
  expect(failure(() => run(rule, { initialMode: "contnets" }))).toMatchObject({
    rule: "XTDE0045",
    message: expect.stringContaining('"contents"'),
  });
});

test("a type error says what was expected and what came", () => {
  const found = failure(() => run(root('<xsl:variable name="n" as="xs:integer" select="//v"/>{$n}')));
  expect(found).toMatchObject({ rule: "XTTE0570", message: expect.stringMatching(/must be xs:integer, and is /) });
});

test("schema awareness is refused", () => {
  expect(failure(() => run('<xsl:import-schema namespace="urn:n"/>'))).toMatchObject({
    code: "xslt/schema-aware",
    rule: "XTSE1650",
  });
});

test("a stylesheet with any attribute left out or spoilt compiles, or gets a located error", () => {
  const whole =
    sheet(`<xsl:output name="o" method="xml"/><xsl:key name="k" match="v" use="@k"/><xsl:decimal-format name="d" digit="x"/>
    <xsl:character-map name="m"><xsl:output-character character="x" string="y"/></xsl:character-map><xsl:strip-space elements="*"/>
    <xsl:namespace-alias stylesheet-prefix="f" result-prefix="xs"/><xsl:attribute-set name="s"><xsl:attribute name="a"/></xsl:attribute-set>
    <xsl:accumulator name="a" initial-value="0"><xsl:accumulator-rule match="v" select="1"/></xsl:accumulator><xsl:param name="p" static="yes" select="1"/>
    <xsl:function name="f:f" as="item()"><xsl:param name="x"/><xsl:sequence select="$x"/></xsl:function><xsl:mode name="n" use-accumulators="a"/>
    <xsl:template name="t" match="/" mode="#all" priority="1"><xsl:param name="q" select="1"/><e xsl:use-attribute-sets="s"/>
    <xsl:iterate select="1"><xsl:param name="i" select="1"/><xsl:next-iteration><xsl:with-param name="i" select="2"/></xsl:next-iteration></xsl:iterate>
    <xsl:if test="0"><xsl:call-template name="t"><xsl:with-param name="q"/></xsl:call-template></xsl:if></xsl:template>`);
  const attributes = [...whole.matchAll(/ (?!xmlns)([\w:-]+)="[^"]*"/g)];
  fc.assert(
    fc.property(
      fc.constantFrom(...attributes),
      fc.constantFrom(undefined, "", "1 +", "no:such"),
      ({ 0: text, 1: name, index }, value) => {
        const spoilt =
          whole.slice(0, index) + (value === undefined ? "" : ` ${name}="${value}"`) + whole.slice(index + text.length);
        try {
          compileStylesheet({ content: spoilt, name: "s.xsl" }, { xsltVersion: "3.0" }).transform({
            content: DOCUMENT,
            name: "d.xml",
          });
        } catch (error) {
          expect(error).toBeInstanceOf(XmlError);
          expect(error.diagnostics[0].line).toBeGreaterThan(0);
        }
      },
    ),
    { seed: 18, numRuns: 500 },
  );
});

test("the library takes packages, static parameters and an initial template", () => {
  const library = `<xsl:package name="urn:lib" version="3.0" ${NAMESPACES}><xsl:function name="f:f" visibility="public">lib</xsl:function></xsl:package>`;
  const main =
    sheet(`<xsl:use-package name="urn:lib"/><xsl:param name="on" static="yes" as="xs:boolean" select="false()"/><xsl:output method="text"/>
    <xsl:template name="main" use-when="$on">{f:f()}<xsl:result-document href="more.txt">more</xsl:result-document></xsl:template>`);
  const stylesheet = compileStylesheet(
    { content: main, name: "s.xsl" },
    { packages: [{ content: library, name: "lib.xsl" }], parameters: { on: "true" } },
  );
  const { text, documents } = stylesheet.transform(undefined, { initialTemplate: "main" });
  expect([text, String(documents.get("more.txt"))]).toEqual(["lib", "more"]);
});

const TEXT = '<xsl:output method="text"/>';

test("the principal module's version chooses, unless --xslt-version does", () => {
  const values = (version) =>
    sheet(TEXT + root('<xsl:value-of select="//v"/>'), version)
      .replace(' expand-text="yes"', "")
      .replace('"#all"', '"f"');
  const { path } = project({ "1.xsl": values("1.0"), "2.xsl": values("2.0"), "d.xml": DOCUMENT });
  const output = (...args) => xmlsmith(["xslt", ...args, "d.xml"], { cwd: path(".") }).stdout;
  expect([
    output("1.xsl"),
    output("2.xsl"),
    output("2.xsl", "--xslt-version", "1.0"),
    output("1.xsl", "--xslt-version", "3.0"),
  ]).toEqual(["3", "3 1 2", "3", "3"]);
  expect(xmlsmith(["xslt", "1.xsl", "--no-input"], { cwd: path(".") })).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining("--xslt-version 3.0"),
  });
});

test("Saxon's spellings work, and a text parameter is untyped", () => {
  const { path } = project({
    "s.xsl": sheet(
      '<xsl:param name="n" as="xs:integer"/><xsl:param name="e"/><xsl:template match="/" mode="m"><o>{$n + $e}</o></xsl:template>',
    ),
    "d.xml": DOCUMENT,
  });
  const { exitCode } = xmlsmith(
    ["xslt", "-s:d.xml", "-xsl:s.xsl", "-im:m", "-o:o.txt", "n=2", "?e=count(//v)", "!method=text"],
    { cwd: path(".") },
  );
  expect([exitCode, readFileSync(path("o.txt"), "utf8")]).toEqual([0, "5"]);
});

test("Saxon's other options are translated, or refused by name", () => {
  const files = project({
    "s.xsl": sheet(`${TEXT}<xsl:template match="/">{.}{doc('urn:x:list')}</xsl:template>`),
    "d.xml": '<d><include xmlns="http://www.w3.org/2001/XInclude" href="part.xml"/></d>',
    "part.xml": "<p>in</p>",
    "c.xml": `<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog"><uri name="urn:x:list" uri="part.xml"/></catalog>`,
  });
  const run = (...options) => files.xmlsmith(["xslt", "-s:d.xml", "-xsl:s.xsl", "-catalog:c.xml", ...options]);
  expect(run("-xi:on", "-versionmsg:off")).toMatchObject({ exitCode: 0, stdout: "inin" });
  for (const option of ["-opt:0", "-dtd:on", "-config:saxon.xml", "-json:d.json"])
    expect(run(option)).toMatchObject({ exitCode: 2, stderr: expect.stringContaining(`'${option}' is not supported`) });
});

test("a JSON file can be the input", () => {
  const { path } = project({
    "s.xsl": sheet(`${TEXT}<xsl:template match=".">{?a?*}</xsl:template>`),
    "d.json": '{"a": [1, 2]}',
    "bad.json": "{",
  });
  expect(xmlsmith(["xslt", path("s.xsl"), path("d.json")]).stdout).toBe("1 2");
  expect(xmlsmith(["xslt", path("s.xsl"), path("bad.json")])).toMatchObject({
    exitCode: 1,
    stderr: expect.stringContaining("bad.json"),
  });
});

test("a run that fails writes nothing, and a secondary result stays in the output folder", () => {
  const { path } = project({
    "fails.xsl": sheet(root('<a/><xsl:result-document href="more.xml"><b/></xsl:result-document>{error()}')),
    "escapes.xsl": sheet(root('<xsl:result-document href="../more.xml"><b/></xsl:result-document>')),
    "d.xml": DOCUMENT,
  });
  expect(xmlsmith(["xslt", "fails.xsl", "d.xml"], { cwd: path(".") })).toMatchObject({ exitCode: 1, stdout: "" });
  expect(xmlsmith(["xslt", "escapes.xsl", "d.xml", "-o", "out/o.xml"], { cwd: path(".") }).stderr).toContain(
    "resource/refused",
  );
  expect(existsSync(path("more.xml"))).toBe(false);
});

test("check-schema shows all the static errors of a stylesheet", () => {
  const { path } = project({ "s.xsl": sheet(root('{$a}<xsl:if/><xsl:call-template name="t"/>')) });
  const { exitCode, stdout } = xmlsmith(["check-schema", path("s.xsl"), "--format", "json"]);
  expect([exitCode, stdout.match(/X[PT]S[ET]\d+/g).sort()]).toEqual([1, ["XPST0008", "XTSE0010", "XTSE0650"]]);
});

test.each([
  ['<xsl:value-of select="upper-case(.)"/>', 2, true],
  ['<xsl:value-of select="a eq 1"/>', 2, true],
  ['<xsl:for-each-group select="a" group-by="."/>', 2, true],
  ['<xsl:value-of select="a" separator=","/>', 0, true],
  ['<xsl:value-of select="upper-kase(.)"/>', 2, false],
  ['<xsl:value-of select="a" colour="red"/>', 0, false],
])("a 1.0 stylesheet with %s exits with %i, and whether it is told of XSLT 3.0 is %s", (body, exitCode, isTold) => {
  const files = project({
    "s.xsl": `<r xsl:version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">${body}</r>`,
    "d.xml": "<a/>",
  });
  const result = files.xmlsmith(["xslt", "s.xsl", "d.xml"]);
  expect([result.exitCode, result.stderr.includes("--xslt-version 3.0")]).toEqual([exitCode, isTold]);
});

test("a fault in a document that doc() reads is shown at its place in that document", () => {
  const files = project({
    "s.xsl": sheet(`<xsl:template match="/">{doc('list.xml')}</xsl:template>`),
    "s.sch": `<schema xmlns="http://purl.oclc.org/dsdl/schematron" queryBinding="xslt2">
      <pattern><rule context="a"><assert test="doc('list.xml')"/></rule></pattern></schema>`,
    "list.xml": "<list>\n<item></list>",
    "d.xml": "<a/>",
  });
  expect(files.xmlsmith(["xslt", "s.xsl", "d.xml"]).stderr).toContain("list.xml:2:9");
  expect(files.xmlsmith(["validate", "--schema", "s.sch", "d.xml"]).stdout).toContain("list.xml:2:9");
});

test.each([
  ['{"é": [1,\r\n  , 3]}', "d.json:2:3", 'has "," where a value is expected'],
  ['{"a": [1', "d.json:1:9", 'ends where "," or "]" is expected'],
  ["{a: 1}", "d.json:1:2", "a key in double quotes"],
  ['{"a" 1}', "d.json:1:6", 'where ":" is expected'],
  ['["a\\x"]', "d.json:1:2", "a wrong escape"],
  ['["a]', "d.json:1:2", "never closed"],
  ["1\n2", "d.json:2:1", "where its end is expected"],
  [Buffer.from([0x5b, 0x0a, 0x22, 0xff]), "d.json:2:2", "not text in UTF-8"],
])("a fault in the JSON %j is shown at its place", (json, place, message) => {
  const files = project({ "s.xsl": sheet(`<xsl:template match=".">{.}</xsl:template>`), "d.json": json });
  for (const args of [
    ["xslt", "s.xsl", "d.json"],
    ["xpath", "--no-input", "json-doc('d.json')"],
  ]) {
    const { exitCode, stderr } = files.xmlsmith(args);
    expect(exitCode).toBe(1);
    expect(stderr).toContain(place);
    expect(stderr).toContain(message);
  }
});

test('a rule with mode="#all" is in the unnamed mode, even where nothing else names that mode', () => {
  const rule = '<xsl:template match="v" mode="#all">[{.}]</xsl:template>';
  expect(run(rule)).toBe("[3][1][2]");
  const fromFunction = `<xsl:function name="f:all"><xsl:param name="r"/><xsl:apply-templates select="$r" mode="#current"/></xsl:function>
    <xsl:template match="/" mode="m">{f:all(r)}</xsl:template>`;
  expect(run(rule + fromFunction, { initialMode: "m" })).toBe("[3][1][2]");
});

test("the boolean attributes that HTML5 added are minimized only in that version", () => {
  const page = '<xsl:template match="/"><input checked="checked" required="required" name="name"/></xsl:template>';
  const inVersion = (version: string) => run(`<xsl:output method="html" html-version="${version}"/>${page}`).trim();
  expect(inVersion("5")).toBe('<input checked required name="name">');
  expect(inVersion("4")).toBe('<input checked required="required" name="name">');
});

test("an attribute keeps its prefix unless its own element binds that to another namespace", () => {
  const attribute = (name: string, uri: string) => `<xsl:attribute name="${name}" namespace="${uri}"/>`;
  const inParent = (content: string) =>
    run(`<xsl:template match="/"><xsl:element name="p:a" namespace="u">${content}</xsl:element></xsl:template>`);
  expect(inParent(`<b>${attribute("p:k", "v")}</b>`)).toBe('<p:a xmlns:p="u"><b xmlns:p="v" p:k=""/></p:a>');
  expect(inParent(attribute("p:k", "v"))).toBe('<p:a xmlns:p="u" xmlns:ns_1="v" ns_1:k=""/>');
  expect(inParent(`<b>${attribute("p:j", "u")}${attribute("p:k", "v")}</b>`)).toBe(
    '<p:a xmlns:p="u"><b xmlns:ns_1="v" p:j="" ns_1:k=""/></p:a>',
  );
  expect(inParent(`<b>${attribute("p:k", "v")}${attribute("p:j", "u")}</b>`)).toBe(
    '<p:a xmlns:p="u"><b xmlns:p="v" xmlns:ns_1="u" p:k="" ns_1:j=""/></p:a>',
  );
});

test("a variable that can hold only one item is still read as one after its value is rewritten", () => {
  const variable =
    '<xsl:variable name="v" as="item()*"><xsl:for-each select=".[position() lt 5]">{.}</xsl:for-each></xsl:variable>';
  expect(run(`<xsl:template match="v">${variable}<xsl:value-of select="$v"/></xsl:template>`)).toBe("312");
});
