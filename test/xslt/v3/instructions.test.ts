import { describe, expect, test } from "vitest";
import { errorCode, root, run, sheet } from "./support.ts";

const namespace = (name: string, uri: string) => `<xsl:namespace name="${name}" select="'${uri}'"/>`;

describe("constructing nodes", () => {
  test.each([
    ['<xsl:copy select="r">t</xsl:copy>', "<r>t</r>"],
    ['<e><xsl:copy select="r/@id">ignored</xsl:copy></e>', '<e id="top"/>'],
    ['<xsl:for-each select="1, 2"><xsl:copy/></xsl:for-each>', "1 2"],
    ["<xsl:copy><a/></xsl:copy>", "<a/>"],
    ['<xsl:copy select="none">t</xsl:copy>', ""],
    ['<xsl:copy-of select="1, (//v)[1]/text(), 2"/>', "132"],
    [`<e>${namespace("p", "urn:p")}</e>`, '<e xmlns:p="urn:p"/>'],
    ['<e><xsl:processing-instruction name="go" select="1, 2"/></e>', "<e><?go 1 2?></e>"],
    ['<e><xsl:text disable-output-escaping="yes">&lt;b/></xsl:text></e>', "<e><b/></e>"],
    ["<xsl:document><a/></xsl:document>", "<a/>"],
    ['<e><xsl:attribute name="a" select="[1, [2]]" separator="-"/></e>', '<e a="1-2"/>'],
    ["<xsl:fork><xsl:sequence>a</xsl:sequence><xsl:sequence>b</xsl:sequence></xsl:fork>", "ab"],
    ['<f:new xsl:extension-element-prefixes="f"><xsl:fallback>old</xsl:fallback></f:new>', "old"],
    ["<xsl:sequence select='1'><xsl:fallback>unused</xsl:fallback></xsl:sequence>", "1"],
    ["<e><xsl:on-non-empty>(</xsl:on-non-empty>{//w}<xsl:on-non-empty>)</xsl:on-non-empty></e>", "<e>(2)</e>"],
    [
      `<e><xsl:on-non-empty>(</xsl:on-non-empty><xsl:sequence select="'', ['']"/><xsl:on-empty>-</xsl:on-empty></e>`,
      "<e>-</e>",
    ],
    [`<e><xsl:on-non-empty>(</xsl:on-non-empty>{//none}</e>`, "<e/>"],
  ])("%s", (body, expected) => expect(run(root(body))).toBe(expected));

  test("a variable may hold nodes of every kind that have no parent", () => {
    const variable = `<xsl:variable name="v" as="node()*">${namespace("p", "urn:p")}<xsl:comment>c</xsl:comment>
      <xsl:copy-of select="r/@id, //w/v/text()"/><e>${namespace("q", "urn:q")}</e></xsl:variable>`;
    expect(run(root(`${variable}{$v ! concat(name(), '=', .), count($v/..), $v[last()]/namespace::q}`))).toBe(
      "p=urn:p =c id=top =2 e= 0 urn:q",
    );
  });

  test("xsl:copy uses attribute sets, which may use others", () => {
    const sets = `<xsl:attribute-set name="a" use-attribute-sets="b"><xsl:attribute name="x">1</xsl:attribute></xsl:attribute-set>
      <xsl:attribute-set name="b"><xsl:attribute name="y">2</xsl:attribute></xsl:attribute-set>`;
    expect(run(sets + root('<xsl:copy select="r" use-attribute-sets="a"/>'))).toBe('<r y="2" x="1"/>');
  });

  test("a child need not inherit namespaces", () => {
    const variable = `<xsl:variable name="v"><a xmlns:p="urn:p" xsl:inherit-namespaces="no"><xsl:element name="b"/></a></xsl:variable>`;
    expect(run(root(`${variable}{$v//*/exists(namespace::p)}`))).toBe("true false");
  });

  test("an element whose prefix is taken gets another", () => {
    const variable = `<xsl:variable name="v"><xsl:element name="p:e" namespace="urn:one">${namespace("p", "urn:two")}</xsl:element></xsl:variable>`;
    expect(run(root(`${variable}{$v/*/(namespace-uri(), string(namespace::p))}`))).toBe("urn:one urn:two");
  });

  test("a namespace alias", () => {
    const alias = '<xsl:namespace-alias xmlns:a="urn:a" xmlns:b="urn:b" stylesheet-prefix="a" result-prefix="b"/>';
    expect(run(alias + root('<a:e xmlns:a="urn:a"/>'))).toBe('<b:e xmlns:b="urn:b"/>');
  });
});

