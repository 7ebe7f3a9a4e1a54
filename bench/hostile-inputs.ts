/** Inputs made to exhaust time, memory or the stack. Each gives its files by name; `doc.xml` is the document. */

import { gzipSync } from "node:zlib";

type Files = Readonly<Record<string, string | Buffer>>;

const XI = 'xmlns:xi="http://www.w3.org/2001/XInclude"';
const XS = 'xmlns:xs="http://www.w3.org/2001/XMLSchema"';
const RNG = 'xmlns="http://relaxng.org/ns/structure/1.0"';
const XSL = 'xmlns:xsl="http://www.w3.org/1999/XSL/Transform" version="1.0"';
const SCH = 'xmlns="http://purl.oclc.org/dsdl/schematron" queryBinding="xslt2"';
const NVDL = 'xmlns="http://purl.oclc.org/dsdl/nvdl/ns/structure/1.0"';
const CATALOG = 'xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog"';

function times(count: number, part: (i: number) => string): string {
  return Array.from({ length: count }, (_, i) => part(i)).join("");
}

function nested(depth: number, open: string, inner: string, close: string): string {
  return open.repeat(depth) + inner + close.repeat(depth);
}

function laughs(leaf: string, use: string): Files {
  return {
    "doc.xml": `<!DOCTYPE a [<!ENTITY l0 "${leaf}">${times(12, (i) => `<!ENTITY l${i + 1} "${`&l${i};`.repeat(10)}">`)}]>${use}`,
  };
}

/** Schemas that allow any document, and a stylesheet that copies it. */
export const PERMISSIVE: Files = {
  "any.xsd": `<xs:schema ${XS}><xs:element name="a"/></xs:schema>`,
  "asserted.xsd": `<xs:schema ${XS}><xs:element name="a"><xs:complexType mixed="true"><xs:sequence><xs:any processContents="skip" minOccurs="0" maxOccurs="unbounded"/></xs:sequence><xs:anyAttribute processContents="skip"/><xs:assert test="exists(descendant-or-self::*)"/></xs:complexType></xs:element></xs:schema>`,
  "any.rnc": "start = any any = element * { attribute * { text }*, (text | any)* }",
  "any.nvdl": `<rules ${NVDL}><anyNamespace><validate schema="any.rnc"/></anyNamespace></rules>`,
  "any.sch": `<schema ${SCH}><pattern><rule context="*"><assert test="name()">A name.</assert></rule></pattern></schema>`,
  "copy.xsl": `<xsl:stylesheet ${XSL}><xsl:template match="@*|node()"><xsl:copy><xsl:apply-templates select="@*|node()"/></xsl:copy></xsl:template></xsl:stylesheet>`,
};

/** Tried on every command that reads XML. */
export const DOCUMENTS: Readonly<Record<string, () => Files>> = {
  "entity-bomb": () => laughs("lol", "<a>&l12;</a>"),
  "empty-entity-bomb": () => laughs("", "<a>&l12;</a>"),
  "element-bomb": () => laughs("<b/>", "<a>&l12;</a>"),
  "attribute-bomb": () => laughs("lol", '<a b="&l12;"/>'),
  "quadratic-entity": () => ({
    "doc.xml": `<!DOCTYPE a [<!ENTITY e "${"x".repeat(100_000)}">]><a>${"&e;".repeat(100_000)}</a>`,
  }),
  "default-bomb": () => ({
    "doc.xml": `<!DOCTYPE a [<!ATTLIST b${times(5000, (i) => ` a${i} CDATA "v"`)}>]><a>${"<b/>".repeat(50_000)}</a>`,
  }),
  "include-bomb": () => ({
    ...Object.fromEntries(
      Array.from({ length: 12 }, (_, i) => [
        i ? `${i}.xml` : "doc.xml",
        `<a ${XI}>${`<xi:include href="${i + 1}.xml"/>`.repeat(10)}</a>`,
      ]),
    ),
    "12.xml": "<a/>",
  }),
  "gzip-bomb": () => ({
    "doc.xml": Buffer.concat([gzipSync("<a>"), ...Array(300).fill(gzipSync("<b/>".repeat(2.5e6))), gzipSync("</a>")]),
  }),
  "million-open-tags": () => ({ "doc.xml": "<a>".repeat(1e6) }),
  deep: () => ({ "doc.xml": nested(5000, "<a>", "x", "</a>") }),
  "deep-namespaces": () => ({
    "doc.xml": `<a>${times(5000, (i) => `<p${i}:a xmlns:p${i}="urn:${i}">`)}${times(5000, (i) => `</p${4999 - i}:a>`)}</a>`,
  }),
  attributes: () => ({ "doc.xml": `<a${times(100_000, (i) => ` a${i}="v"`)}/>` }),
  declarations: () => ({
    "doc.xml": `<a${times(100_000, (i) => ` xmlns:p${i}="urn:${i}"`)}>${"<b/>".repeat(1000)}</a>`,
  }),
  "prefixed-attributes": () => ({ "doc.xml": `<a${times(50_000, (i) => ` xmlns:p${i}="urn:${i}" p${i}:a=""`)}/>` }),
  "colliding-names": () => ({
    "doc.xml": `<a>${times(2 ** 17, (i) => `<${times(17, (bit) => ((i >> bit) & 1 ? "Aa" : "BB"))}/>`)}</a>`,
  }),
  siblings: () => ({ "doc.xml": `<a>${"<b/>".repeat(1e6)}</a>` }),
  "long-tokens": () => ({ "doc.xml": `<a b="${"x".repeat(2e7)}"><!--${"x".repeat(2e7)}-->${"x".repeat(2e7)}</a>` }),
  "many-findings": () => ({
    "doc.xml": `<!DOCTYPE a [<!ELEMENT a (b*)><!ELEMENT b EMPTY>]><a>${times(200_000, (i) => `<b c${i % 100}=""/>`)}</a>`,
  }),
};

