import { DOMParser } from "@xmldom/xmldom";
import fc from "fast-check";
import { expect, test } from "vitest";
import { edit } from "../../src/index.ts";

const edited = (content, ...edits) => Buffer.from(edit({ content }, edits)).toString();
const codeOf = (content, ...edits) => {
  try {
    return edited(content, ...edits);
  } catch (error) {
    return error.diagnostics[0].code;
  }
};
const set = (select, text) => ({ action: "set", select, text });
const remove = (select) => ({ action: "delete", select });
const insert = (action, select, xml = "<n/>") => ({ action, select, xml });

test.each([
  ["<r><a /></r>", set("//a", "]]>\r"), "<r><a >]]&gt;&#xD;</a></r>"],
  ["<r a = 'x'/>", set("//@a", `'"\n`), `<r a = '&apos;"&#xA;'/>`],
  ["<r>&#65;</r>", set("/r", "A"), "<r>&#65;</r>"],
  ["<r><![CDATA[a]]></r>", set("/r", "<b>"), "<r><![CDATA[<b>]]></r>"],
  ["<r><!---->a<![CDATA[b]]><?p?>c</r>", set("/r/text()[1]", "x"), "<r><!---->x<?p?>c</r>"],
  ["<r><!--a--><?p a?></r>", set("/r/node()", "b"), "<r><!--b--><?p b?></r>"],
  ["<r><a><a/></a></r>", set("//a", "x"), "<r><a>x</a></r>"],
  [
    "<r><a/><a/></r>",
    { action: "set-expr", select: "//a", expression: "position(), last()" },
    "<r><a>1 2</a><a>2 2</a></r>",
  ],
  ["<r\n  a='1'/>", { action: "attribute", select: "/r", name: "b", value: "2" }, "<r\n  a='1'\n  b='2'/>"],
  ["<é é=''><?é?></é >", { action: "rename", select: "//node() | //@*", name: "n" }, "<n n=''><?n?></n >"],
  ["<r>\n <a/> <a/>\n <a/><b/>\n</r>", remove("//a"), "<r>\n <b/>\n</r>"],
  ["<r>\n <a/>\n</r>", remove("/r/node()"), "<r></r>"],
  [
    "<r>\n\t<a/>\n</r>",
    insert("append", "//a", "<n>\n\t<m/>\n</n>"),
    "<r>\n\t<a>\n\t\t<n>\n\t\t\t<m/>\n\t\t</n>\n\t</a>\n</r>",
  ],
  ["<r>\r\n <a/>\r\n</r>\n", insert("prepend", "/r"), "<r>\r\n <n/>\r\n <a/>\r\n</r>\n"],
  ["<r>\n <a/>\n</r>", insert("before", "//a", "<n>x\ny</n>"), "<r>\n <n>x\ny</n>\n <a/>\n</r>"],
  ["<r>x\n <a/>\n</r>", insert("after", "//a"), "<r>x\n <a/><n/>\n</r>"],
  ["<r/>", set("//a", ""), "edit/no-match"],
  ["<r/>", set("1", ""), "edit/wrong-target"],
  ["<r/>", remove("/r"), "edit/ill-formed"],
  ["<r/>", insert("append", "/r", "<p:n/>"), "edit/ill-formed"],
  ["<r><a/></r>", insert("append", "//a", "</a><a>"), "usage/invalid"],
  ["<r><!--a--></r>", set("//comment()", "--><n/><!--"), "edit/ill-formed"],
  ["<!DOCTYPE r [<!ENTITY e '<a/>'>]><r>&e;</r>", remove("//a"), "edit/not-written"],
  ["<!DOCTYPE r [<!ENTITY e 'x'>]><r>a&e;</r>", remove("//text()"), "edit/not-written"],
  ["<!DOCTYPE r [<!ATTLIST r a CDATA 'x'>]><r/>", set("//@a", "y"), "edit/not-written"],
])("%j with %j", (content, change, expected) => {
  expect(codeOf(content, change)).toBe(expected);
});

const LATIN_1 = '<?xml version="1.0" encoding="ISO-8859-1"?>';
const ENCODINGS = [
  (text) => Buffer.from(text),
  (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  (text) => Buffer.from(LATIN_1 + text, "latin1"),
];
const DECODINGS = [
  String,
  (bytes) => bytes.toString("utf16le", 2),
  (bytes) => bytes.toString("latin1", LATIN_1.length),
];

const filler = fc
  .array(
    fc.constantFrom("\n  ", "\r\n\t", "é", "&#65;", "&amp;", "<![CDATA[<]]>", "<!-- c -->", "<?p d?>", "<x  k='>' />"),
  )
  .map((parts) => parts.join(""));
const target = fc.oneof(
  fc.constantFrom("<t/>", "<t k = 'v'\r\n/>"),
  filler.map((content) => `<t k="&quot;">${content}</t >`),
);
const value = fc.string({ unit: fc.constantFrom(..."a <>&'\"]\n\r\té€😀"), maxLength: 6 });

/** White space is left out of text, since lines are added and removed, unless `isExact`. */
function shape(node, isExact) {
  const children = [""];
  for (const child of Array.from(node.childNodes ?? [])) {
    if (child.nodeType === 3 || child.nodeType === 4)
      children[children.length - 1] += isExact ? child.data : child.data.replace(/\s/g, "");
    else children.push(shape(child, isExact), "");
  }
  return [
    node.nodeName,
    node.nodeValue,
    Array.from(node.attributes ?? [], ({ name, value }) => [name, value]),
    children,
  ];
}

const parseDom = (text) => new DOMParser().parseFromString(text, "text/xml");

const ON_DOM = {
  set(element, text) {
    element.textContent = text;
  },
  attribute: (element, text) => element.setAttribute("k", text),
  rename(element) {
    element.nodeName = "n";
  },
  delete: (element) => element.parentNode.removeChild(element),
  append: (element, _, added) => element.appendChild(added),
  prepend: (element, _, added) => element.insertBefore(added, element.firstChild),
  before: (element, _, added) => element.parentNode.insertBefore(added, element),
  after: (element, _, added) => element.parentNode.insertBefore(added, element.nextSibling),
};

test("an edit gives the tree that it gives on a DOM, and leaves the bytes around it", () => {
  const action = fc.constantFrom(...Object.keys(ON_DOM));
  fc.assert(
    fc.property(filler, target, filler, action, value, fc.nat(2), (left, middle, right, action, text, encoding) => {
      const [head, tail] = [`<r>${left}`, `${right}</r>\r\n`];
      const argument = { set: { text }, attribute: { name: "k", value: text }, rename: { name: "n" }, delete: {} };
      const change = { action, select: "//t", ...(argument[action] ?? { xml: "<n a='€'/>" }) };
      const result = DECODINGS[encoding](Buffer.from(edit(ENCODINGS[encoding](head + middle + tail), [change])));

      const expected = parseDom(head + middle + tail);
      const added = expected.createElement("n");
      added.setAttribute("a", "€");
      ON_DOM[action](expected.getElementsByTagName("t")[0], text, added);
      const isExact = ["set", "attribute", "rename"].includes(action);
      expect(shape(parseDom(result).documentElement, isExact)).toEqual(shape(expected.documentElement, isExact));

      const keptHead = action === "delete" ? head.replace(/[ \t]*$/, "") : head;
      const keptTail = action === "delete" ? tail.replace(/^\r?\n/, "") : tail;
      expect([result.slice(0, keptHead.length), result.slice(-keptTail.length)]).toEqual([keptHead, keptTail]);
    }),
    { numRuns: 500 },
  );
});