describe("grouping, merging and numbering", () => {
  const groups = (attributes: string) => `<xsl:for-each-group ${attributes}>[{current-group()}]</xsl:for-each-group>`;
  const key = '<xsl:merge-key select="."/>';

  test.each([
    [groups(`select="//v" group-starting-with="v[@k = 'a']"`), "[3 1][2]"],
    [groups(`select="//v" group-ending-with="v[@k = 'a']"`), "[3][1 2]"],
    [groups('select="1 to 4" group-by=". mod 2, . idiv 3" composite="yes"'), "[1][2][3][4]"],
    [groups('select="2, 3, 6" group-by="for $d in (2, 3) return $d[current() mod $d = 0]"'), "[2 6][3 6]"],
    [
      `<xsl:merge><xsl:merge-source name="a" select="1, 3">${key}</xsl:merge-source><xsl:merge-source name="b" select="3">${key}</xsl:merge-source>
      <xsl:merge-action>{current-merge-key()}:{count(current-merge-group('b'))};</xsl:merge-action></xsl:merge>`,
      "1:0;3:1;",
    ],
    [
      `<xsl:merge><xsl:merge-source for-each-source="'a.xml', 'b.xml'" select="l/i">${key}</xsl:merge-source>
      <xsl:merge-action>{.}</xsl:merge-action></xsl:merge>`,
      "abc",
    ],
    ['<xsl:for-each select="//v"><xsl:number level="any"/></xsl:for-each>', "123"],
    ['<xsl:for-each select="//v"><xsl:number level="any" from="w" format="a"/></xsl:for-each>', "aba"],
    ['<xsl:number select="//w/v" level="multiple" count="v | w" format="1.i"/>', "3.i"],
    ['<xsl:number value="1234567" grouping-separator="," grouping-size="3"/>', "1,234,567"],
    ['<xsl:number value="3" start-at="10" lang="en"/>', "12"],
    [`<xsl:number value="4" format="{'I'}" letter-value="{'traditional'}"/>`, "IV"],
    [`<xsl:number version="1.0" value="'x'"/>`, "NaN"],
    [`<xsl:perform-sort select="1, 3, 2"><xsl:sort select="." order="{'descending'}"/></xsl:perform-sort>`, "3 2 1"],
    [
      `<xsl:iterate select="1 to 3"><xsl:param name="n" select="0"/><xsl:on-completion select="$n"/>
      <xsl:next-iteration><xsl:with-param name="n" select="$n + ."/></xsl:next-iteration></xsl:iterate>`,
      "6",
    ],
  ])("%s", (body, expected) => {
    const files = { "a.xml": "<l><i>a</i><i>c</i></l>", "b.xml": "<l><i>b</i></l>" };
    expect(run(root(body), { files })).toBe(expected);
  });
});

test("xsl:catch knows the error's description, value and place", () => {
  const body = `<xsl:try>\n<xsl:sequence select="error(xs:QName('f:e'), 'why', 7)"/>
    <xsl:catch>{contains($err:description, 'why'), $err:value, ends-with($err:module, '/s.xsl'), $err:line-number, $err:column-number gt 0}</xsl:catch></xsl:try>`;
  expect(run(root(body))).toBe("true 7 true 2 true");
});

test("an error that no xsl:catch names goes on to the next xsl:try", () => {
  const inner = '<xsl:try select="1 idiv count(x)"><xsl:catch errors="f:*">inner</xsl:catch></xsl:try>';
  expect(run(root(`<xsl:try>${inner}<xsl:catch errors="err:*">outer</xsl:catch></xsl:try>`))).toBe("outer");
});

