import { once } from "node:events";
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import { type Browser, chromium } from "playwright-core";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import * as inNode from "../../src/index.ts";
import { printing, xsl } from "../api/support.ts";
import { ROOT, run } from "../support/cli.ts";

const scratch = mkdtempSync(join(tmpdir(), "xmlsmith-browser-"));
let browser: Browser;
let origin = "";

const PAGES = {
  "/a.xsl": xsl('<xsl:import href="b.xsl"/>').content,
  "/b.xsl": printing("document('latin.xml')").content,
  "/latin.xml": Buffer.from('<?xml version="1.0" encoding="ISO-8859-1"?><a>é</a>', "latin1"),
};

/** Serves the built package and the fixtures. A page's query is its content security policy. */
const server = createServer(({ url }, response) => {
  const { pathname, search } = new URL(url, origin);
  if (pathname === "/") {
    if (search !== "") response.setHeader("Content-Security-Policy", decodeURIComponent(search.slice(1)));
    return response.setHeader("Content-Type", "text/html").end("<!DOCTYPE html><title>test</title>");
  }
  try {
    const content = /^\/(dist|fixtures)\//.test(pathname) ? readFileSync(join(ROOT, pathname)) : PAGES[pathname];
    response.writeHead(content ? 200 : 404, {
      "Content-Type": pathname.endsWith(".js") ? "text/javascript" : "text/xml",
    });
    return response.end(content);
  } catch {
    return response.writeHead(404).end();
  }
});

beforeAll(async () => {
  await once(server.listen(0, "127.0.0.1"), "listening");
  origin = `http://127.0.0.1:${server.address().port}`;
  const executablePath = run("sh", ["-c", "command -v chromium"]).stdout.trim();
  browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
});

afterAll(async () => {
  await browser?.close();
  server.close();
  rmSync(scratch, { recursive: true, force: true });
});

async function open(url) {
  const page = await browser.newPage();
  onTestFinished(() => page.close());
  await page.goto(url);
  return page;
}

/** Runs `action(library, argument)` in a page, as a task of its own, to which the page's policy applies. */
async function inBrowser(action, argument, policy = "") {
  const page = await open(`${origin}/?${encodeURIComponent(policy)}`);
  const json = JSON.stringify(argument);
  return page.evaluate(`import("/dist/browser/index.js").then((x) =>
    new Promise((resume) => setTimeout(resume)).then(() => (${action})(x, ${json})))`);
}

