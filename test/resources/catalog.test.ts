import { expect, test } from "vitest";
import { readCatalog } from "../../src/parser/catalog-file.ts";
import { CatalogResolver } from "../../src/resources/catalog.ts";
import { MemorySource } from "../../src/resources/source.ts";
import { project } from "../support/cli.ts";
import { workspaceWith } from "../support/engine.ts";

const catalog = (entries) => `<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">${entries}</catalog>`;

function resolver(files) {
  const load = (uri) =>
    readCatalog(
      new MemorySource(catalog(files[uri.slice("file:///".length)] ?? ""), { uri }),
      workspaceWith().context(() => {}),
    );
  const catalogs = new CatalogResolver(["file:///main"], load);
  const short = (target) => target?.uri.slice("file:///".length);
  return {
    id: (publicId, systemId) => short(catalogs.resolveExternalId(publicId, systemId)),
    uri: (uri) => short(catalogs.resolveUri(uri)),
  };
}

test("an exact entry beats a rewrite, which beats a suffix, and the longest match wins", () => {
  const { id, uri } = resolver({
    main: `<systemSuffix systemIdSuffix="a.dtd" uri="suffix"/><rewriteSystem systemIdStartString="http://h/" rewritePrefix="short/"/>
      <rewriteSystem systemIdStartString="http://h/x/" rewritePrefix="long/"/><system systemId="http://h/x/my a.dtd" uri="exact"/>
      <uri name="urn:a" uri="u"/><rewriteURI uriStartString="http://u/" rewritePrefix="r/"/><uriSuffix uriSuffix=".xsd" uri="s"/>`,
  });
  expect(
    ["http://h/x/my%20a.dtd", "http://h/x/a.dtd", "http://h/a.dtd", "http://o/a.dtd", "urn:a"].map((system) =>
      id(undefined, system),
    ),
  ).toEqual(["exact", "long/a.dtd", "short/a.dtd", "suffix", undefined]);
  expect(["urn:a", "http://u/a.xsd", "b.xsd"].map(uri)).toEqual(["u", "r/a.xsd", "s"]);
});

test("prefer, groups, xml:base, foreign elements and publicid URNs", () => {
  const { id, uri } = resolver({
    main: `<public publicId="-//A//DTD  One//EN" uri="one"/><group prefer="system" xml:base="g/"><public publicId="two" uri="two"/></group>
      <x:y xmlns:x="urn:x"><public publicId="three" uri="three"/></x:y>`,
  });
  expect([id(" -//A//DTD One//EN", "s"), id("two", "s"), id("two"), id("three")]).toEqual([
    "one",
    undefined,
    "g/two",
    undefined,
  ]);
  expect([id(undefined, "urn:publicid:-:A:DTD+One:EN"), uri("urn:publicid:two")]).toEqual(["one", "g/two"]);
});

test("delegation replaces the search, next catalogs extend it, and cycles end", () => {
  const { id } = resolver({
    main: '<delegatePublic publicIdStartString="-//D" catalog="delegate"/><nextCatalog catalog="next"/>',
    delegate:
      '<public publicId="-//D1" uri="d1"/><system systemId="s" uri="wrong"/><delegatePublic publicIdStartString="-//D" catalog="main"/>',
    next: '<public publicId="-//D2" uri="wrong"/><public publicId="n" uri="n"/><nextCatalog catalog="main"/>',
  });
  expect([id("-//D1", "s"), id("-//D2"), id("n"), id("none")]).toEqual(["d1", undefined, "n", undefined]);
});

test("catalogs come from --catalog and XML_CATALOG_FILES, whatever their paths hold", () => {
  const { xmlsmith, path } = project({
    "my #1 100% é/catalog.xml": catalog('<public publicId="-//X//EN" uri="a b.dtd"/>'),
    "my #1 100% é/a b.dtd": "<!ELEMENT a EMPTY>",
    "doc.xml": '<!DOCTYPE a PUBLIC "-//X//EN" "http://example.org/a.dtd"><a/>',
    "broken.xml": "<catalog/>",
  });
  expect(xmlsmith(["validate", "--dtd", "doc.xml"]).exitCode).toBe(2);
  expect(xmlsmith(["validate", "--dtd", "doc.xml", "--catalog", "my #1 100% é/catalog.xml"]).exitCode).toBe(0);
  expect(
    xmlsmith(["validate", "--dtd", "doc.xml"], { env: { XML_CATALOG_FILES: path("my #1 100% é/catalog.xml") } })
      .exitCode,
  ).toBe(0);
  for (const name of ["missing.xml", "broken.xml"]) {
    expect(xmlsmith(["validate", "doc.xml", "--catalog", name])).toMatchObject({
      exitCode: 2,
      stdout: expect.stringContaining(name),
    });
  }
});
