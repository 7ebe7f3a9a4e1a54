import { expect, test } from "vitest";
import { findVisibleChange } from "../../src/format/content-check.ts";
import { ContentKinds } from "../../src/format/content-kinds.ts";
import { Outline } from "../../src/format/outline.ts";
import { applyOptions, DEFAULT_STYLE } from "../../src/format/style.ts";
import { parse } from "../../src/parser/parser.ts";
import { source, workspaceWith } from "../support/engine.ts";
import { XHTML } from "./support.ts";

function isAccepted(before, after, options = {}) {
  const outline = new Outline(Buffer.from(before));
  parse(
    source(before),
    outline,
    workspaceWith().context(() => {}),
  );
  const style = applyOptions(DEFAULT_STYLE, options);
  const kinds = new ContentKinds(outline.name(outline.root), outline.documentType, style);
  return findVisibleChange(outline, Buffer.from(after), kinds, style) === undefined;
}

test.each([
  ["indentation", "<a>\n<b/>\n</a>", "<a>\n <b/>\n</a>\n"],
  ["data on one line", "<a><b/></a>", "<a>\n <b/>\n</a>"],
  ["wrapped attributes", '<a x = "1" y="2" ></a >', '<a\n x="1"\n y="2"></a>'],
  ["a comment's indentation", "<!--a\nb--><a/>", "<!--a\n  b-->\n<a/>"],
  ["a break beside a block", `<div ${XHTML}><b/><p/></div>`, `<div ${XHTML}>\n<b/>\n<p/>\n</div>`],
  ["touching tags parted on request", "<a>\n<p><b/></p></a>", "<a>\n<p> <b/></p></a>", { all: true }],
])("accepts %s", (_, before, after, options) => {
  expect(isAccepted(before, after, options)).toBe(true);
});

test.each([
  ["touching tags parted in a document in lines", "<a>\n<p><b/><i/></p>\n</a>", "<a>\n<p><b/>\n<i/></p>\n</a>"],
  ["the same, where the line break comes later", "<a><p><b/><i/></p>\n</a>", "<a><p><b/>\n<i/></p>\n</a>"],
  ["touching tags parted in running text", `<p ${XHTML}><b/><i/></p>`, `<p ${XHTML}><b/> <i/></p>`],
  [
    "inline elements parted in an unknown parent",
    `<x><b ${XHTML}/><i ${XHTML}/></x>`,
    `<x><b ${XHTML}/> <i ${XHTML}/></x>`,
  ],
  ["words joined", `<p ${XHTML}><b/>\n<i/></p>`, `<p ${XHTML}><b/><i/></p>`, { minify: true }],
  ["white space beside text", "<a><b/> <b/>x</a>", "<a><b/>\n<b/>x</a>"],
  ["white space deep in text", "<a><b> <c/></b>x</a>", "<a><b>\n<c/></b>x</a>"],
  ["white space in text", "<a>x y</a>", "<a>x  y</a>"],
  ["a value of white space", "<a> </a>", "<a></a>"],
  [
    "preserved white space",
    '<a xml:space="preserve"><b> <c/></b></a>',
    '<a xml:space="preserve"><b>\n<c/></b></a>',
    { all: true },
  ],
  ["white space in an attribute", '<a x="1 2"/>', '<a x="1  2"/>'],
  ["attributes run together", '<a x="1" y=""/>', '<a x="1"y=""/>'],
  ["a broken name", "<ab/>", "<a b/>"],
  ["a comment's words", "<!--a b--><a/>", "<!--a  b--><a/>"],
  ["a lost element", "<a><b/></a>", "<a></a>"],
  ["a lost end", "<a/><!--c-->", "<a/>"],
  ["an addition", "<a/>", "<a/><a/>"],
])("refuses %s", (_, before, after, options) => {
  expect(isAccepted(before, after, options)).toBe(false);
});