test("xsl:source-document reads a document, or the element that a fragment names", () => {
  const files = { "o.xml": '<o><p xml:id="x">found</p></o>' };
  const read = (href) => `<xsl:source-document href="${href}">{name((self::*, *)[1])}</xsl:source-document>`;
  expect(run(root(read("o.xml") + read("o.xml#x")), { files })).toBe("op");
});

test("xsl:evaluate takes parameters from a map", () => {
  expect(run(root(`<xsl:evaluate xpath="'$a * 2'" with-params="map { xs:QName('a'): 21 }"/>`))).toBe("42");
});

test("a function that is cached gives the same node for the same arguments", () => {
  const make = '<xsl:function name="f:make" cache="yes" new-each-time="no"><xsl:param name="a"/><e/></xsl:function>';
  const body = `<xsl:variable name="m" select="map {}"/>{f:make(1) is f:make(1), f:make(1) is f:make('1'), f:make(r) is f:make(r), f:make($m) is f:make($m)}`;
  expect(run(make + root(body))).toBe("true false true true");
});

test("and recurses deeply, computing each value once", () => {
  const fibonacci = `<xsl:function name="f:f" cache="yes"><xsl:param name="n"/>
    <xsl:sequence select="if ($n lt 2) then $n else (f:f($n - 1) + f:f($n - 2)) mod 10"/></xsl:function>`;
  // The last digits repeat after 60 numbers, and the seventh number is 13.
  expect(run(fibonacci + root("{f:f(6007)}"))).toBe("3");
});

describe("template rules", () => {
  const apply = (attributes = "") => root(`<xsl:apply-templates ${attributes}/>`);

  test.each([
    ["shallow-copy", '<r id="top"><v k="a">3</v><v k="b">1</v>W</r>'],
    ["deep-copy", '<r id="top"><v k="a">3</v><v k="b">1</v><w><v k="a">2</v></w></r>'],
    ["shallow-skip", "W"],
    ["deep-skip", ""],
    ["text-only-copy", "31W"],
  ])("on-no-match=%s", (action, expected) => {
    expect(run(`<xsl:mode on-no-match="${action}"/><xsl:template match="w">W</xsl:template>`)).toBe(expected);
  });

  test("the built-in rule goes down a deep tree, and into arrays", () => {
    const document = `${"<a>".repeat(5000)}t${"</a>".repeat(5000)}`;
    expect(run('<xsl:mode on-no-match="shallow-copy"/>', { document }) === document).toBe(true);
    expect(
      run(`${apply('select="[1, 2]"')}<xsl:template match=".[. instance of xs:integer]">({.})</xsl:template>`),
    ).toBe("(1)(2)");
  });

  test("xsl:next-match goes on in a deep recursion", () => {
    const document = `${"<a>".repeat(3000)}${"</a>".repeat(3000)}`;
    const rules = `<xsl:template match="a" priority="2"><xsl:next-match/>.</xsl:template><xsl:template match="a"><xsl:apply-templates/></xsl:template>`;
    expect(run(rules, { document })).toBe(".".repeat(3000));
  });

  test("imports, includes, and the current mode", () => {
    const files = {
      "low.xsl": sheet('<xsl:template match="w" mode="m">low<xsl:apply-templates mode="#current"/></xsl:template>'),
      "part.xml": `<page>${sheet('<xsl:template match="v" mode="m">({.})</xsl:template>').replace(" ", ' id="s" ')}</page>`,
    };
    const main = `<xsl:import href="low.xsl"/><xsl:include href="part.xml#s"/>${apply('select="//w" mode="m"')}
      <xsl:template match="w" mode="m">high,<xsl:apply-imports/></xsl:template>`;
    expect(run(main, { files })).toBe("high,low(2)");
  });

  test("tunnel parameters pass through, and the nearest wins", () => {
    const give = (name, value) => `<xsl:with-param name="${name}" select="${value}" tunnel="yes"/>`;
    const rules = `<xsl:template match="r"><xsl:apply-templates select="w">${give("b", 3)}</xsl:apply-templates></xsl:template>
      <xsl:template match="v"><xsl:param name="a" tunnel="yes"/><xsl:param name="b" tunnel="yes"/><xsl:param name="c" tunnel="yes" select="9"/>{$a, $b, $c}</xsl:template>`;
    expect(run(root(`<xsl:apply-templates>${give("a", 1)}${give("b", 2)}</xsl:apply-templates>`) + rules)).toBe(
      "1 3 9",
    );
  });

  test("a mode can warn of no match, and of two", () => {
    const codes = [];
    const mode = '<xsl:mode warning-on-no-match="yes" warning-on-multiple-match="yes"/>';
    const rules = '<xsl:template match="r">first</xsl:template><xsl:template match="r">last</xsl:template>';
    expect(run(mode + rules, { onWarning: ({ code }) => codes.push(code) })).toBe("last");
    expect(codes).toEqual(["xslt/no-matching-rule", "xslt/conflicting-rules"]);
  });

  test("a named template says whether it takes a context item", () => {
    const templates = `<xsl:template name="with"><xsl:context-item use="required" as="document-node()"/>{name(*)}</xsl:template>
      <xsl:template name="maybe"><xsl:context-item use="optional" as="node()"/>?</xsl:template>
      <xsl:template name="without"><xsl:context-item use="absent"/><xsl:try select="."><xsl:catch>none</xsl:catch></xsl:try></xsl:template>`;
    const calls = ["with", "maybe", "without"].map((name) => `<xsl:call-template name="${name}"/>`);
    expect(run(templates + root(calls.join("")))).toBe("r?none");
  });

  test.each([
    ["$second", "1"],
    ["$second[@k = 'a']", ""],
    ["key('k', 'a')", "32"],
    ["root()/r/v", "31"],
    ["r/(v | w/v)[@k = 'a']", "32"],
    ["(r/v | w/v)[2]", "1"],
    ["v except *[@k = 'b']", "32"],
    ["v intersect *[@k = 'b']", "1"],
    ["r//w/v", "2"],
    ["r/descendant::v[3]", "2"],
    ["v[last()]", "12"],
    ["v[position() = last() - 1]", "3"],
    ["v[number(.) - 1]", "2"],
    ["self::v[@k = 'b']", "1"],
    [".[. = ('2', '3')]", "32"],
  ])("the pattern %s", (pattern, expected) => {
    const declarations = `<xsl:variable name="second" select="/r/v[2]"/><xsl:key name="k" match="v" use="@k"/>
      <xsl:template match="${pattern}" priority="1">{.}</xsl:template><xsl:template match="v"/>`;
    expect(run(apply('select="//v"') + declarations)).toBe(expected);
  });
});