const includes = (count: number, file: (i: number) => readonly [string, string]): Files =>
  Object.fromEntries(Array.from({ length: count }, (_, i) => file(i)));
const stylesheet = (body: string): Files => ({ "s.xsl": `<xsl:stylesheet ${XSL}>${body}</xsl:stylesheet>` });
const stylesheet30 = (body: string): Files => ({
  "s.xsl": `<xsl:stylesheet ${XSL.replace("1.0", "3.0")} xmlns:f="urn:f">${body}</xsl:stylesheet>`,
});
const atRoot = (body: string): string => `<xsl:template match="/">${body}</xsl:template>`;
const doubling = (value: string): string =>
  atRoot(
    `<xsl:iterate select="1 to 99"><xsl:param name="v" select="'ab'"/><xsl:next-iteration><xsl:with-param name="v"${value}</xsl:with-param></xsl:next-iteration></xsl:iterate>`,
  );
const HUGE_RANGE = "1 to 1000000000000";

/** Stylesheets that misuse the instructions of XSLT 3.0. */
const XSLT_30: Readonly<Record<string, string>> = {
  "endless-template-3": atRoot('<b><xsl:apply-templates select="."/></b>'),
  "endless-tail-call-3": atRoot('<xsl:apply-templates select="."/>'),
  "endless-try": atRoot(
    '<xsl:try><xsl:apply-templates select="."/><xsl:catch><xsl:apply-templates select="."/></xsl:catch></xsl:try>',
  ),
  "endless-evaluate": `<xsl:function name="f:f" visibility="public"><xsl:evaluate xpath="'1 + f:f()'"/></xsl:function>${atRoot('<xsl:sequence select="f:f()"/>')}`,
  "endless-transform": atRoot(
    `<xsl:sequence select="transform(map { 'stylesheet-location': 's.xsl', 'source-node': . })?output"/>`,
  ),
  "endless-pattern": `<xsl:function name="f:f"><xsl:param name="n"/><xsl:apply-templates select="$n"/></xsl:function><xsl:template match="a[f:f(.)]"/>`,
  "endless-accumulator": `<xsl:mode use-accumulators="a"/><xsl:accumulator name="a" initial-value="0"><xsl:accumulator-rule match="a" select="accumulator-after('a')"/></xsl:accumulator>${atRoot(`<xsl:value-of select="accumulator-after('a')"/>`)}`,
  "doubling-sequence": doubling(' select="$v, $v">'),
  "doubling-text": doubling('><xsl:value-of select="$v"/><xsl:value-of select="$v"/>'),
  "doubling-tree": doubling('><b><xsl:sequence select="$v, $v"/></b>'),
  "huge-group": atRoot(`<xsl:for-each-group select="${HUGE_RANGE}" group-by="."/>`),
  "huge-sort": atRoot(`<xsl:perform-sort select="${HUGE_RANGE}"><xsl:sort select="-."/></xsl:perform-sort>`),
  "huge-merge": atRoot(
    `<xsl:merge><xsl:merge-source select="${HUGE_RANGE}"><xsl:merge-key select="."/></xsl:merge-source><xsl:merge-action/></xsl:merge>`,
  ),
  "huge-result": atRoot(`<xsl:for-each select="${HUGE_RANGE}">${"text ".repeat(200)}</xsl:for-each>`),
  "huge-number": atRoot(
    `<xsl:number value="${"9".repeat(400)}" format="a"/><xsl:number value="${"9".repeat(400)}" format="I"/>`,
  ),
  "analyze-backtracking": atRoot(
    `<xsl:analyze-string select="'${"a".repeat(99)}'" regex="(a+)+b"><xsl:matching-substring/></xsl:analyze-string>`,
  ),
  "character-map-cycle": '<xsl:character-map name="m" use-character-maps="m"/>',
};
const xsd = (body: string): Files => ({ "s.xsd": `<xs:schema ${XS}>${body}</xs:schema>` });
const rule = (test: string, before = ""): Files => ({
  "s.sch": `<schema ${SCH} ${XSL.split(" ")[0]}><ns prefix="f" uri="urn:f"/>${before}<pattern><rule context="a"><assert test="${test}">No.</assert></rule></pattern></schema>`,
});

