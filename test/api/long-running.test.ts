import { existsSync, readdirSync } from "node:fs";
import { DOMImplementation } from "@xmldom/xmldom";
import { expect, test } from "vitest";
import { nameTableForCall } from "../../src/api/name-tables.ts";
import * as x from "../../src/index.ts";
import { nameFor } from "../../src/parser/names.ts";
import { project } from "../support/cli.ts";
import { collect, outcomeOf, printing, rootOf, streamOf, xsd, xsl } from "./support.ts";

let turns = 0;

/** Fills the name table, and then takes the first ids of the next one, so that no name gets the id that it had. */
function replaceNameTable() {
  const before = nameTableForCall();
  while (nameTableForCall() === before) x.parse({ content: `<a xmlns="${turns++}${"u".repeat(1_000_000)}"/>` }, {});
  x.parse({ content: `<a>${Array.from({ length: turns % 50 }, (_, i) => `<taken${i}/>`).join("")}</a>` }, {});
}

test("compiled schemas, stylesheets, expressions and pools give the same in each name table", () => {
  const pool = new x.GrammarPool();
  const jobs = [
    ["xsd/orders.xsd", "xsd/orders.xml"],
    ["library/library.dtd", "library/broken.xml"],
    ["nvdl/page.nvdl", "nvdl/page.xml"],
    ["schematron/order.sch", "schematron/order.xml"],
  ].flatMap((pair) => {
    const [against, file] = pair.map((name) => `fixtures/${name}`);
    const schema = x.compileSchema(against);
    return [() => schema.validate(file), () => x.validate(file, { against, pool })];
  });
  for (const xsltVersion of ["1.0", "3.0"]) {
    const stylesheet = x.compileStylesheet("fixtures/xslt/catalogue.xsl", { xsltVersion });
    jobs.push(() => stylesheet.transform("fixtures/library/library.xml").text);
  }
  const titles = x.compileXPath("//book[@id != $not]/title/string()", { version: "3.1", variables: { not: "" } });
  const root = rootOf("fixtures/library/library.xml");
  const document = x.parseDocument("fixtures/library/broken.xml", new DOMImplementation());
  jobs.push(
    () => titles.evaluate(root),
    () => x.validate("fixtures/relaxng/recipes.xml", { pool }),
    () => x.checkSchema(xsd('<xs:element/><xs:sequence/><xs:group name="g"/>')),
    () => x.normalizeDocument(document, { validate: true }).map(({ message }) => message),
  );
  const first = jobs.map((job) => job());
  replaceNameTable();
  expect(jobs.toReversed().map((job) => job())).toEqual(first.toReversed());
});

test("compiling again reads nothing again", () => {
  const { path, write } = project({
    "a.xsl": xsl('<xsl:import href="b.xsl"/>').content,
    "b.xsl": printing("a/b").content,
  });
  let asked = 0;
  const stylesheet = x.compileStylesheet(path("a.xsl"), { resolver: () => void asked++ });
  for (const name of ["a.xsl", "b.xsl"]) write(name, "changed");
  replaceNameTable();
  expect([stylesheet.transform({ content: "<a><b>kept</b></a>" }).text, asked]).toEqual(["kept", 1]);
});

test("a node outlives its table, even while a stream has it", async () => {
  const wanted = rootOf({ content: "<wanted><id>2</id><id>3</id></wanted>" });
  const pieces = streamOf("<a><b>1</b><b>2</b>", "<b>3</b></a>");
  const found = [];
  for await (const [isWanted, b] of x.evaluateEach("b", ". = $w/wanted/id, .", pieces, { variables: { w: wanted } })) {
    replaceNameTable();
    found.push([isWanted, b.name, x.evaluateXPath("count(self::b | $w//id)", b, { variables: { w: wanted } })]);
  }
  expect(found).toEqual([false, true, true].map((isWanted) => [isWanted, "b", 3]));
});

test("a validation of a stream goes on in the table that it began in", async () => {
  const schema = x.compileSchema(
    xsd(
      '<xs:element name="a"><xs:complexType><xs:all><xs:element name="b"/><xs:element name="c"/></xs:all></xs:complexType></xs:element>',
    ),
  );
  async function* pieces() {
    yield Buffer.from("<a><b/>");
    replaceNameTable();
    expect(schema.validate({ content: "<a><c/><b/></a>" }).valid).toBe(true);
    yield Buffer.from("<c/></a>");
  }
  expect(await schema.validateStream(pieces())).toMatchObject({ valid: true, diagnostics: [] });
});

test("the names of a module that loads late are in every later table", () => {
  x.parse({ content: "<late/>" }, {});
  const constant = nameFor("late");
  for (const step of [() => {}, replaceNameTable]) {
    step();
    x.parse({ content: "<late/>" }, { startElement: ({ name }) => expect(name === constant).toBe(true) });
  }
});

test.skipIf(!existsSync("/proc/self/fd"))("a call leaves no file open, however it ends", async () => {
  const filler = Buffer.alloc(9 * 1024 * 1024, " ");
  async function* large(last) {
    yield* [Buffer.from("<a>"), filler, Buffer.from("<b/>")];
    if (last === undefined) throw new Error("cut off");
    yield Buffer.from(last);
  }
  const open = () => readdirSync("/proc/self/fd").length;
  const before = open();
  expect((await x.validateStream(large("</c>"))).diagnostics[0].column).toBe(filler.length + 10);
  expect((await outcomeOf(() => x.validateStream(large()))).message).toBe("cut off");
  await x.parseStream(large("</a>"), {});
  const [[b]] = await collect(x.evaluateEach("b", ".", large("</a>")));
  for await (const _ of x.evaluateEach("b", ".", large("</a>"))) break;
  expect([b.locate(), open()]).toEqual([undefined, before]);
});
