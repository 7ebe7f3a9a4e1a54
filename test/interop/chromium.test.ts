import { pathToFileURL } from "node:url";
import fc from "fast-check";
import { expect, test } from "vitest";
import { formatted, XHTML } from "../format/support.ts";
import { project, run } from "../support/cli.ts";

const FLAGS = [
  "--headless",
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  // Chromium does not start as root with its sandbox.
  ...(process.getuid?.() === 0 ? ["--no-sandbox"] : []),
];

/** The text of each page as it is rendered. One run shows them all, one after another. */
function renderedTexts(pages) {
  const script = `
    const pages = ${JSON.stringify(pages).replaceAll("<", "\\u003c")};
    const texts = pages.map((page) => {
      document.body = new DOMParser().parseFromString(page, "application/xhtml+xml").body;
      return document.body.innerText;
    });
    document.title = encodeURIComponent(JSON.stringify(texts));`;
  const { path } = project({ "index.html": `<!DOCTYPE html><meta charset="utf-8"><body><script>${script}</script>` });
  const profile = `--user-data-dir=${path("profile")}`;
  const { stdout } = run("chromium", [...FLAGS, profile, "--dump-dom", pathToFileURL(path("index.html")).href]);
  return JSON.parse(decodeURIComponent(/<title>(.*?)<\/title>/.exec(stdout)[1]));
}

const page = (body) => `<html ${XHTML}><head><title>t</title></head><body>${body}</body></html>`;

const WRITTEN = [
  "<p><b>un</b><i>done</i></p>",
  "<div><span>5</span><span>%</span><p>block</p><a>a</a><script></script><a>b</a></div>",
  "<ul><li><a>x</a><sup>2</sup></li><li><p>y</p></li></ul>",
  "<table><tbody><tr><td><b>1</b><b>2</b></td><td>3</td></tr></tbody></table>",
  "<pre><b>a</b>\n<b>b</b>\n</pre>",
  '<div style="white-space: pre">\n<b>a</b>\n</div>',
  "<div><my-word><my-part>un</my-part><my-part>done</my-part></my-word><p/></div>",
  '<div><w xmlns="urn:w"><a>un</a><a>done</a></w><p/></div>',
  '<p><svg xmlns="http://www.w3.org/2000/svg"><text><tspan>5</tspan><tspan>%</tspan></text></svg><b>!</b></p>',
].map(page);

/** Blocks and inline elements nested at random, with these gaps between their tags. */
function randomPage(gaps) {
  const gap = fc.constantFrom(...gaps);
  const { element } = fc.letrec((tie) => ({
    node: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom("<b>un</b>", "<i>done</i>", "<span> x</span>", "<br/>", "<p>para</p>", "<!--c-->", "word"),
      { arbitrary: tie("element"), weight: 2 },
    ),
    element: fc
      .tuple(
        fc.constantFrom("div", "section", "p", "li", "h1", "span", "a", "x-y", "pre"),
        fc.array(fc.tuple(gap, tie("node")), { minLength: 1, maxLength: 4 }),
        gap,
      )
      .map(([name, children, last]) => `<${name}>${children.flat().join("")}${last}</${name}>`),
  }));
  return element.map(page);
}

test("Chromium shows the same text before and after formatting", () => {
  const random = [[""], ["", "", " "], ["", " ", "\n", "\n      "]].flatMap((gaps) =>
    fc.sample(randomPage(gaps), { numRuns: 60, seed: 1 }),
  );
  const before = [...WRITTEN, ...random];
  const expected = renderedTexts(before);
  expect(expected[0].trim()).toBe("undone");
  for (const options of [{}, { indent: "tab", width: 20 }, { minify: true }]) {
    const after = before.map((text) => formatted(text, options));
    expect(after.filter((text, i) => text.trim() !== before[i]).length).toBeGreaterThan(20);
    const texts = renderedTexts(after);
    expect(after.filter((_, i) => texts[i] !== expected[i])).toEqual([]);
  }
});

test("the comparison notices white space that parts a word", () => {
  const [before, after] = renderedTexts([WRITTEN[0], formatted(WRITTEN[0], { all: true })]);
  expect([before.trim(), after.trim()]).toEqual(["undone", "un done"]);
});
