import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { createServer } from "node:http";
import { dirname, join } from "node:path";
import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync } from "node:zlib";
import { expect, onTestFinished, test } from "vitest";
import { isPrivateAddress } from "../../src/fetch/addresses.ts";
import { project, xmlsmithAsync } from "../support/cli.ts";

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
    if (typeof page === "function") page(response, request);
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
    xmlsmithAsync(["fetch", "a.xml", ...flags], { cwd: files.path("docs"), env: { ...NO_PROXY, ...env } });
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

const DTD = "<!ELEMENT a EMPTY>";
const XSL = (body) => `<stylesheet version="3.0" xmlns="http://www.w3.org/1999/XSL/Transform">${body}</stylesheet>`;

test("the inputs' own faults are reported, but not their validity", () => {
  const { xmlsmith } = project({
    "bad.xml": '<!DOCTYPE a SYSTEM "a.dtd" <a/>',
    "late.xml": "<a><b></a>",
    "bad.xsd": `<xs:schema ${XS}>`,
    "lost.xsl": XSL('<import href="nowhere.xsl"/>'),
    "invalid.xml": `<!DOCTYPE a [${DTD}]><a>text</a>`,
    "module.xsd": `<xs:schema ${XS}><xs:element name="a" type="elsewhere"/></xs:schema>`,
  });
  const expected = {
    "nowhere.xml": 2,
    "nowhere.xsd": 2,
    "bad.xml": 1,
    "late.xml": 1,
    "bad.xsd": 1,
    "lost.xsl": 2,
    "invalid.xml": 0,
    "module.xsd": 0,
  };
  expect(Object.fromEntries(Object.keys(expected).map((name) => [name, xmlsmith(["fetch", name]).exitCode]))).toEqual(
    expected,
  );
});

test("a stylesheet's imports are followed, and then used offline", async () => {
  const version1 = (body) => XSL(body).replace("3.0", "1.0");
  const { fetch, xmlsmith, requests } = await setUp(
    {
      "/base.xsl": version1('<include xml:base="parts/" href="part.xsl"/>'),
      "/parts/part.xsl": version1('<output method="text"/><template match="/">fetched</template>'),
    },
    version1('<import href="ORIGIN/base.xsl"/>'),
  );
  expect([(await fetch()).exitCode, requests]).toEqual([0, ["/base.xsl", "/parts/part.xsl"]]);
  expect(xmlsmith(["xslt", "docs/a.xml", "docs/a.xml"]).stdout).toBe("fetched");
});

test.each([
  [429, "1", 1, 0, 2],
  [503, new Date(0).toUTCString(), 2, 0, 3],
  [503, "0", 99, 2, 4],
  [429, "3600", 99, 2, 1],
  [500, "0", 99, 2, 1],
])("status %i with Retry-After: %s is retried within bounds", async (status, after, refusals, exitCode, count) => {
  const times = [];
  const page = (response) =>
    times.push(Date.now()) > refusals ? response.end(DTD) : response.writeHead(status, { "retry-after": after }).end();
  const { fetch } = await setUp({ "/a.dtd": page }, DTD_DOCUMENT);
  expect([(await fetch()).exitCode, times.length]).toEqual([exitCode, count]);
  if (after === "1") expect(times[1] - times[0]).toBeGreaterThan(900);
});

const coded = (coding, body) => (response) => response.writeHead(200, { "content-encoding": coding }).end(body);

test.each([
  ["br", brotliCompressSync(DTD)],
  ["X-GZIP", gzipSync(DTD)],
  ["deflate", deflateSync(DTD)],
  ["deflate", deflateRawSync(DTD)],
  ["gzip, br", brotliCompressSync(gzipSync(DTD))],
  ["identity", DTD],
])("the content coding %s is decoded", async (coding, body) => {
  const { fetch, read, stored } = await setUp({ "/a.dtd": coded(coding, body) }, DTD_DOCUMENT);
  expect([(await fetch()).exitCode, read(`${stored}/a.dtd`)]).toEqual([0, DTD]);
});

test.each([
  ["zstd", DTD, "not supported"],
  ["gzip", gzipSync(DTD).subarray(0, 20), "damaged"],
  ["br", brotliCompressSync(" ".repeat(5000)), "download-size"],
])("an answer in %s that cannot be decoded is refused", async (coding, body, words) => {
  const { fetch, path } = await setUp({ "/a.dtd": coded(coding, body) }, DTD_DOCUMENT);
  const { exitCode, stderr } = await fetch(["--allow-private", "--limit", "download-size=1K"]);
  expect([exitCode, stderr, existsSync(path(".xmlsmith"))]).toEqual([2, expect.stringContaining(words), false]);
});

const MODULAR = { "/v2/a.dtd": '<!ENTITY % m SYSTEM "m.mod">%m;', "/v2/m.mod": DTD };

test("after a redirect, the catalog leads to a copy that has its modules beside it", async () => {
  const { fetch, read, write, path, origin, requests } = await setUp(
    { "/a.dtd": redirect("/v2/a.dtd"), ...MODULAR },
    DTD_DOCUMENT,
  );
  const neighbour = () => {
    const [, copy] = new RegExp(`systemId="${origin}/a.dtd" uri="(.*?)"`).exec(read(".xmlsmith/catalog.xml"));
    return read(join(".xmlsmith", dirname(copy), "m.mod"));
  };
  await fetch();
  expect(neighbour()).toBe(DTD);
  // A folder that the first release wrote is brought up to date without the network.
  write(".xmlsmith/lock.json", read(".xmlsmith/lock.json").replace(/,\s*"redirectedPath": ".*"/, ""));
  rmSync(path(".xmlsmith/catalog.xml"));
  await fetch();
  expect([neighbour(), requests.length]).toEqual([DTD, 3]);
});

test("a password goes to its own server, for imports too, and is never stored", async () => {
  const given = [];
  const guarded =
    (body) =>
    (response, { headers }) => {
      given.push(headers.authorization);
      response.end(body);
    };
  const other = await serve({ "/o.mod": guarded(DTD) });
  const pages = {
    "/a.dtd": guarded(MODULAR["/v2/a.dtd"]),
    "/m.mod": guarded(`<!ENTITY % o SYSTEM "${other.origin}/o.mod">%o;`),
  };
  const { fetch, write, read, path, origin, xmlsmith } = await setUp(pages, "");
  const secretOrigin = origin.replace("//", "//me:s%40cret@");
  write("docs/a.xml", DTD_DOCUMENT.replace("ORIGIN", secretOrigin));
  const { exitCode, stdout } = await fetch();
  const basic = `Basic ${btoa("me:s@cret")}`;
  expect([exitCode, given]).toEqual([0, [basic, basic, undefined]]);
  const stored = () => ["lock.json", "catalog.xml"].map((name) => readFileSync(path(`.xmlsmith/${name}`))).join();
  expect(stdout + stored() + readdirSync(path(".xmlsmith"))).not.toContain("cret");
  // The first release kept it in the lock file.
  write(".xmlsmith/lock.json", read(".xmlsmith/lock.json").replaceAll(origin, secretOrigin));
  expect(xmlsmith(["validate", "--dtd", "docs"]).exitCode).toBe(0);
  await fetch();
  expect(stored()).not.toContain("cret");
});
