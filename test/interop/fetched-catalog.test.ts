import { once } from "node:events";
import { createServer } from "node:http";
import { expect, onTestFinished, test } from "vitest";
import { project, run, startXmlsmith } from "../support/cli.ts";

const XSD = (body) => `<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema">${body}</xs:schema>`;
const REDIRECTS = { "/a.dtd": "/v2/a.dtd", "/latest": "/latest/main.xsd", "/latest/types.xsd": "/shared/types.xsd" };
const PAGES = {
  "/v2/a.dtd": '<!ENTITY % m SYSTEM "parts/m.mod">%m;',
  "/v2/parts/m.mod": "<!ELEMENT a (#PCDATA)>",
  "/latest/main.xsd": XSD('<xs:include schemaLocation="types.xsd"/><xs:element name="a" type="n"/>'),
  "/shared/types.xsd": XSD('<xs:simpleType name="n"><xs:restriction base="xs:int"/></xs:simpleType>'),
};

test("xmllint validates offline with the catalog of redirected schemas", async () => {
  const server = createServer(({ url }, response) =>
    url in REDIRECTS ? response.writeHead(301, { location: REDIRECTS[url] }).end() : response.end(PAGES[url]),
  );
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  const origin = `http://127.0.0.1:${server.address().port}`;
  const { root, path } = project({ "a.xml": `<!DOCTYPE a SYSTEM "${origin}/a.dtd"><a>1</a>` });
  const args = ["fetch", "--allow-private", "a.xml", `${origin}/latest`];
  expect(
    (await startXmlsmith(args, { cwd: root, env: { no_proxy: "*", npm_config_no_proxy: "*" } }).ended).exitCode,
  ).toBe(0);
  const xmllint = (...flags) =>
    run("xmllint", ["--noout", "--nonet", ...flags, "a.xml"], {
      cwd: root,
      env: { XML_CATALOG_FILES: path(".xmlsmith/catalog.xml") },
    });
  expect(xmllint("--valid")).toMatchObject({ exitCode: 0, stderr: "" });
  expect(xmllint("--schema", `${origin}/latest`)).toMatchObject({ exitCode: 0, stderr: "a.xml validates\n" });
});
