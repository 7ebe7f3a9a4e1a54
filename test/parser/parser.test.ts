import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Sink } from "../../src/parser/handler.ts";
import { parse } from "../../src/parser/parser.ts";
import { spanWithin } from "../../src/parser/value-span.ts";
import { xmlDocument } from "../support/arbitraries.ts";
import { places, source, validateText, workspaceWith } from "../support/engine.ts";
import { parseInPieces, recordEvents } from "../support/events.ts";

const environment = (files = {}) => workspaceWith(files).context(() => {});
const events = (text, files = {}, options = {}) =>
  recordEvents((handler) => parse(source(text), handler, environment(files), options))
    .slice(1, -1)
    .map((line) => line.replace(/ @[\d-]+$/, ""));

function startTags(text, pick, files = {}) {
  const picked = [];
  parse(source(text), Object.assign(new Sink(), { startElement: (tag) => picked.push(pick(tag)) }), environment(files));
  return picked;
}

describe("events", () => {
  test("resolves namespaces, and leaves unprefixed attributes in none", () => {
    expect(events('<a xmlns="urn:a" xmlns:p="urn:p" x="1" p:y="2"><b xmlns=""/></a>')).toEqual([
      '<{urn:a}a x="1" {urn:p}p:y="2">',
      "<b>",
      "</b>",
      "</a>",
    ]);
  });

  test("takes colons literally when namespaces are off", () => {
    expect(events('<a:b:c xmlns="urn:a"/>', {}, { namespaces: false })[0]).toBe('<a:b:c xmlns="urn:a">');
  });

  test("normalizes line ends and attribute values, but not character references", () => {
    expect(events('<a x="1\r\n2\t3&#10;">4\r\n5\r6&#13;</a>').slice(0, 3)).toEqual([
      '<a x="1 2 3\\n">',
      'text "4\\n5\\n6"',
      'text "\\r"',
    ]);
  });

  test("XML 1.1 has more line ends, controls by reference, and prefixes that can be undeclared", () => {
    expect(events('<?xml version="1.1"?><a xmlns:p="u:"><b xmlns:p="">\u0085\u2028&#1;</b></a>').slice(2, 4)).toEqual([
      'text "\\n\\n"',
      'text "\\u0001"',
    ]);
  });

  test("applies defaults and types without validation", () => {
    const text = '<!DOCTYPE a [<!ATTLIST a t NMTOKENS #IMPLIED d CDATA "x" xmlns CDATA "urn:a">]><a t="  p   q "/>';
    const [tag] = startTags(text, ({ name, attributes }) => [
      name.uri,
      ...[...attributes].map((a) => [a.name.local, `${a.value}`, a.type, a.specified]),
    ]);
    expect(tag).toEqual(["urn:a", ["t", "p q", "NMTOKENS", true], ["d", "x", "CDATA", false]]);
  });

  test("finds attributes by index, qualified name and namespace name", () => {
    const [found] = startTags('<a xmlns:p="urn:p" x="1" p:x="2"/>', ({ attributes }) =>
      [attributes.at(0), attributes.get("p:x"), attributes.getNS("urn:p", "x"), attributes.getNS("urn:q", "x")].map(
        (a) => a?.value.toString(),
      ),
    );
    expect(found).toEqual(["1", "2", "2", undefined]);
  });

  test("brackets entities and CDATA sections", () => {
    expect(
      events('<!DOCTYPE a [<!ENTITY e "<b/>&f;"><!ENTITY f SYSTEM "f.xml">]><a>&e;</a>', {
        "f.xml": "<![CDATA[<]]]>",
      }).slice(2, -1),
    ).toEqual(["entity e", "<b>", "</b>", "entity f", "cdata", 'text "<]"', "/cdata", "/entity f", "/entity e"]);
  });

  test("tracks xml:base through elements and external entities", () => {
    const text =
      '<!DOCTYPE a [<!ENTITY e SYSTEM "sub/e.xml">]><a xml:base="http://h/x/"><b xml:base="../y/z"/>&e;<d/></a>';
    const bases = startTags(text, ({ baseUri }) => baseUri.replace(/^file:.*\/sub/, "sub"), { "sub/e.xml": "<c/>" });
    expect(bases).toEqual(["http://h/x/", "http://h/y/z", "sub/e.xml", "http://h/x/"]);
  });

  test("xml:id is an ID, and its errors are warnings", () => {
    expect(
      startTags('<a xml:id=" x "/>', ({ attributes }) => [attributes.at(0).type, `${attributes.at(0).value}`]),
    ).toEqual([["ID", "x"]]);
    const outcome = validateText('<a xml:id="x"><b xml:id="x"/><c xml:id="1"/></a>');
    expect([outcome.exitCode, ...places(outcome)]).toEqual([0, "xml/bad-id 1:26", "xml/bad-id 1:41"]);
  });

  test("a span inside a value steps over references", () => {
    const [span] = startTags('<a x="&lt;é&#x1F600; here"/>', ({ attributes }) => attributes.at(0).value.span());
    const { start, end } = spanWithin(span, 5, 9);
    expect(Buffer.from(span.source.read()).toString("utf8", start, end)).toBe("here");
  });
});

