import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { haveSameContent } from "../../src/format/formatter.ts";
import { format } from "../../src/index.ts";
import { findEncoding } from "../../src/text/encodings.ts";
import { xmlDocument } from "../support/arbitraries.ts";
import { project, run } from "../support/cli.ts";
import { source, workspaceWith } from "../support/engine.ts";
import { runInProcess } from "../support/run.ts";

const formatted = (text, options = {}) => Buffer.from(format(Buffer.from(text), options)).toString();

test("indents element-only content, keeping comments and single blank lines", () => {
  expect(
    formatted(
      "<?xml version=\"1.0\"?><!--c--><a><b   x = '1'><c/></b >\n\n\n\n<!--own line--><d /> <!--trailing-->\n<?p?></a>",
    ),
  ).toBe(
    "<?xml version=\"1.0\"?>\n<!--c-->\n<a>\n  <b x='1'>\n    <c/>\n  </b>\n\n  <!--own line-->\n  <d /> <!--trailing-->\n  <?p?>\n</a>\n",
  );
});

test.each([
  ["a text leaf", `<t>  ${"long ".repeat(60)}\n </t>`],
  ["a white-space leaf", "<t>\n\n\n</t>"],
  ["a leaf with a comment", "<t> <!--c--> </t>"],
  ["mixed content", "<p>a<b><c/><c   x='1'/></b></p>"],
  ["a lone space", "<p><b>a</b> <i>b</i></p>"],
  ["xml:space", '<t xml:space="preserve"><u/><u><v/></u></t>'],
  ["xsl:text", '<x:text xmlns:x="http://www.w3.org/1999/XSL/Transform">\n</x:text>'],
  ["CDATA", "<t><![CDATA[ ]]><u/></t>"],
  ["references", '<t x="&#x41;&amp;">&#32;<u/>&lt;</t>'],
  ["a name that is mixed elsewhere", "<p><b/><i/></p>\n  <p>a<b/></p>"],
])("leaves %s alone", (_, content) => {
  expect(formatted(`<r>${content}</r>`)).toBe(`<r>\n  ${content}\n</r>\n`);
});

test("keeps the DOCTYPE and entity references, writes no default, and needs no external DTD", () => {
  const doctype =
    '<!DOCTYPE  r SYSTEM "missing.dtd" [\n   <!ATTLIST a d CDATA "1"><!ENTITY e "<a/>"><!ELEMENT m (#PCDATA|a)*> ]>';
  expect(formatted(`${doctype}<r><a l:href="&far;"/><a>&e;&far;</a><m><a/></m></r>`)).toBe(
    `${doctype}\n<r>\n  <a l:href="&far;"/>\n  <a>&e;&far;</a>\n  <m><a/></m>\n</r>\n`,
  );
});

describe("start tags", () => {
  test("wrap when they are too long", () => {
    expect(
      formatted('<r><a one="1" two="2"/><a one="1" two="22"/><b alone="however long it is"/></r>', { width: 22 }),
    ).toBe('<r>\n  <a one="1" two="2"/>\n  <a\n    one="1"\n    two="22"/>\n  <b alone="however long it is"/>\n</r>\n');
  });

  test("keep the author's lines and alignment", () => {
    expect(formatted('<r>\n<item a="1"\n      b="2" c="3"/>\n<item\n a="1"\n/></r>')).toBe(
      '<r>\n  <item a="1"\n        b="2" c="3"/>\n  <item\n    a="1"\n  />\n</r>\n',
    );
  });
});

test("keeps the encoding, the mark and the line ends", () => {
  for (const [name, mark] of [
    ["UTF-8", "\ufeff"],
    ["UTF-16LE", "\ufeff"],
    ["UTF-16BE", ""],
    ["Shift_JIS", ""],
  ]) {
    const { encode } = findEncoding(name);
    const start = `${mark}<?xml version="1.0" encoding="${name}"?>`;
    expect(Buffer.from(format(encode(`${start}<a><b>日\n本\r</b>\r\n</a>`)))).toEqual(
      encode(`${start}\r\n<a>\r\n  <b>日\n本\r</b>\r\n</a>\r\n`),
    );
  }
});

