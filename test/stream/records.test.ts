import fc from "fast-check";
import { expect, test } from "vitest";
import { evaluateEach, evaluateXPath } from "../../src/index.ts";

const { element } = fc.letrec((tie) => ({
  element: fc
    .tuple(
      fc.constantFrom("a", "b"),
      fc.nat(2),
      fc.array(fc.oneof({ maxDepth: 3 }, fc.constant("é"), tie("element")), { maxLength: 3 }),
    )
    .map(([name, k, content]) => `<${name} k="${k}">${content.join("")}</${name}>`),
}));
const pattern = fc.constantFrom("a", "*", "/a/b", "a//b", "b[@k = 1] | a/a", "a[@k > 0]/b", "b[../@k = @k]");

async function* inPieces(bytes, size) {
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}

test("records give what the same path gives on the whole tree", async () => {
  const expression = "string-join((position(), ancestor::*/@k, serialize(.)), ' ')";
  await fc.assert(
    fc.asyncProperty(element, pattern, fc.integer({ min: 1, max: 50 }), async (content, pattern, size) => {
      const values = [];
      for await (const items of evaluateEach(pattern, expression, inPieces(Buffer.from(content), size)))
        values.push(...items);
      expect(values).toEqual(evaluateXPath(`(//(${pattern})) ! ${expression}`, { content }, { version: "3.1" }));
    }),
  );
});

test("leaving out the children that an expression cannot reach changes nothing", async () => {
  const expressions = fc.constantFrom(
    "a",
    "b[@k = 1]/a",
    "(@k, count(b//a))",
    "a[2] ! serialize(.)",
    "b/following-sibling::*",
  );
  await fc.assert(
    fc.asyncProperty(element, pattern, expressions, async (content, pattern, selection) => {
      const expression = `string-join(${selection}, '|')`;
      const values = [];
      for await (const items of evaluateEach(pattern, expression, { content })) values.push(...items);
      expect(values).toEqual(evaluateXPath(`(//(${pattern})) ! ${expression}`, { content }, { version: "3.1" }));
    }),
  );
});

test("the parser waits for the program, and a fault comes after the records before it", async () => {
  const content = `<r>${"<b>text</b>".repeat(50_000)}</wrong>`;
  let evaluated = 0;
  let taken = 0;
  const options = { prefixes: { my: "urn:my" }, functions: { "urn:my": { count: () => ++evaluated } } };
  const takeAll = async () => {
    for await (const _ of evaluateEach("b", "my:count()", { content }, options))
      if (++taken === 1) expect(evaluated).toBeLessThan(50_000);
  };
  await expect(takeAll()).rejects.toMatchObject({ name: "XmlError" });
  expect(taken).toBe(50_000);
});