describe("input in pieces", () => {
  const same = (bytes: Buffer, size: number) => {
    const whole = recordEvents((handler) => parse(source(bytes), handler, environment()));
    expect(recordEvents((handler) => parseInPieces(bytes, size, handler, environment()))).toEqual(whole);
    return whole;
  };

  test("gives the same events at any size", () => {
    fc.assert(
      fc.property(
        xmlDocument,
        fc.integer({ min: 1, max: 40 }),
        (text, size) => void expect(same(Buffer.from(text), size).at(-1)).toBe("end"),
      ),
    );
  });

  test("gives the same fault at any size", () => {
    const damage = fc.tuple(fc.nat(), fc.constantFrom(0, 1, 0x22, 0x26, 0x2d, 0x3c, 0x3e, 0x5d, 0xc3, 0xff));
    fc.assert(
      fc.property(xmlDocument, damage, fc.integer({ min: 1, max: 9 }), (text, [at, byte], size) => {
        const bytes = Buffer.from(text);
        bytes[at % bytes.length] = byte;
        same(bytes, size);
      }),
      { numRuns: 400 },
    );
  });

  test("tokens longer than the window", () => {
    const long = "é漢]x".repeat(60_000);
    const lines = same(Buffer.from(`<a b="${long}"><!--${long}-->${long}<![CDATA[${long}]]><?p ${long}?></a>`), 50_001);
    const text = lines
      .filter((line) => line.startsWith("text"))
      .map((line) => JSON.parse(line.slice(5, line.lastIndexOf(" @"))));
    expect(text.join("")).toBe(long + long);
  });
});

describe("fatal errors name their cause", () => {
  test.each([
    ["", "xml/no-root 1:1", "the file is empty"],
    ["<!-- only -->\n", "xml/no-root 2:1", "no root element"],
    ['\n<?xml version="1.0"?><a/>', "xml/misplaced-declaration 2:1", "remove the blank lines"],
    ["<a>R & D</a>", "xml/bare-ampersand 1:6", "&amp;"],
    ['<a href="?x=1&y=2"/>', "xml/bare-ampersand 1:14", "&amp;"],
    ["<a>&nbsp;</a>", "xml/undeclared-entity 1:4", "&#160;"],
    ["<a>\n<<<<<<< HEAD\n</a>", "xml/merge-conflict 2:1", "resolve the conflict"],
    ["<<<<<<< HEAD\n<a/>", "xml/merge-conflict 1:1", "resolve the conflict"],
    ['<a\n<<<<<<< HEAD\n x="1"/>', "xml/merge-conflict 2:1", "resolve the conflict"],
    ["<a/>\n>>>>>>> theirs", "xml/merge-conflict 2:1", "resolve the conflict"],
    ["<!DOCTYPE a [\n<<<<<<< HEAD\n]><a/>", "xml/merge-conflict 2:1", "resolve the conflict"],
    ["<a><b></a>", "xml/mismatched-tag 1:9", "close <b> first"],
    ["<a></A>", "xml/mismatched-tag 1:6", "case-sensitive"],
    ["<a><b>", "xml/unclosed-element 1:5", "</b>"],
    ["<a/><b/>", "xml/content-outside-root 1:6", "second root"],
    ["<a>1 < 2</a>", "xml/syntax 1:7", "&lt;"],
    ['<a x="1" x="2"/>', "xml/duplicate-attribute 1:10", "twice"],
    ['<a xmlns:p="u:" xmlns:q="u:" p:x="" q:x=""/>', "xml/duplicate-attribute 1:37", "same attribute"],
    ["<a x=“1”/>", "xml/syntax 1:6", "typographic"],
    ["<a checked/>", "xml/syntax 1:11", "needs a value"],
    ["<p:a/>", "namespace/undeclared-prefix 1:2", "xmlns:p"],
    ["<a>\u001b</a>", "xml/illegal-character 1:4", "U+001B"],
    ["<a>\uffff</a>", "xml/illegal-character 1:4", "U+FFFF"],
    ["<a><!-- a -- b --></a>", "xml/hyphens-in-comment 1:11", "--"],
    ["<a><![CDATA[x</a>", "xml/unexpected-end 1:4", "CDATA"],
    ['<!DOCTYPE a [<!ENTITY e "&e;">]><a>&e;</a>', "xml/recursive-entity 1:26", "itself"],
    ['<!DOCTYPE a [\n<!ENTITY e "&#38;lt;<b>">]><a>&e;</a>', "xml/unclosed-element 2:22", "the entity &e;"],
    ['{"a": 1}', "xml/not-xml 1:1", "JSON"],
    ["\x40\x01a\x01", "xml/not-xml 1:1", "binary-xml decode"],
  ])("%j", (text, place, words) => {
    const outcome = validateText(Buffer.from(text), "well-formed");
    const [{ message, help }] = outcome.diagnostics;
    expect([outcome.exitCode, ...places(outcome)]).toEqual([1, place]);
    expect(`${message} ${help}`).toContain(words);
  });

  test("a fault in an external entity is located there, with the reference", () => {
    const { diagnostics } = validateText('<!DOCTYPE a [<!ENTITY e SYSTEM "e.xml">]>\n<a>&e;</a>', "well-formed", {
      "e.xml": "\n<b></c>",
    });
    expect(diagnostics[0]).toMatchObject({
      file: "e.xml",
      line: 2,
      column: 6,
      related: [{ file: "e.xml" }, { file: "doc.xml", line: 2, column: 4 }],
    });
  });
});

