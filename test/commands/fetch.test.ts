import { once } from "node:events";
import { existsSync, readdirSync, rmSync, symlinkSync } from "node:fs";
import { createServer } from "node:http";
import { gzipSync } from "node:zlib";
import { expect, onTestFinished, test } from "vitest";
import { isPrivateAddress } from "../../src/batch/fetch/addresses.ts";
import { project, startXmlsmith } from "../support/cli.ts";

const XS = 'xmlns:xs="http://www.w3.org/2001/XMLSchema"';
const NO_PROXY = Object.fromEntries(
  ["http", "https", "all", "no"]
    .flatMap((kind) => [`${kind}_proxy`, `npm_config_${kind}_proxy`, "npm_config_proxy"])
    .flatMap((name) => [name, name.toUpperCase()])
    .map((name) => [name, ""]),
);

/** A server on the loopback address. A page is its body, or a function that answers. */
async function serve(pages) {
  const requests = [];
  const server = createServer((request, response) => {
    requests.push(request.url);
    const page = pages[request.url];
    if (typeof page === "function") page(response);
    else response.writeHead(page === undefined ? 404 : 200).end(page);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  return { origin: `http://127.0.0.1:${server.address().port}`, requests, pages };
}

const redirect = (location) => (response) => response.writeHead(302, { location }).end();

async function setUp(pages, document) {
  const server = await serve(pages);
  const files = project({ ".git/HEAD": "", "docs/a.xml": document.replace("ORIGIN", server.origin) });
  const fetch = (flags = ["--allow-private"], env = {}) =>
    startXmlsmith(["fetch", "a.xml", ...flags], { cwd: files.path("docs"), env: { ...NO_PROXY, ...env } }).ended;
  return { ...server, ...files, fetch, stored: `.xmlsmith/${server.origin.slice("http://".length).replace(":", "_")}` };
}

const DTD_DOCUMENT = '<!DOCTYPE a SYSTEM "ORIGIN/a.dtd"><a/>';

test("a schema and its imports are fetched through a redirect, and then used offline", async () => {
  const { fetch, xmlsmith, requests, read, origin, write } = await setUp(
    {
      "/latest?v=2": redirect("/2/main.xsd"),
      "/2/main.xsd": `<xs:schema ${XS}><xs:include schemaLocation="types.xsd"/><xs:element name="a" type="n"/></xs:schema>`,
      "/2/types.xsd": (response) =>
        response
          .writeHead(200, { "content-encoding": "gzip" })
          .end(
            gzipSync(
              `<xs:schema ${XS}><xs:simpleType name="n"><xs:restriction base="xs:int"/></xs:simpleType></xs:schema>`,
            ),
          ),
    },
    '<a xmlns:i="http://www.w3.org/2001/XMLSchema-instance" i:noNamespaceSchemaLocation="ORIGIN/latest?v=2">1</a>',
  );
  expect(xmlsmith(["validate", "--require-schema", "docs"]).exitCode).toBe(2);
  expect(await fetch()).toMatchObject({ exitCode: 0, stderr: "1 file (2 resources fetched): no errors\n" });
  expect(Object.keys(JSON.parse(read(".xmlsmith/lock.json")).resources)).toEqual([
    `${origin}/2/types.xsd`,
    `${origin}/latest?v=2`,
  ]);
  expect(xmlsmith(["validate", "--require-schema", "."])).toMatchObject({
    exitCode: 0,
    stdout: expect.stringMatching(/^1 file \(1 validated/),
  });
  write("docs/a.xml", read("docs/a.xml").replace(">1<", ">x<"));
  expect(xmlsmith(["validate", "docs"]).exitCode).toBe(1);
  expect((await fetch()).stderr).toContain("0 resources fetched");
  expect(requests).toHaveLength(3);
});

test("the catalog serves the same files by itself", async () => {
  const { fetch, xmlsmith, path } = await setUp(
    { "/a.dtd": '<!ENTITY % m SYSTEM "sub/m.mod">%m;', "/sub/m.mod": "<!ELEMENT a EMPTY>" },
    DTD_DOCUMENT,
  );
  await fetch();
  rmSync(path(".xmlsmith/lock.json"));
  expect(xmlsmith(["validate", "--dtd", "--catalog", ".xmlsmith/catalog.xml", "docs"]).exitCode).toBe(0);
});

test("the lock file holds both the copy and the server to its hash", async () => {
  const { fetch, xmlsmith, write, stored, pages } = await setUp({ "/a.dtd": "<!ELEMENT a EMPTY>" }, DTD_DOCUMENT);
  await fetch();
  write(`${stored}/a.dtd`, "<!ELEMENT a ANY>");
  expect(xmlsmith(["validate", "docs"])).toMatchObject({
    exitCode: 2,
    stdout: expect.stringContaining("resource/modified"),
  });
  pages["/a.dtd"] = "<!ELEMENT a (b)>";
  expect(await fetch()).toMatchObject({ exitCode: 2, stderr: expect.stringContaining("--update") });
  expect((await fetch(["--allow-private", "--update"])).exitCode).toBe(0);
  expect(xmlsmith(["validate", "docs"]).exitCode).toBe(1);
});

test("a folder written in format 1 opens", () => {
  const sha256 = "723d03461fbe99839e28c60664ec2c0ac9e5110d2ca71470cf3e4b4225935563";
  const { xmlsmith } = project({
    ".xmlsmith/lock.json": JSON.stringify({
      version: 1,
      resources: { "http://example.org/a.dtd": { path: "example.org/a.dtd", sha256 } },
    }),
    ".xmlsmith/example.org/a.dtd": "<!ELEMENT a EMPTY>",
    "a.xml": DTD_DOCUMENT.replace("ORIGIN", "http://example.org"),
  });
  expect(xmlsmith(["validate", "--dtd", "a.xml"]).exitCode).toBe(0);
});

test("a private address needs the flag", async () => {
  const { fetch, requests } = await setUp({ "/a.dtd": "<!ELEMENT a EMPTY>" }, DTD_DOCUMENT);
  expect(await fetch([])).toMatchObject({ exitCode: 2, stderr: expect.stringContaining("--allow-private") });
  expect(requests).toEqual([]);
});

test("addresses are classified without being contacted", () => {
  expect(
    [
      "127.0.0.1",
      "10.1.2.3",
      "172.31.0.1",
      "169.254.0.1",
      "::1",
      "::",
      "::ffff:192.168.0.1",
      "fd00::1",
      "64:ff9b::a00:1",
    ].filter((address) => !isPrivateAddress(address)),
  ).toEqual([]);
  expect(["172.32.0.1", "203.0.113.7", "2001:db8::1", "::ffff:203.0.113.7"].filter(isPrivateAddress)).toEqual([]);
});

test.each([
  ["a missing page", undefined, [], "404"],
  ["an HTML error page", "\n<!DOCTYPE html><html><body>Sign in</body></html>", [], "HTML page"],
  ["a redirect loop", redirect("/a.dtd"), [], "redirects more than"],
  ["a redirect to a file", redirect("file:///a.dtd"), [], "only http and https"],
  ["a stalled answer", (response) => response.writeHead(200).write("<!--"), ["--timeout", "1"], "more than 1 second"],
  [
    "a cut connection",
    (response) => response.writeHead(200, { "content-length": 99 }).write("<", () => response.destroy()),
    [],
    "cannot fetch",
  ],
  [
    "too much data",
    (response) => response.writeHead(200).write(" ".repeat(5000)),
    ["--limit", "download-size=1K"],
    "download-size",
  ],
])("%s is a located error, and nothing is stored", async (_, page, flags, words) => {
  const { fetch, path } = await setUp({ "/a.dtd": page }, DTD_DOCUMENT);
  const { exitCode, stderr } = await fetch(["--allow-private", ...flags]);
  expect([exitCode, existsSync(path(".xmlsmith"))]).toEqual([2, false]);
  expect(stderr).toContain(words);
  expect(stderr).toContain("a.xml:1:13");
});

test("a proxy is used", async () => {
  const { fetch, origin, requests } = await setUp({}, DTD_DOCUMENT);
  const proxy = await serve({ [`${origin}/a.dtd`]: "<!ELEMENT a EMPTY>" });
  expect((await fetch(undefined, { http_proxy: proxy.origin })).exitCode).toBe(0);
  expect([requests, proxy.requests]).toEqual([[], [`${origin}/a.dtd`]]);
});

test("nothing is written outside the folder", async () => {
  const climbing = "/..%2f..%2f..%2fa.dtd";
  const { fetch, path, root, stored, write } = await setUp(
    { [climbing]: "<!ELEMENT a EMPTY>" },
    DTD_DOCUMENT.replace("/a.dtd", climbing),
  );
  expect((await fetch()).exitCode).toBe(0);
  expect([readdirSync(root).sort(), readdirSync(path(stored))]).toEqual([
    [".git", ".xmlsmith", "docs"],
    ["_._.._.._a.dtd"],
  ]);
  rmSync(path(stored), { recursive: true });
  write("elsewhere/keep", "");
  symlinkSync(path("elsewhere"), path(stored));
  expect([(await fetch()).exitCode, readdirSync(path("elsewhere"))]).toEqual([2, ["keep"]]);
});
