import { readdirSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import { xmlDocument } from "../support/arbitraries.ts";
import { project, startXmlsmith } from "../support/cli.ts";
import { runInProcess } from "../support/run.ts";

const normalize = (input, flags = "") => runInProcess(["normalize-dom", ...flags.split(" ").filter(Boolean)], input);
const body = async (input, flags) =>
  (await normalize(input, flags)).stdout.replace(/^(<\?xml .*\n)?(<!DOCTYPE .*\n)?|\n$/g, "");
const DTD = '<!DOCTYPE a [<!ELEMENT a (b*)><!ELEMENT b (#PCDATA)><!ENTITY e "<b>E</b>">]>';

test.each([
  ["", `${DTD}<a><!--c--> &e;<b><![CDATA[<]]></b></a>`, "<a><!--c--> &e;<b><![CDATA[<]]></b></a>"],
  ["--no-comments", "<!--c--><a>x<!--c-->y</a>", "<a>xy</a>"],
  ["--no-cdata-sections", "<a><![CDATA[<]]></a>", "<a>&lt;</a>"],
  ["--no-entities", `${DTD}<a>&e;</a>`, "<a><b>E</b></a>"],
  ["--infoset", `${DTD}<a>&e;<b><![CDATA[x]]></b></a>`, "<a><b>E</b><b>x</b></a>"],
  ["--infoset --entities", `${DTD}<a>&e;</a>`, "<a>&e;</a>"],
  ["--no-element-content-whitespace", `${DTD}<a>\n <b> </b> </a>`, "<a><b> </b></a>"],
  ["--no-element-content-whitespace", `${DTD}<a> &amp; </a>`, "<a> &amp; </a>"],
  ["--no-namespace-declarations", '<p:a xmlns:p="u:"/>', "<p:a/>"],
  [
    "--no-redundant-namespaces",
    '<a xmlns="" xmlns:p="u:"><b xmlns:p="u:"><c xmlns:p="v:"/></b></a>',
    '<a xmlns:p="u:"><b><c xmlns:p="v:"/></b></a>',
  ],
  ["--no-namespaces", "<p:a/>", "<p:a/>"],
  ["--normalize-characters --no-comments", '<a x="e\u0301">e<!---->&#x301;</a>', '<a x="é">é</a>'],
  [
    "--datatype-normalization",
    '<!DOCTYPE a [<!ELEMENT a EMPTY><!ATTLIST a t NMTOKENS #IMPLIED d CDATA "1">]><a t=" x  y"/>',
    '<a t="x y" d="1"/>',
  ],
  ["--validate-if-schema", "<a/>", "<a/>"],
  ["--encoding US-ASCII", "<a>é<![CDATA[<é]]></a>", "<a>&#233;<![CDATA[<]]>&#233;</a>"],
  ["", '<!DOCTYPE a SYSTEM "http://example.org/a.dtd"><a>&nbsp;</a>', "<a>&nbsp;</a>"],
])("%s on %j", async (flags, input, expected) => {
  expect(await body(input, flags)).toBe(expected);
});

test.each([
  ["--validate", `${DTD}<a><a/></a>`, 1, "dtd/unexpected-element"],
  ["--validate-if-schema", `${DTD}<a><a/></a>`, 1, "dtd/unexpected-element"],
  ["--validate", "<a/>", 1, "normalize/no-schema"],
  ["--check-character-normalization", "<a>e\u0301</a>", 1, "normalize/not-normalized"],
  ["--check-character-normalization", "<a>\u0338</a>", 1, "combining character"],
  ["--encoding US-ASCII", "<a><![CDATA[é]]></a>", 0, "warning[normalize/cdata-split]"],
  ["--encoding US-ASCII --no-split-cdata-sections", "<a><![CDATA[é]]></a>", 1, "error[normalize/cdata-split]"],
  ["--canonical", '<a xmlns="relative"/>', 1, "normalize/relative-namespace"],
  ["--canonical", '<!DOCTYPE a SYSTEM "http://example.org/a.dtd"><a>&nbsp;</a>', 2, "resource/remote"],
  ["--canonical", '<!DOCTYPE a SYSTEM "http://example.org/a.dtd"><a/>', 0, "warning[resource/remote]"],
  ["--canonical --entities", "<a/>", 2, "would not be canonical"],
])("%s on %j exits with %i", async (flags, input, exitCode, words) => {
  expect(await normalize(input, flags)).toMatchObject({ exitCode, stderr: expect.stringContaining(words) });
});

describe("canonical XML", () => {
  const input = `<?xml version="1.0"?><?p?>${DTD}<!--1--><a xmlns:z="urn:a" xmlns:y="urn:b" xmlns="urn:d" y:k='"&#9;>' z:k="" k=""><b xmlns:z="urn:a"/><y:b xmlns="">&#13;></y:b></a><!--2-->`;

  test("inclusive", async () => {
    expect((await normalize(input, "--canonical")).stdout).toBe(
      '<?p?>\n<!--1-->\n<a xmlns="urn:d" xmlns:y="urn:b" xmlns:z="urn:a" k="" z:k="" y:k="&quot;&#x9;>"><b></b><y:b xmlns="">&#xD;&gt;</y:b></a>\n<!--2-->',
    );
  });

  test("exclusive", async () => {
    const unused = '<p:a xmlns:p="urn:p" xmlns:q="urn:q" xmlns="urn:d"><!--c--><q:b/><c/></p:a>';
    expect(await body(unused, "--canonical --exclusive --no-comments")).toBe(
      '<p:a xmlns:p="urn:p"><q:b xmlns:q="urn:q"></q:b><c xmlns="urn:d"></c></p:a>',
    );
    expect(await body(unused, "--exclusive --no-comments --inclusive-prefixes q,#default")).toBe(
      '<p:a xmlns="urn:d" xmlns:p="urn:p" xmlns:q="urn:q"><q:b></q:b><c></c></p:a>',
    );
  });
});

test("it is idempotent", async () => {
  const flags = fc.oneof(
    fc.subarray([
      "--no-comments",
      "--no-cdata-sections",
      "--no-entities",
      "--no-redundant-namespaces",
      "--normalize-characters",
      "--no-element-content-whitespace",
      "--encoding ISO-8859-1",
    ]),
    fc.subarray(["--exclusive", "--no-comments"]).map((more) => ["--canonical", ...more]),
  );
  await fc.assert(
    fc.asyncProperty(xmlDocument, flags, async (text, chosen) => {
      const once = await normalize(text, chosen.join(" "));
      expect(once.exitCode).toBe(0);
      expect((await normalize(once.bytes, chosen.join(" "))).stdout).toBe(once.stdout);
    }),
    { numRuns: 200 },
  );
});

test("files are checked, written and left alone when the run fails", () => {
  const { xmlsmith, read } = project({
    "a.xml": "<a><!--c--></a>\n",
    "b.xml": "<b/>\n",
    "bad.xml": `${DTD}<a><a/></a>`,
    "out.xml": "old",
  });
  expect(xmlsmith(["normalize-dom", "--no-comments", "--check", "a.xml", "b.xml"])).toMatchObject({
    exitCode: 1,
    stderr: expect.stringContaining("2 files (1 would change)"),
  });
  expect(xmlsmith(["normalize-dom", "--no-comments", "--write", "a.xml", "b.xml"]).exitCode).toBe(0);
  expect(xmlsmith(["normalize-dom", "--validate", "bad.xml", "-o", "out.xml"]).exitCode).toBe(1);
  expect([read("a.xml"), read("out.xml")]).toEqual(["<a/>\n", "old"]);
});

test("entities of an included file are expanded, since its DOCTYPE stays behind", () => {
  const { xmlsmith } = project({
    "a.xml": '<i:include xmlns:i="http://www.w3.org/2001/XInclude" href="b.xml"/>',
    "b.xml": '<!DOCTYPE b [<!ENTITY e "x">]><b>&e;</b>',
  });
  expect(xmlsmith(["normalize-dom", "--xinclude", "a.xml"]).stdout).toBe('<b xml:base="b.xml">x</b>\n');
});

test("an interrupt during --write leaves the file whole", async () => {
  const original = `<a><!---->${"<b/>".repeat(5e6)}</a>`;
  const { root, read } = project({ "a.xml": original });
  const { child, ended } = startXmlsmith(["normalize-dom", "--no-comments", "--write", "a.xml"], { cwd: root });
  await vi.waitFor(() => expect(readdirSync(root).length > 1 || child.exitCode !== null).toBe(true), {
    timeout: 30_000,
    interval: 2,
  });
  child.kill("SIGINT");
  await ended;
  expect([original, `${original.replace("<!---->", "")}\n`].includes(read("a.xml"))).toBe(true);
});

test("--check names a change that leaves the text as it is", () => {
  const { xmlsmith } = project({ "mark.xml": "\ufeff<a></a>", "ends.xml": "<a>\r\n</a>" });
  const check = (file) => xmlsmith(["normalize-dom", "--canonical", "--check", file]).stderr;
  expect(check("mark.xml")).toContain("the encoding or byte-order mark changes");
  expect(check("ends.xml")).toContain("the line end goes from CRLF to LF");
});