describe("limits", () => {
  const refusal = (text, options = {}, files = {}) => {
    const { exitCode, diagnostics } = validateText(text, "well-formed", files, options);
    return `${exitCode} ${diagnostics[0]?.code}`;
  };
  const laughs = (use, leaf = "lol") =>
    `<!DOCTYPE a [<!ENTITY l0 "${leaf}">${Array.from({ length: 10 }, (_, i) => `<!ENTITY l${i + 1} "${`&l${i};`.repeat(10)}">`).join("")}]>${use}`;
  const small = { limits: { "expansion-threshold": 100_000 } };

  test("entity, default and parameter-entity blow-ups", () => {
    expect(refusal(laughs("<a>&l10;</a>"), small)).toBe("2 limit/expansion-ratio");
    expect(refusal(laughs('<a x="&l10;"/>'), small)).toBe("2 limit/expansion-ratio");
    expect(refusal(laughs("<a>&l10;</a>", ""), small)).toBe("2 limit/expansion-ratio");
    expect(
      refusal(`<!DOCTYPE a [<!ATTLIST b x CDATA "${"x".repeat(10_000)}">]><a>${"<b/>".repeat(5000)}</a>`, small),
    ).toBe("2 limit/expansion-ratio");
    const dtd = `<!ENTITY % p0 "lol">${Array.from({ length: 10 }, (_, i) => `<!ENTITY % p${i + 1} "${`%p${i};`.repeat(10)}">`).join("")}`;
    expect(refusal('<!DOCTYPE a SYSTEM "a.dtd"><a/>', small, { "a.dtd": dtd })).toBe("2 limit/expansion-ratio");
  });

  test("a large document may use entities in proportion", () => {
    expect(refusal(`<!DOCTYPE a [<!ENTITY e "${"x".repeat(100)}">]><a>${"&e;".repeat(20_000)}</a>`, small)).toBe(
      "0 undefined",
    );
  });

  test("depth, name and markup", () => {
    const nested = (depth) => "<a>".repeat(depth) + "</a>".repeat(depth);
    expect(refusal(nested(10_000))).toBe("0 undefined");
    expect(refusal(nested(10_001))).toBe("2 limit/element-depth");
    expect(refusal(`<${"n".repeat(70_000)}/>`)).toBe("2 limit/name-length");
    expect(refusal(`<a><!--${"c".repeat(400_000)}--></a>`, { limits: { "markup-length": 200_000 } })).toBe(
      "2 limit/markup-length",
    );
    expect(refusal(`<a><!--${"c".repeat(400)}--></a>`, { limits: { "markup-length": 200 } })).toBe(
      "2 limit/markup-length",
    );
    expect(refusal(`<a x="${"c".repeat(400)}"/>`, { limits: { "markup-length": 200 } })).toBe("2 limit/markup-length");
    expect(refusal(`<${"m".repeat(30)}/>`)).toBe("0 undefined");
    expect(refusal(`<${"m".repeat(30)}/>`, { limits: { "name-length": 20 } })).toBe("2 limit/name-length");
    expect(refusal(`<!DOCTYPE a [<!ELEMENT a ${"(".repeat(9999)}b${")".repeat(9999)}>]><a/>`)).toBe(
      "2 limit/syntax-depth",
    );
    const chain = Array.from({ length: 70 }, (_, i) => `<!ENTITY e${i} "&e${i + 1};">`).join("");
    expect(refusal(`<!DOCTYPE a [${chain}]><a>&e0;</a>`)).toBe("2 limit/entity-depth");
  });
});
