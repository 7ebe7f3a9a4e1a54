import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import {
  checkSchema,
  compileStylesheet,
  decodeBinary,
  edit,
  encodeBinary,
  evaluateXPath,
  format,
  validate,
  XmlError,
} from "../../src/index.ts";
import { asHtml } from "../../src/parser/html-source.ts";
import { DEFAULT_LIMITS } from "../../src/resources/limits.ts";
import { MemorySource } from "../../src/resources/source.ts";
import { typedText, xmlDocument } from "../support/arbitraries.ts";

function fixtures(...extensions: string[]): Buffer[] {
  const names = readdirSync("fixtures", { recursive: true }).sort();
  return names
    .filter((name) => extensions.some((extension) => name.endsWith(extension)))
    .map((name) => readFileSync(join("fixtures", name)));
}

/** The values of some attributes in the fixtures. */
function attributeValues(pattern: RegExp): Buffer[] {
  const found = fixtures(".xsl", ".sch", ".xsd").flatMap((bytes) => [...bytes.toString().matchAll(pattern)]);
  return found.map(([, value]) => Buffer.from(value.replaceAll("&lt;", "<").replaceAll("&gt;", ">")));
}

const words = (text: string) => [...text.split(" "), " ", "\n"];
const sampled = (arbitrary, numRuns) => fc.sample(arbitrary, { numRuns, seed: 1 });
const escaped = (bytes: Buffer) => bytes.toString().replace(/[&<"]/g, (character) => `&#${character.charCodeAt(0)};`);
// The sandbox would refuse its DTD.
const LIBRARY = { content: readFileSync("fixtures/library/library.xml", "utf8").replace(/<!DOCTYPE.*/, "") };
const limits = { "template-depth": 500, "sequence-length": 20_000, "automaton-size": 20_000 };
const options = { limits, sandbox: true };

const XML_TOKENS = words(
  "< > </ /> & ; &# &#x &amp; &#0; &#x110000; \" ' = <!-- --> -- <? ?> <?xml <![CDATA[ ]]> ] [ : xmlns xmlns:p= xml: p: é \r \t \ufffe \u0085 <a> </a>",
);
const DTD_TOKENS = words(
  "<!ELEMENT <!ATTLIST <!ENTITY <!NOTATION <![INCLUDE[ <![IGNORE[ ]]> % %p; &e; &#37; ( ) | , * + ? #PCDATA #FIXED #IMPLIED EMPTY ANY ID NDATA PUBLIC \" ' > --",
);
const MORE_DTD =
  '<!ENTITY % p "<!ELEMENT x ANY>">%p;<!NOTATION n PUBLIC "-//N//EN"><!ENTITY e "&#60;x/>"><!ENTITY u SYSTEM "u" NDATA n><!ATTLIST x k NOTATION (n) #FIXED "n"><?p d?>';
const dtds = [...fixtures(".dtd"), Buffer.from(MORE_DTD)];

const XML_SEEDS = [
  ...fixtures(".xml").filter((bytes) => !bytes.includes(" SYSTEM ")),
  ...dtds.map((dtd) => Buffer.from(`<?xml version="1.0" standalone="yes"?><!DOCTYPE x [${dtd}]><x>t</x>`)),
  ...sampled(xmlDocument, 20)
    .filter((text) => text.length < 1500)
    .map((text) => Buffer.from(text)),
];

const XPATH31_SEEDS = [
  "for $b in //book let $y := xs:integer($b/year) return if ($y lt 1966) then $b/title => upper-case() else ()",
  "map:merge(//book ! map { @id: array { *, 1 to 3 } })?*?2",
  "fold-left(1 to 5, 0.5, function($a as xs:decimal, $b) { $a * $b }) instance of xs:double?",
  "format-date(xs:date('2020-02-29') + xs:yearMonthDuration('P1Y'), '[FNn] [D1o]') || format-number(1e3, '#,##0.0')",
  "some $t in sort(//title, (), string-length#1) satisfies substring(?, 2)($t) castable as xs:NCName",
];

const PAGE =
  '<!doctype html><meta charset=utf-8><title>T</title><p a=1 b:c>x&nbsp;<b><i>y</b></i><!--c--><table><tr><td>z</table><svg xlink:href="u"><g/></svg><script>1<2</script>';

const EDITS = [
  { action: "set", select: "//*[not(*)] | //@*", text: "<é&" },
  { action: "attribute", select: "//*", name: "k", value: '"' },
  { action: "rename", select: "/*/*", name: "n" },
  { action: "delete", select: "/*/node()[1]" },
  { action: "append", select: "//*[last()]", xml: "<n>t</n>" },
];

const stylesheet30 = (body: string) =>
  `<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:f="f" expand-text="yes">${body}</xsl:stylesheet>`;

const XSLT3_SEEDS = [
  '<xsl:template match="/"><xsl:iterate select="//book"><xsl:param name="x" select="0"/><xsl:on-completion>{$x}</xsl:on-completion><xsl:next-iteration><xsl:with-param name="x" select="$x + year"/></xsl:next-iteration></xsl:iterate></xsl:template>',
  '<xsl:mode on-no-match="shallow-copy" use-accumulators="a"/><xsl:accumulator name="a" initial-value="0"><xsl:accumulator-rule match="book" select="$value + 1"/></xsl:accumulator><xsl:template match="title"><xsl:where-populated><t>{accumulator-before("a")}</t></xsl:where-populated><xsl:next-match/></xsl:template>',
  '<xsl:function name="f:f" as="item()*"><xsl:param name="x"/><xsl:try select="$x idiv 0"><xsl:catch><xsl:evaluate xpath="$x" context-item="$x"/></xsl:catch></xsl:try></xsl:function><xsl:template match="year"><xsl:analyze-string select="f:f(.)" regex="9(.)"><xsl:matching-substring>{regex-group(1)}</xsl:matching-substring></xsl:analyze-string></xsl:template>',
  '<xsl:output method="json"/><xsl:template match="/"><xsl:map><xsl:merge><xsl:merge-source select="//book" sort-before-merge="yes"><xsl:merge-key select="year"/></xsl:merge-source><xsl:merge-action><xsl:map-entry key="current-merge-key()"><xsl:number format="I"/></xsl:map-entry></xsl:merge-action></xsl:merge></xsl:map></xsl:template>',
];

/** Schemas are checked, and then used if they pass. */
function schemaTarget(extension: string, tokens: string[], documents) {
  const run = (content) => [
    checkSchema({ content, name: `s${extension}` }, options),
    ...documents.map((document) => validate(document, { ...options, against: [{ content, name: `s${extension}` }] })),
  ];
  return { seeds: fixtures(extension), tokens, run };
}

/** Each parser, with inputs to start from, words of its syntax, and a way to run it that returns any results with diagnostics. */
export const TARGETS = {
  xml: {
    seeds: XML_SEEDS,
    tokens: [...XML_TOKENS, ...DTD_TOKENS],
    run: (content) => [validate(content, { ...options, against: "dtd" }), format(content)],
  },
  dtd: {
    ...schemaTarget(".dtd", DTD_TOKENS, [LIBRARY]),
    seeds: [
      ...dtds,
      Buffer.from(
        `<!ENTITY % on "INCLUDE"><![%on;[${MORE_DTD}<![IGNORE[x]]>]]><!ENTITY % m "(a|b)"><!ELEMENT y (%m;,c)*>`,
      ),
    ],
  },
  rnc: schemaTarget(
    ".rnc",
    words(
      'element attribute text empty notAllowed list mixed parent grammar div include external namespace default datatypes start = |= &= { } ( ) [ ] , | & ? * + - ~ >> ## # " \' """ \\x{41} \\ xsd:int a:b a:*',
    ),
    [LIBRARY, "fixtures/relaxng/recipes.xml"],
  ),
  xsd: schemaTarget(
    ".xsd",
    words('" minOccurs="0" maxOccurs="unbounded" ref="a" type="xs:int" <xs:any/> <xs:sequence/> 0 -1 xs: mixed="true"'),
    ["fixtures/xsd/orders.xml", "fixtures/xsd/bookings.xml"],
  ),
  schematron: schemaTarget(
    ".sch",
    words('" $x / [ ] ( ) | @ * . <let/> <extends/> <name/> abstract="true" is-a="p" queryBinding="xslt" id="p"'),
    ["fixtures/schematron/order.xml"],
  ),
  xpath: {
    seeds: [...attributeValues(/(?:select|test)="([^"]+)"/g), ...XPATH31_SEEDS.map((text) => Buffer.from(text))],
    tokens: words(
      "/ // [ ] ( ) @ * :: . .. $x ' \" , | + - = != < div and 1 1e9 .5 position() last() text() ancestor:: ! ? => # { } := to for let if map array function xs:date( (: :) Q{}",
    ),
    run: (bytes) =>
      ["3.1", "1.0"].map((version) => tolerating(() => evaluateXPath(bytes.toString(), LIBRARY, { limits, version }))),
  },
  regex: {
    seeds: [
      ...attributeValues(/pattern value="([^"]+)"/g),
      Buffer.from("(\\i\\c*|[\\p{Lu}\\d-[AEIOU]]{2,5}|\\P{IsGreek}?)+[^a-z\\-]"),
    ],
    tokens: words("( ) [ ] [^ -[ - | * + ? {2} {0,9} {9,} \\ \\p{L} \\p{Is \\d \\1 . ^ $ (?: 😀"),
    run(bytes) {
      const restriction = `<xs:restriction base="xs:string"><xs:pattern value="${escaped(bytes)}"/></xs:restriction>`;
      const content = `<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema"><xs:element name="a"><xs:simpleType>${restriction}</xs:simpleType></xs:element></xs:schema>`;
      const result = validate({ content: "<a>AB-12 é😀</a>" }, { limits, against: [{ content, name: "s.xsd" }] });
      return [
        result,
        evaluateXPath("replace('AB-12 é😀', $p, '$1')", LIBRARY, {
          limits,
          version: "3.1",
          variables: { p: bytes.toString() },
        }),
      ];
    },
  },
  xslt: {
    seeds: fixtures(".xsl"),
    tokens: words(
      '" { } $x / [ ] ( ) | @ * . xsl: <xsl:copy/> <xsl:number/> <xsl:apply-imports/> <xsl:sort/> mode="m" name="n"',
    ),
    run: (content) => [compileStylesheet({ content }, options).transform(LIBRARY)],
  },
  xslt3: {
    seeds: [...fixtures(".xsl"), ...XSLT3_SEEDS.map((body) => Buffer.from(stylesheet30(body)))],
    tokens: words(
      '" { } $x / [ ] ( ) | @ * . ! ? , () <xsl:break/> <xsl:next-match/> <xsl:catch/> <xsl:sort/> <xsl:map/> as="item()" tunnel="yes" static="yes" mode="#all" select="."',
    ),
    run: (content) => [compileStylesheet({ content }, { ...options, xsltVersion: "3.0" }).transform(LIBRARY)],
  },
  json: {
    seeds: [Buffer.from('{"a": [1, -2.5e3, true, null, "\\u00e9\\n\\ud83d\\ude00"], "b": {"c": {}, "d": []}}')],
    tokens: words('{ } [ ] , : " \\ \\u \\ud800 \\u0000 1e999 - . null 😀'),
    run: (bytes) =>
      [
        "serialize(parse-json($j), map { 'method': 'json' })",
        "xml-to-json(json-to-xml($j, map { 'escape': true() }))",
      ].map((query) =>
        tolerating(() => evaluateXPath(query, LIBRARY, { limits, version: "3.1", variables: { j: bytes.toString() } })),
      ),
  },
  html: {
    seeds: [Buffer.from(PAGE)],
    tokens: [...XML_TOKENS, ...words("<table> <td> <template> <svg> <math> <b> </p> <select> <frameset> <plaintext>")],
    run: (bytes) => [
      evaluateXPath("serialize(/)", asHtml(new MemorySource(bytes), DEFAULT_LIMITS), { limits, version: "3.1" }),
    ],
  },
  gzip: {
    seeds: [gzipSync(LIBRARY.content), Buffer.concat([gzipSync("<a>"), gzipSync("</a>", { level: 0 })])],
    tokens: ["\0", "\x08", "\x1f"],
    run: (content) => [validate(content, { ...options, against: "well-formed" })],
  },
  edit: {
    seeds: XML_SEEDS,
    tokens: XML_TOKENS,
    run: (content) => EDITS.map((one) => tolerating(() => edit(content, [one], options))),
  },
  binary: {
    seeds: [
      ...fixtures(".bin"),
      ...sampled(fc.array(typedText, { minLength: 4, maxLength: 8 }), 8).map((texts) =>
        Buffer.from(encodeBinary({ content: `<r>${texts.map((text) => `<v a="${text}">${text}</v>`).join("")}</r>` })),
      ),
      ...["03400176018b0207000800", "000100010202017803080c060602016d42018107", "0b05024001026d830007"].map((hex) =>
        Buffer.from(hex, "hex"),
      ),
    ],
    tokens: ["\x01", "\x02", "\x03", "\x06", "@\x01a", "\x7f", "\0"],
    run: (bytes) => [decodeBinary(bytes, { indent: true })],
  },
};

function tolerating(action) {
  try {
    return action();
  } catch (error) {
    if (error instanceof XmlError) return error;
    throw error;
  }
}

/** Whether each use that a target makes of an input succeeds. */
export function isAccepted(target, bytes: Buffer): boolean {
  const results = [tolerating(() => target.run(bytes))].flat();
  return results.every((result) => !(result instanceof XmlError) && result?.exitCode !== 2);
}

/** What went wrong with an input, if it did more than give a result or a diagnostic. */
export function crashOf(target, bytes: Buffer): string | undefined {
  try {
    const diagnostics = [tolerating(() => target.run(bytes))].flat().flatMap((result) => result?.diagnostics ?? []);
    return diagnostics.find(({ code }) => /^(internal\/|limit\/stack|format\/unsafe)/.test(code))?.message;
  } catch (error) {
    return error.stack;
  }
}
