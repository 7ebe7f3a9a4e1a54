import fc from "fast-check";
import { expect, test } from "vitest";
import { xmlDocument } from "../support/arbitraries.ts";
import { runInProcess } from "../support/run.ts";
import { formatted, XHTML } from "./support.ts";

const OPTIONS = fc.record({
  indent: fc.constantFrom(undefined, 0, 2, 3, "tab"),
  width: fc.constantFrom(undefined, 20, 40),
  minify: fc.constantFrom(false, false, true),
  all: fc.constantFrom(false, false, true),
});

const squeezed = async (text) =>
  (await runInProcess(["normalize-dom", "--canonical"], text)).stdout.replace(/>\s+</g, "><");

test("formatting is idempotent and preserves content", async () => {
  await fc.assert(
    fc.asyncProperty(xmlDocument, OPTIONS, async (text, style) => {
      const once = formatted(text, style);
      expect(formatted(once, style)).toBe(once);
      expect(await squeezed(once)).toBe(await squeezed(text));
    }),
    { numRuns: 400 },
  );
});

/** Few names and every kind of gap, so that all the rules meet. */
const untidyDocument = (gaps) => {
  const gap = fc.constantFrom(...gaps);
  const attributes = fc.constantFrom(
    "",
    "",
    ' a="1"  b="22"',
    ...gaps.map((space) => ` a="1" ${space}b="2" ${space}c="3"${space}`),
  );
  const { element } = fc.letrec((tie) => ({
    node: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom("<e/>", "<b>x</b>", "<!--c-->", "<!--\n  c\n  -->", "<?p?>", "x", "<!-- prettier-ignore -->"),
      { arbitrary: tie("element"), weight: 3 },
    ),
    element: fc
      .tuple(
        fc.constantFrom("r", "div", "p", "ul", "b"),
        attributes,
        fc.array(fc.tuple(gap, tie("node")), { maxLength: 3 }),
        gap,
      )
      .map(([name, written, children, last]) => `<${name}${written}>${children.flat().join("")}${last}</${name}>`),
  }));
  return fc
    .tuple(element, fc.constantFrom("", ` ${XHTML}`))
    .map(([root, namespace]) => root.replace(/^<\w+/, `$&${namespace}`));
};

test("however a document is spaced, the check accepts the layout, and a second run changes nothing", () => {
  const documents = fc.oneof(
    untidyDocument(["", "", " "]),
    untidyDocument(["", " ", "\n", "\n  ", "\n    ", " \n\n\n\t"]),
  );
  fc.assert(
    fc.property(documents, OPTIONS, (text, style) => {
      const once = formatted(text, style);
      expect(formatted(once, style)).toBe(once);
    }),
    { numRuns: 1500 },
  );
});

/** A tidy node as its lines, each with its level and, on the later lines of a tag or comment, what follows the indentation. */
const { tidyNode } = fc.letrec((tie) => ({
  tidyNode: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(
      [[0, "<leaf/>"]],
      [[0, "<name>a text</name>"]],
      [[0, "<p><b>un</b><i>done</i></p>"]],
      [[0, "<!-- a note -->"]],
      [
        [0, "<!-- a long"],
        [0, "     note -->"],
      ],
      [
        [0, '<item a="1"'],
        [0, '      b="2"/>'],
      ],
      [
        [0, "<item"],
        [1, 'a="1"'],
        [1, 'b="2"/>'],
      ],
      [
        [0, "<empty>"],
        [0, "</empty>"],
      ],
    ),
    fc.array(tie("tidyNode"), { minLength: 1, maxLength: 4 }).map((children) => inElement("group", children)),
  ),
}));

function inElement(name, children, step = 1) {
  return [[0, `<${name}>`], ...children.flat().map(([level, text]) => [level + step, text]), [0, `</${name}>`]];
}

test("a tidy document with a few lines' indentation spoiled comes back as it was", () => {
  const spoils = fc.array(fc.tuple(fc.nat(), fc.stringMatching(/^( {0,9}|\t{1,2})$/)), { minLength: 1, maxLength: 3 });
  const unit = fc.constantFrom(" ", "  ", "   ", "    ", "\t");
  const children = fc.array(tidyNode, { minLength: 10, maxLength: 14 });
  fc.assert(
    fc.property(
      children,
      unit,
      fc.boolean(),
      fc.constantFrom("\n", "\r\n"),
      spoils,
      (nodes, step, isFlush, lineEnd, spoiled) => {
        const rows = inElement("root", [inElement("all", nodes), ...nodes], isFlush ? 0 : 1);
        const tidy = rows.map(([level, text]) => step.repeat(level) + text);
        // An end tag at the margin after nothing but a line end may be a value, and is left alone.
        const markup = [...rows.keys()].filter((i) => /^<(?!\/empty)/.test(rows[i][1]));
        const untidy = [...tidy];
        for (const [choice, indentation] of spoiled) {
          const line = markup[choice % markup.length];
          untidy[line] = indentation + rows[line][1];
        }
        expect(formatted(untidy.join(lineEnd) + lineEnd)).toBe(tidy.join(lineEnd) + lineEnd);
      },
    ),
    { numRuns: 300 },
  );
});

test("--check fails exactly where formatting would change something", async () => {
  await fc.assert(
    fc.asyncProperty(untidyDocument(["", " ", "\n", "\n  ", "\r\n\t"]), fc.boolean(), async (untidy, tidies) => {
      const text = tidies ? formatted(untidy) : untidy;
      const { exitCode } = await runInProcess(["format", "--check", "--no-config"], text);
      expect(exitCode).toBe(formatted(text) === text ? 0 : 1);
    }),
    { numRuns: 300 },
  );
});

test("a second run changes nothing, however a tag's lines are indented", () => {
  const indentation = fc.constantFrom(
    "",
    " ",
    "  ",
    "    ",
    "      ",
    "       ",
    "\t",
    "\t\t",
    "\t ",
    "\t\t\t",
    "  \t  ",
  );
  const tag = fc
    .tuple(indentation, fc.boolean(), fc.array(indentation, { minLength: 1, maxLength: 8 }), fc.option(indentation))
    .map(([own, hasFirst, lines, end]) => {
      const attributes = lines.map((line, i) => `\n${line}a${i}="1"`).join("");
      return `\n${own}<e${hasFirst ? ' z="0"' : ""}${attributes}${end === null ? "" : `\n${end}`}/>`;
    });
  const document = fc
    .tuple(fc.constantFrom("  ", "    ", "\t"), fc.array(tag, { minLength: 1, maxLength: 3 }))
    .map(([unit, tags]) => `<r>\n${unit}<s/>\n${unit}<s>${tags.join("")}\n${unit}</s>\n</r>\n`);
  fc.assert(
    fc.property(document, OPTIONS, (text, style) => {
      const once = formatted(text, style);
      expect(formatted(once, style)).toBe(once);
    }),
    { numRuns: 1000 },
  );
});