/** Each is tried with its own command line, beside a small `doc.xml` unless it has one. */
export const OTHERS: Readonly<Record<string, readonly [line: readonly string[], files: () => Files]>> = {
  "deep-dtd": [["validate", "-s", "s.dtd"], () => ({ "s.dtd": `<!ELEMENT a ${nested(1e5, "(", "b", ")")}>` })],
  "wide-dtd": [
    ["validate", "-s", "s.dtd"],
    () => ({
      "s.dtd": `<!ELEMENT a (b${times(30_000, (i) => `,e${i}?`)})>`,
      "doc.xml": `<a><b/>${times(30_000, (i) => `<e${i}/>`)}</a>`,
    }),
  ],
  "exponential-dtd": [
    ["validate", "-s", "s.dtd"],
    () => ({
      "s.dtd": `<!ELEMENT a ((b|c)*,b${",(b|c)".repeat(30)})><!ELEMENT b EMPTY><!ELEMENT c EMPTY>`,
      "doc.xml": `<a>${times(1e5, (i) => (Math.sin(i * i) > 0 ? "<b/>" : "<c/>"))}</a>`,
    }),
  ],
  "deep-xsd": [
    ["validate", "-s", "s.xsd"],
    () =>
      xsd(
        `<xs:element name="a"><xs:complexType>${nested(5000, "<xs:sequence>", "", "</xs:sequence>")}</xs:complexType></xs:element>`,
      ),
  ],
  "chained-xsd": [
    ["validate", "-s", "s.xsd"],
    () =>
      xsd(
        `<xs:element name="a" type="t0"/>${times(20_000, (i) => `<xs:simpleType name="t${i}"><xs:restriction base="t${(i + 1) % 20_000}"/></xs:simpleType>`)}`,
      ),
  ],
  "group-bomb-xsd": [
    ["validate", "-s", "s.xsd"],
    () =>
      xsd(
        `<xs:element name="a"><xs:complexType><xs:group ref="g0"/></xs:complexType></xs:element>${times(40, (i) => `<xs:group name="g${i}"><xs:sequence>${`<xs:group ref="g${i + 1}"/>`.repeat(2)}</xs:sequence></xs:group>`)}<xs:group name="g40"><xs:sequence><xs:element name="b"/></xs:sequence></xs:group>`,
      ),
  ],
  "pattern-xsd": [
    ["validate", "-s", "s.xsd"],
    () => ({
      ...xsd(
        '<xs:element name="a"><xs:simpleType><xs:restriction base="xs:string"><xs:pattern value="(a+)+(a{1,999}){1,999}b"/></xs:restriction></xs:simpleType></xs:element>',
      ),
      "doc.xml": `<a>${"a".repeat(1e4)}</a>`,
    }),
  ],
  "deep-rnc": [["validate", "-s", "s.rnc"], () => ({ "s.rnc": `element a { ${nested(1e5, "(", "empty", ")")} }` })],
  "reference-bomb-rnc": [
    ["validate", "-s", "s.rnc"],
    () => ({
      "s.rnc": `start = element a { d0 }\n${times(60, (i) => `d${i} = d${i + 1}, d${i + 1}\n`)}d60 = element b { empty }?`,
    }),
  ],
  "cyclic-rng": [["validate", "-s", "s.rng"], () => ({ "s.rng": `<grammar ${RNG}><include href="s.rng"/></grammar>` })],
  "cyclic-nvdl": [
    ["validate", "-s", "s.nvdl"],
    () => ({ "s.nvdl": `<rules ${NVDL}><anyNamespace><validate schema="s.nvdl"/></anyNamespace></rules>` }),
  ],
  "cyclic-schematron": [
    ["validate", "-s", "s.sch"],
    () => ({ "s.sch": `<schema ${SCH}><include href="s.sch"/></schema>` }),
  ],
  "endless-function": [
    ["validate", "-s", "s.sch"],
    () =>
      rule(
        "f:f(1)",
        '<xsl:function name="f:f"><xsl:param name="n"/><xsl:sequence select="1 + f:f($n + 1)"/></xsl:function>',
      ),
  ],
  "cyclic-catalogs": [
    ["validate", "--catalog", "0.xml"],
    () => ({
      ...includes(3000, (i) => [
        `${i}.xml`,
        `<catalog ${CATALOG}><nextCatalog catalog="${(i + 1) % 3000}.xml"/><nextCatalog catalog="0.xml"/></catalog>`,
      ]),
      "doc.xml": '<!DOCTYPE a SYSTEM "urn:none"><a/>',
    }),
  ],
  "deep-expression": [["xpath", nested(30_000, "(", "1", ")")], () => ({})],
  "long-expression": [["xpath", `1${"+1".repeat(30_000)}`], () => ({})],
  "huge-range": [["xpath", "count(for $i in 1 to 1000000000 return $i * 2)"], () => ({})],
  "long-range": [["xpath", "sum(1 to 3999999)"], () => ({})],
  "back-references": [["xpath", `matches("${"a".repeat(1e4)}", "^(a+)+(a+)+\\1\\2b")`], () => ({})],
  "many-repetitions": [["xpath", `matches("${"a".repeat(1e3)}", "${"a*".repeat(12)}b")`], () => ({})],
  "exslt-backtracking": [
    ["xslt", "s.xsl"],
    () =>
      stylesheet(
        `<xsl:template match="/" xmlns:r="http://exslt.org/regular-expressions"><xsl:value-of select="r:test('${"a".repeat(99)}', '(a+)+b')"/></xsl:template>`,
      ),
  ],
  "doubling-tree": [
    ["validate", "-s", "s.sch"],
    () =>
      rule(
        "f:f(/)",
        '<xsl:function name="f:f"><xsl:param name="n"/><xsl:variable name="v"><xsl:sequence select="$n, $n"/></xsl:variable><xsl:sequence select="f:f($v)"/></xsl:function>',
      ),
  ],
  "endless-closure": [["xpath", "let $f := function($f) { 1 + $f($f) } return $f($f)"], () => ({})],
  "endless-template": [
    ["xslt", "s.xsl"],
    () => stylesheet('<xsl:template match="/"><b><xsl:apply-templates select="."/></b></xsl:template>'),
  ],
  "endless-tail-call": [
    ["xslt", "s.xsl"],
    () => stylesheet('<xsl:template match="/"><xsl:apply-templates select="."/></xsl:template>'),
  ],
  "doubling-string": [
    ["xslt", "s.xsl"],
    () =>
      stylesheet(
        '<xsl:template match="/" name="t"><xsl:param name="s" select="1"/><xsl:call-template name="t"><xsl:with-param name="s" select="concat($s, $s)"/></xsl:call-template></xsl:template>',
      ),
  ],
  ...Object.fromEntries(
    Object.entries(XSLT_30).map(([name, body]) => [
      name,
      [["xslt", "--xslt-version", "3.0", "s.xsl"], () => stylesheet30(body)] as const,
    ]),
  ),
  "deep-json": [["xpath", "parse-json(string(.))"], () => ({ "doc.xml": `<a>${nested(1e6, "[", "", "]")}</a>` })],
  "deep-html": [["xpath", "--html", "count(//*)"], () => ({ "doc.xml": "<div>".repeat(1e6) })],
  "unclosed-html": [["xpath", "--html", "count(//*)"], () => ({ "doc.xml": "<a>".repeat(1e6) })],
  "misnested-html": [
    ["xpath", "--html", "count(//*)"],
    () => ({ "doc.xml": `<p>${times(200, (i) => `<b c=${i}>`)}${"<p>x".repeat(100_000)}` }),
  ],
  "array-bomb": [
    ["binary-xml", "decode"],
    () => ({
      "doc.xml": Buffer.concat([
        Buffer.from("0340e0d403", "hex"),
        Buffer.alloc(60_000, "a"),
        Buffer.from("01b5808040", "hex"),
        Buffer.alloc(2 ** 20),
      ]),
    }),
  ],
  "deep-binary": [["binary-xml", "decode"], () => ({ "doc.xml": Buffer.from("400161".repeat(1e6), "hex") })],
  "binary-attributes": [
    ["binary-xml", "decode"],
    () => ({ "doc.xml": Buffer.from(`@\x01a${times(100_000, (i) => `\x04\x07a${100_000 + i}\x80`)}\x01`, "latin1") }),
  ],
};