test("--minify removes only layout", () => {
  expect(formatted('<a\n  x="1">\n  <b> </b>\n\n  <p><i/> <i/></p>\n  <!--c-->\n</a>\n', { minify: true })).toBe(
    '<a x="1"><b> </b><p><i/> <i/></p><!--c--></a>\n',
  );
});

test("it is idempotent and preserves content", async () => {
  const options = fc.record({
    indent: fc.constantFrom(0, 2, 3, "tab"),
    width: fc.constantFrom(20, 40, 120),
    minify: fc.boolean(),
  });
  const squeezed = async (text) =>
    (await runInProcess(["normalize-dom", "--canonical"], text)).stdout.replace(/>\s+</g, "><");
  await fc.assert(
    fc.asyncProperty(xmlDocument, options, async (text, style) => {
      const once = formatted(text, style);
      expect(formatted(once, style)).toBe(once);
      expect(await squeezed(once)).toBe(await squeezed(text));
    }),
    { numRuns: 400 },
  );
});

test("the check before writing sees every change but layout", () => {
  const same = (a, b) =>
    haveSameContent(
      source(a),
      source(b),
      workspaceWith().context(() => {}),
    );
  expect(same("<a><b/></a>", "<a>\n <b/>\n</a>")).toBe(true);
  const changes = [
    ["<a> </a>", "<a/>"],
    ["<a>x<b/> <b/></a>", "<a>x<b/><b/> </a>"],
    ['<a x="1" y=""/>', '<a y="" x="1"/>'],
    ['<a xml:space="preserve"><b/></a>', '<a xml:space="preserve"> <b/></a>'],
    ["<a/>", "<a>"],
  ];
  expect(changes.map(([a, b]) => same(a, b))).toEqual(changes.map(() => false));
});

describe("the command", () => {
  const FILES = {
    "a.xml": "<a><b/></a>",
    "ok.xml": "<a/>\n",
    "sub dir/c.xml": "<é><b/></é>\n",
    "bad.xml": "<a><b></a>",
  };

  test("--check, --write, and an ill-formed file left alone", () => {
    const { xmlsmith, read } = project(FILES);
    expect(xmlsmith(["format", "--check", "a.xml", "ok.xml"])).toMatchObject({
      exitCode: 1,
      stdout: "",
      stderr: expect.stringContaining("a.xml:1:4"),
    });
    expect(xmlsmith(["format", "--write", "."])).toMatchObject({
      exitCode: 1,
      stderr: expect.stringContaining("4 files (2 formatted): 1 error"),
    });
    expect([read("a.xml"), read("bad.xml")]).toEqual(["<a>\n  <b/>\n</a>\n", FILES["bad.xml"]]);
    expect(xmlsmith(["format", "--check", "a.xml", "sub dir"]).exitCode).toBe(0);
    expect(xmlsmith(["format", "--write"], { input: "<a/>" }).exitCode).toBe(2);
  });

  test("--diff is a patch that does what --write does, however large", () => {
    const { xmlsmith, root } = project({ ...FILES, "bad.xml": `<a>${"\n<b/>".repeat(3000)}</a>` });
    expect(run("git", ["apply", "-p0"], { cwd: root, input: xmlsmith(["format", "--diff", "."]).bytes })).toMatchObject(
      { exitCode: 0 },
    );
    expect(xmlsmith(["format", "--check", "."]).exitCode).toBe(0);
  });

  test(".editorconfig is followed, and flags override it", () => {
    const { xmlsmith } = project({
      ...FILES,
      ".editorconfig":
        "root = true\n[*]\nindent_size = 4\n[sub dir/*.xml]\nindent_style = tab\nend_of_line = crlf\ninsert_final_newline = false",
    });
    expect(xmlsmith(["format", "a.xml", "sub dir"]).stdout).toBe("<a>\n    <b/>\n</a>\n<é>\r\n\t<b/>\r\n</é>");
    expect(xmlsmith(["format", "--indent", "1", "a.xml"]).stdout).toBe("<a>\n <b/>\n</a>\n");
  });
});