test("every job gives what it gives in Node", async () => {
  const files = Object.fromEntries(
    readdirSync("fixtures", { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map((entry) => join(entry.parentPath ?? entry.path, entry.name))
      .map((path) => [`https://example.org/${path}`, [...readFileSync(path)]]),
  );
  const declared = (encoding, bytes) => [
    ...Buffer.from(`<?xml version="1.0" encoding="${encoding}"?><a>`),
    ...bytes,
    ...Buffer.from("</a>"),
  ];
  Object.assign(files, {
    "https://example.org/sjis.xml": declared("Shift_JIS", [0x93, 0xfa, 0x96, 0x7b]),
    "https://example.org/1252.xml": declared("windows-1252", [0x80]),
    "https://example.org/bad.xml": declared("UTF-8", [0xff]),
    "https://example.org/wide.xml": [...Buffer.from("\ufeff<a>😀\r\n<b/></a>", "utf16le").swap16()],
    "https://example.org/packed.xml": [...gzipSync("<a><b/></a>")],
    "https://example.org/typed.xml": [
      ...Buffer.from(
        '<a n="-70000" f="1.5" u="urn:uuid:33221100-5544-7766-8899-aabbccddeeff"><t>2026-01-02T03:04:05Z</t><b>AAECAwQFBgcICQoLDA0ODw==</b></a>',
      ),
    ],
  });
  const jobs = async (x, files) => {
    const input = (name) => ({ content: Uint8Array.from(files[name]), name });
    const resolver = ({ uri }) => files[uri] && input(uri);
    const results = {};
    const attempt = async (key, job) => {
      try {
        const result = await job();
        results[key] = result instanceof Uint8Array ? [result.text ?? "", ...result] : result;
      } catch (error) {
        if (!(error instanceof x.XmlError)) throw error;
        results[key] = error.diagnostics;
      }
    };
    const named = (pattern) => Object.keys(files).filter((name) => pattern.test(name));
    for (const name of named(/\.xml$/)) {
      const options = { resolver };
      const stream = new Blob([input(name).content]).stream();
      await attempt(`validate ${name}`, () => x.validateStream(stream, { resolver, name }));
      await attempt(`format ${name}`, () => x.format(input(name), { indent: 1 }));
      await attempt(`canonicalize ${name}`, () => x.canonicalize(input(name), { resolver, xinclude: true }));
      await attempt(`edit ${name}`, () =>
        x.edit(input(name), [{ action: "append", select: "/*", xml: "<é>ü</é>" }], options),
      );
      await attempt(`encode ${name}`, () => x.encodeBinary(input(name), { resolver, lossy: true }));
      await attempt(`decode ${name}`, () => x.decodeBinary(x.encodeBinary(input(name), { resolver, lossy: true })));
      const expression = "count(//*), string(xs:base64Binary(xs:hexBinary('00ff'))), encode-for-uri(/), serialize(/)";
      await attempt(`query ${name}`, () => x.evaluateXPath(expression, input(name), { resolver, version: "3.1" }));
    }
    const documents = named(/(orders?|page|recipes|library|broken)\.xml$/).map(input);
    for (const name of named(/\.(xsd|rng|rnc|sch|nvdl|dtd)$/))
      await attempt(name, () => documents.map((one) => x.compileSchema(name, { resolver }).validate(one)));
    for (const name of named(/\.xsl$/))
      await attempt(name, () => documents.map((one) => x.compileStylesheet(name, { resolver }).transform(one).text));
    for (const name of named(/\.bin$/)) await attempt(name, () => x.decodeBinary(input(name)));
    return results;
  };
  const expected = await jobs(inNode, files);
  expect(Object.keys(expected).length).toBeGreaterThan(100);
  expect(await inBrowser(jobs, files)).toEqual(expected);
});

test("fetch is a resolver, the page's DOM an input, and a path is no file", async () => {
  const action = async (x) => {
    const resolver = async ({ uri }) => ({ content: await (await fetch(uri)).arrayBuffer() });
    const schema = await x.compileSchemaAsync(new URL("/fixtures/xsd/orders.xsd", location.href), { resolver });
    const text = await (await fetch("/fixtures/xsd/orders.xml")).text();
    const parsed = new DOMParser().parseFromString(text, "application/xml");
    return [
      schema.validate(parsed).valid,
      x.evaluateXPath("string(//*[local-name() = 'title'])", document),
      x.parseDocument({ content: "<a>1</a>" }, document.implementation).documentElement.textContent,
      x.validate("a.xml").diagnostics[0].message,
    ];
  };
  expect(await inBrowser(action)).toEqual([true, "test", "1", expect.stringContaining("there are no files here")]);
});

test("only XPath needs 'unsafe-eval', and says so", async () => {
  const action = (x) => {
    const document = { content: "<a>1</a>" };
    const against = [
      { content: '<schema xmlns="http://www.w3.org/2001/XMLSchema"><element name="a" type="int"/></schema>' },
      { content: "element a { xsd:int }" },
      { content: "<!ELEMENT a (#PCDATA)>" },
    ];
    const rules = `<schema xmlns="http://purl.oclc.org/dsdl/schematron"><pattern><rule context="a">
      <assert test="b">m</assert></rule></pattern></schema>`;
    const refused = x.validate(document, { against: { content: rules } });
    const free = [
      x.validate(document, { against }).valid,
      x.format(document).text,
      x.encodeBinary(document).length > 0,
    ];
    return [...free, refused.exitCode, refused.diagnostics[0].help ?? ""];
  };
  const help = expect.stringContaining("'unsafe-eval'");
  expect(await inBrowser(action, undefined, "script-src 'self'")).toEqual([true, "<a>1</a>\n", true, 2, help]);
  expect(await inBrowser(action, undefined, "script-src 'self' 'unsafe-eval'")).toEqual([
    true,
    "<a>1</a>\n",
    true,
    1,
    "",
  ]);
});

describe("XSLTProcessor", () => {
  const root = (body, more = "") => xsl(`${more}<xsl:template match="/">${body}</xsl:template>`).content;
  const STYLESHEETS = [
    root('<p class="a">x<br/><xsl:value-of select="a"/></p><i/>'),
    root('<p><xsl:value-of select="a" disable-output-escaping="yes"/></p>', '<xsl:output method="html" indent="no"/>'),
    root('<r xmlns="urn:r"><xsl:copy-of select="a"/><xsl:comment>c</xsl:comment></r>', '<xsl:output method="xml"/>'),
    root(
      '<html><body><p><xsl:value-of select="$p"/></p></body></html>',
      '<xsl:output indent="no"/><xsl:param name="p"/>',
    ),
    root('<svg xmlns="http://www.w3.org/2000/svg"><g/></svg>'),
    printing("a").content,
  ];

  /** The names, namespaces and text of what each stylesheet gives, by each of the three ways to ask. */
  const outlines = (x, { stylesheets, isNative }) => {
    const parse = (text) => new DOMParser().parseFromString(text, "application/xml");
    const outline = (node) => {
      if (node.nodeType === Node.TEXT_NODE) return node.data.trim();
      const attributes = [...(node.attributes ?? [])].map(({ name, value }) => ` ${name}=${value}`).join("");
      const inside = [...node.childNodes].filter((child) => child.nodeType !== Node.DOCUMENT_TYPE_NODE).map(outline);
      return `(${node.nodeName} ${node.namespaceURI ?? ""}${attributes}${node.nodeValue ?? ""} ${inside.join("")})`;
    };
    return stylesheets.map((text, i) => {
      const processor = new (isNative ? window : x).XSLTProcessor();
      processor.importStylesheet(parse(text));
      processor.setParameter(null, "p", 5);
      const source = parse("<a>&lt;b>é&lt;/b></a>");
      const fragments = [document, parse("<x/>")].map((owner) => processor.transformToFragment(source, owner));
      // The first has two roots, which no document can hold.
      return [...fragments, ...(i === 0 ? [] : [processor.transformToDocument(source)])].map(outline);
    });
  };

  test("gives the nodes that the browser's own gives, while it has one", async ({ skip }) => {
    if (await inBrowser(() => typeof XSLTProcessor === "undefined")) skip();
    const [ours, native] = await Promise.all(
      [false, true].map((isNative) => inBrowser(outlines, { stylesheets: STYLESHEETS, isNative })),
    );
    expect(ours).toEqual(native);
  });

  test("the polyfill is one line, and reads modules from the page's origin alone", async () => {
    const page = await open(`${origin}/`);
    await page.evaluate(() => delete window.XSLTProcessor);
    await page.addScriptTag({ url: "/dist/polyfill.js" });
    const rows = root("<tr><td>1</td></tr>");
    const foreign = xsl(`<xsl:import href="${origin.replace("127.0.0.1", "localhost")}/b.xsl"/>`).content;
    const results = await page.evaluate(
      async (given) => {
        const parse = (text) => new DOMParser().parseFromString(text, "application/xml");
        return [await (await fetch("/a.xsl")).text(), ...given].map((text) => {
          try {
            const processor = new XSLTProcessor();
            processor.importStylesheet(parse(text));
            const target = document.createElement("tbody");
            target.append(processor.transformToFragment(parse("<a/>"), document));
            return target.innerHTML.replaceAll("\n", "");
          } catch (error) {
            return error.diagnostics[0].code;
          }
        });
      },
      [rows, foreign],
    );
    expect(results).toEqual(["é", "<tr><td>1</td></tr>", "resource/remote"]);
  });
});

test("bundles are within a tenth of what the manual says, or smaller", async () => {
  const rows = [...readFileSync("docs/browser.md", "utf8").matchAll(/^\|.*\| `(\w+)` +\| +(\d+) kB +\|$/gm)];
  expect(rows.length).toBeGreaterThan(2);
  for (const [, name, stated] of rows) {
    const stdin = { contents: `export { ${name} } from "xmlsmith";`, resolveDir: ROOT };
    const { outputFiles } = await build({ stdin, bundle: true, minify: true, format: "esm", write: false });
    const kilobytes = gzipSync(outputFiles[0].contents, { level: 9 }).length / 1000;
    expect(kilobytes, name).toBeLessThan(1.1 * Number(stated));
  }
});

test("the playground does its three jobs, and keeps text as text", async () => {
  const file = join(scratch, "playground.html");
  expect(run(process.execPath, ["scripts/playground.js", file])).toMatchObject({ exitCode: 0, stderr: "" });
  const page = await open(pathToFileURL(file).href);
  const outcome = async () => (await page.waitForSelector("#outcome[aria-busy=false]")).innerText();
  expect(await outcome()).toMatch(/Not valid.*document:7:6.*did you mean <title>/s);
  await page.getByText("document:7:6").click();
  expect(await page.$eval("#document", (box) => box.value.slice(box.selectionStart, box.selectionEnd))).toBe("titel");

  const markup = "<img src=x onerror=alert(1)>";
  await page.fill("#document", `<a><![CDATA[${markup}]]></a>`);
  await page.fill("#program", "element a { xsd:int }");
  expect(await outcome()).toContain(markup);
  for (const [job, program] of [
    ["transform", printing("a").content],
    ["query", "string(a)"],
    ["query", "error((), string(a))"],
  ]) {
    await page.check(`input[value=${job}]`);
    await page.fill("#program", program);
    expect(await outcome()).toContain(markup);
    expect(await page.$("img")).toBe(null);
  }
});
