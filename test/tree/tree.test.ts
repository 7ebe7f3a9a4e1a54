import { expect, test } from "vitest";
import { parse } from "../../src/parser/parser.ts";
import { readTree } from "../../src/tree/builder.ts";
import { documentElement } from "../../src/tree/element-view.ts";
import { sendDocument } from "../../src/tree/send.ts";
import { source, workspaceWith } from "../support/engine.ts";
import { recordEvents } from "../support/events.ts";

const environment = (files = {}) => workspaceWith(files).context(() => {});
const read = (xml, options = {}, files = {}) => readTree(source(xml), environment(files), options);

test("a tree sends the events that built it, with their spans", () => {
  const xml = `<?p d?><a xmlns:p="u" xmlns:q="u" x = '1' p:y="2">t<p:b/><!--c--><q:b>é</q:b >u</a><!--z-->`;
  const parsed = recordEvents((handler) => parse(source(xml), handler, environment()));
  expect(recordEvents((handler) => sendDocument(read(xml), 0, handler))).toEqual(parsed);
});

test("a subtree is sent alone, at any depth", () => {
  const tree = read(`<r>${"<a>".repeat(9000)}x${"</a>".repeat(9000)}<b/></r>`);
  expect(recordEvents((handler) => sendDocument(tree, 2, handler))).toHaveLength(18_003);
  expect(tree.stringValue(0)).toBe("x");
});

test("white space is stripped unless xml:space preserves it", () => {
  const tree = read(`<a> <b xml:space="preserve"> <c>\t</c></b> <d> x </d></a>`, { stripsSpace: () => true });
  expect(tree.stringValue(0)).toBe(" \t x ");
});

test("the view gives values, spans, base URIs and IDs across entities", () => {
  const dtd = `<!DOCTYPE a [<!ENTITY e SYSTEM "sub/e.xml"><!ATTLIST b id ID #IMPLIED><!ENTITY u SYSTEM "u.png" NDATA n>]>`;
  const tree = read(`${dtd}<a k = "v">&e;t<c/></a>`, {}, { "sub/e.xml": `<b id="i"/>` });
  const root = documentElement(tree);
  const [b, c] = root.children;
  expect(root.valueSpan("k")).toMatchObject({ start: dtd.length + 8, end: dtd.length + 9 });
  expect([b.get("id"), b.valueSpan("id").start, b.span.source.name]).toEqual(["i", 7, "sub/e.xml"]);
  expect([b.baseUri, c.baseUri].map((uri) => uri.split("/").at(-1))).toEqual(["e.xml", "doc.xml"]);
  expect(root.content).toMatchObject([{ name: { local: "b" } }, { text: "t" }, { name: { local: "c" } }]);
  expect(root.content[0].parent).toBe(root);
  expect(tree.ids.get("i")).toBe(b.index);
  expect(tree.unparsedEntities.get("u")).toMatchObject({ systemId: "u.png" });
});