describe("attributes that hold for all that is inside an element", () => {
  test("xpath-default-namespace", () => {
    expect(run(root('<e xsl:xpath-default-namespace="urn:d">{a}</e>'), { document: '<a xmlns="urn:d">t</a>' })).toBe(
      "<e>t</e>",
    );
  });

  test("default-collation takes the first that is known", () => {
    const collations = "urn:unknown http://www.w3.org/2005/xpath-functions/collation/html-ascii-case-insensitive";
    expect(run(root(`<e xsl:default-collation="${collations}">{'a' eq 'A'}</e>`))).toBe("<e>true</e>");
  });

  test("default-mode", () => {
    const rule = '<xsl:template match="r" mode="m">m</xsl:template>';
    expect(run(rule + root('<e xsl:default-mode="m"><xsl:apply-templates/></e>'))).toBe("<e>m</e>");
  });
});

test.each([
  ["XTDE0430", `<e>${namespace("p", "urn:a")}${namespace("p", "urn:b")}</e>`],
  ["XTDE0440", `<e>${namespace("", "urn:a")}</e>`],
  ["XTDE0410", `<e>t${namespace("p", "urn:a")}</e>`],
  ["XTDE0905", `<e>${namespace("p", "http://www.w3.org/2000/xmlns/")}</e>`],
  ["XTDE0920", `<e>${namespace("xmlns", "urn:a")}</e>`],
  ["XTDE0925", `<e>${namespace("xml", "urn:a")}</e>`],
  ["XTDE0930", `<e>${namespace("p", "")}</e>`],
  ["XTDE0830", `<xsl:element name="{'p:e'}"/>`],
  ["XTDE0890", `<xsl:processing-instruction name="{'xml'}"/>`],
  ["XTDE0030", `<xsl:perform-sort select="1"><xsl:sort order="{'up'}"/></xsl:perform-sort>`],
  ["XTDE1035", `<xsl:perform-sort select="'a', 'b'"><xsl:sort collation="{'urn:none'}"/></xsl:perform-sort>`],
  ["XTTE1020", '<xsl:perform-sort select="1, 2"><xsl:sort select="., ."/></xsl:perform-sort>'],
  ["XTTE1100", '<xsl:for-each-group select="1, 2" group-adjacent="., ."/>'],
  ["XTDE1140", `<xsl:analyze-string select="'a'" regex="{'('}"><xsl:matching-substring/></xsl:analyze-string>`],
  ["XTDE1450", '<f:new xsl:extension-element-prefixes="f"/>'],
  ["XTDE1460", `<xsl:result-document format="{'none'}"/>`],
  ["XTDE1480", '<xsl:variable name="v"><xsl:result-document href="a"/></xsl:variable>{$v}'],
  ["XTDE1490", "<a/><xsl:result-document><b/></xsl:result-document>"],
  ["XTDE0560", '<xsl:for-each select="r"><xsl:next-match/></xsl:for-each>'],
  [
    "XTDE2220",
    '<xsl:merge><xsl:merge-source select="2, 1"><xsl:merge-key select="."/></xsl:merge-source><xsl:merge-action/></xsl:merge>',
  ],
  ["XTDE3160", `<xsl:evaluate xpath="'1 +'"/>`],
  ["XTTE3180", '<xsl:copy select="//v"/>'],
  ["XTMM9001", '<xsl:assert test="false()">no</xsl:assert>'],
  ["FODC0002", '<xsl:source-document href="missing.xml"/>'],
])("%s: %s", (code, body) => expect(errorCode(root(body))).toBe(code));

