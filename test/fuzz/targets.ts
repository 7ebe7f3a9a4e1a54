import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import {
  checkSchema,
  compileStylesheet,
  decodeBinary,
  encodeBinary,
  evaluateXPath,
  format,
  validate,
  XmlError,
} from "../../src/index.ts";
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
const LIBRARY = "fixtures/library/library.xml";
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

/** Schemas are checked, and then used if they pass. */
function schemaTarget(extension: string, tokens: string[], documents: string[]) {
  const run = (content) => [
    checkSchema({ content, name: `s${extension}` }, options),
    ...documents.map((document) => validate(document, { ...options, against: [{ content, name: `s${extension}` }] })),
  ];
  return { seeds: fixtures(extension), tokens, run };
}

/** Each parser, with inputs to start from, words of its syntax, and a way to run it that returns any results with diagnostics. */
export const TARGETS = {
  xml: {
    seeds: [
      ...fixtures(".xml").filter((bytes) => !bytes.includes(" SYSTEM ")),
      ...dtds.map((dtd) => Buffer.from(`<?xml version="1.0" standalone="yes"?><!DOCTYPE x [${dtd}]><x>t</x>`)),
      ...sampled(xmlDocument, 20)
        .filter((text) => text.length < 1500)
        .map((text) => Buffer.from(text)),
    ],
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
    [LIBRARY],
  ),
  xsd: schemaTarget(
    ".xsd",
    words('" minOccurs="0" maxOccurs="unbounded" ref="a" type="xs:int" <xs:any/> <xs:sequence/> 0 -1 xs: mixed="true"'),
    ["fixtures/xsd/orders.xml"],
  ),
  xpath: {
    seeds: attributeValues(/(?:select|test)="([^"]+)"/g),
    tokens: words(
      "/ // [ ] ( ) @ * :: . .. $x ' \" , | + - = != < div and 1 1e9 .5 position() last() text() ancestor:: ! ? => # { } := to for let if map array function xs:date( (: :) Q{}",
    ),
    run: (bytes) =>
      [undefined, "1.0"].map((version) =>
        tolerating(() => evaluateXPath(bytes.toString(), LIBRARY, { limits, version })),
      ),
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
        evaluateXPath("replace('AB-12 é😀', $p, '$1')", LIBRARY, { limits, variables: { p: bytes.toString() } }),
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

/** What went wrong with an input, if it did more than give a result or a diagnostic. */
export function crashOf(target, bytes: Buffer): string | undefined {
  try {
    const diagnostics = [tolerating(() => target.run(bytes))].flat().flatMap((result) => result?.diagnostics ?? []);
    return diagnostics.find(({ code }) => /^(internal\/|limit\/stack|format\/unsafe)/.test(code))?.message;
  } catch (error) {
    return error.stack;
  }
}
