import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Regex } from "../../src/datatypes/regex/regex.ts";
import { DEFAULT_LIMITS } from "../../src/resources/limits.ts";

const regex = (pattern: string) => new Regex(pattern, DEFAULT_LIMITS);

describe("regular expressions", () => {
  test.each([
    ["ab{2}c", "abbc", "abc"],
    ["^a$", "^a$", "a"],
    ["[a-z-[aeiou]]+", "rhythm", "rhyme"],
    ["[^a-z-[0-9]]", "A", "5"],
    ["[+-]?[-a]", "--", "+b"],
    ["\\i\\c*", "é-1", "1a"],
    ["\\p{Lu}\\P{Lu}", "Éa", "ÉA"],
    ["\\p{IsGreek}\\p{IsBasicLatin}", "λa", "aλ"],
    ["\\d", "٣", "x"],
    ["\\w", "ß", "_"],
    [".", "😀", "\n"],
    ["a|", "", "b"],
    ["(a?){3}", "a", "aaaa"],
  ])("%s", (pattern, good, bad) => {
    expect([good, bad].map((text) => regex(pattern).matches(text))).toEqual([true, false]);
  });

  test.each([
    "(a",
    "a)",
    "[a",
    "[]",
    "[b-a]",
    "[a-c-e]",
    "a**",
    "a{2,1}",
    "a{,1}",
    "\\b",
    "\\p{IsNowhere}",
    "(?:a)",
    "a*?",
  ])("%s is refused", (pattern) =>
    expect(() => regex(pattern)).toThrow(expect.objectContaining({ index: expect.any(Number) })),
  );

  test("agrees with JavaScript on the syntax that they share", () => {
    const quantifier = fc.constantFrom("", "", "?", "*", "+", "{2}", "{0,2}", "{2,3}", "{2,}", "{0}");
    const { pattern } = fc.letrec((tie) => ({
      atom: fc.oneof(
        { maxDepth: 2 },
        fc.constantFrom("a", "b", "[ab]"),
        tie("pattern").map((inner) => `(${inner})`),
      ),
      branch: fc.array(fc.tuple(tie("atom"), quantifier), { maxLength: 3 }).map((pieces) => pieces.flat().join("")),
      pattern: fc.array(tie("branch"), { minLength: 1, maxLength: 2 }).map((branches) => branches.join("|")),
    }));
    const texts = fc.array(fc.string({ unit: fc.constantFrom("a", "b"), maxLength: 7 }), { minLength: 8 });
    fc.assert(
      fc.property(pattern, texts, (source, samples) => {
        const [ours, theirs] = [regex(source), new RegExp(`^(?:${source})$`)];
        for (const text of samples) {
          expect(ours.matches(text)).toBe(theirs.test(text));
          expect(ours.matchesAscii(Buffer.from(text), 0, text.length)).toBe(theirs.test(text));
        }
      }),
      { numRuns: 500 },
    );
  });

  test("bytes are matched alike where a pattern has more states than its table has rows", () => {
    const counted = regex("a{300,400}b");
    const texts = [299, 300, 400, 401].map((count) => Buffer.from(`-${"a".repeat(count)}b-`));
    expect(texts.map((bytes) => counted.matchesAscii(bytes, 1, bytes.length - 1))).toEqual([false, true, true, false]);
    const accented = Buffer.from(`${"a".repeat(300)}é`);
    expect(regex(".{302}").matchesAscii(accented, 0, accented.length)).toBe(false);
  });

  test("patterns that make a backtracking matcher explode are harmless", () => {
    for (const pattern of ["(a*)*b", "(a|aa)+b", "(a{1,999}){1,999}b", "(a{1,2}){20000}b", "((a{1,99}){1,99}){1,99}b"])
      expect(regex(pattern).matches("a".repeat(20_000))).toBe(false);
    expect(regex("(a{1,2}){20000}").matches("a".repeat(30_000))).toBe(true);
  });

  test("deep nesting names its limit", () => {
    expect(() => regex("(".repeat(100_000))).toThrow(/syntax-depth/);
    expect(() => regex("[a-".repeat(100_000))).toThrow(/syntax-depth/);
  });
});