test.each([
  ["XTDE0555", '<xsl:mode on-no-match="fail"/>'],
  ["XTDE0540", `<xsl:mode on-multiple-match="fail"/>${root("a")}${root("b")}`],
  ["XTTE3100", `<xsl:mode typed="yes"/><xsl:template match="*"/>`],
  ["XTDE0700", '<xsl:template match="/"><xsl:param name="p" required="yes"/></xsl:template>'],
  [
    "XTDE0640",
    `<xsl:variable name="v"><xsl:apply-templates select="/r"/></xsl:variable><xsl:template match="r">{$v}</xsl:template>`,
  ],
])("%s: %s", (code, declarations) => expect(errorCode(declarations)).toBe(code));

test("in backwards-compatible mode, comparisons convert as XPath 1.0 does", () => {
  const select = "concat(//v = true(), //v > '2', //v = 1, //v/@k = 'b', //v/@k = //v, //v[1] + //v)";
  expect(run(root(`<xsl:value-of version="1.0" select="${select}"/>`))).toBe("truetruetruetruefalse6");
});

test.each(["a/descendant::b[1]", "(a/descendant::b)[1]", "(a | z)/descendant::b[1]"])(
  "the pattern %s can start at an element that has no parent",
  (pattern) => {
    const tree = '<xsl:variable name="a" as="element()"><a><b>1</b><b>2</b></a></xsl:variable>';
    const rule = `<xsl:template match="${pattern}">[{.}]</xsl:template>`;
    expect(run(tree + rule + root('<xsl:apply-templates select="$a"/>'))).toBe("[1]2");
  },
);

test.each([
  ["1.0", '<html xmlns="http://www.w3.org/1999/xhtml"><p/></html>'],
  ["2.0", "<p></p>"],
])("XHTML from a stylesheet of version %s, with no method given, has %s", (version, expected) => {
  const wrap = (declarations) => sheet(declarations).replace('"3.0"', `"${version}"`);
  const page = root('<html xmlns="http://www.w3.org/1999/xhtml"><p/></html>');
  expect(run(page, { wrap, xsltVersion: "3.0" })).toContain(expected);
});
