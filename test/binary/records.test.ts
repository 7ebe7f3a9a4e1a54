import fc from "fast-check";
import { expect, test } from "vitest";
import { decodeBinary, encodeBinary, validate, XmlError } from "../../src/index.ts";
import { typedText, xmlDocument } from "../support/arbitraries.ts";
import { runInProcess } from "../support/run.ts";

const bytes = (hex) => Buffer.from(hex.replaceAll(" ", ""), "hex");
const encode = (content, options = {}) => Buffer.from(encodeBinary({ content }, options));

test.each([
  ["91 cd cc 8c 3f", "1.1"],
  ["91 80 96 18 4b", "1E+07"],
  ["93 55 55 55 55 55 55 d5 3f", "0.33333333333333331"],
  ["93 f1 68 e3 88 b5 f8 e4 3e", "1E-05"],
  ["93 00 00 00 00 00 00 00 80", "-0"],
  ["95 00 00 02 80 00 00 00 00 96 00 00 00 00 00 00 00", "-1.50"],
  ["97 01 80 b5 f7 f5 7f 9f 48", "1970-01-01T00:00:00.0000001Z"],
  ["97 00 98 3b 9e f7 ff ff bf", "0001-01-01T00:00:00+01:00"],
  ["af 00 00 00 00 00 00 00 80", "-P10675199DT2H48M5.4775808S"],
  ["b3 ff ff ff ff ff ff ff ff", "18446744073709551615"],
  ["a4 88 07 a8 9e 01 ff bc 12 02 a6 01", "7  /w== s:Envelope"],
  ["b7 06 ff fe 3d d8 00 de", "\ufeff😀"],
])("%s decodes to %s", (hex, text) => {
  expect(decodeBinary(bytes(`40 01 76 ${hex}`))).toBe(`<v>${text}</v>`);
});

test.each([
  ["1", "83"],
  ["true", "87"],
  ["-128", "89"],
  ["128", "8b"],
  ["40000", "8d"],
  ["2147483647", "8d"],
  ["1E+20", "91"],
  ["4000000001", "8f"],
  ["18446744073709551615", "b3"],
  ["1.25", "91"],
  ["3.14159265", "93"],
  ["1234567890.1234567890", "95"],
  ["2024-02-29T12:00:00Z", "97"],
  ["P400DT1H30M", "af"],
  ["03020100-0504-0706-0809-0a0b0c0d0e0f", "b1"],
  ["urn:uuid:03020100-0504-0706-0809-0a0b0c0d0e0f", "ad"],
  ["AQID", "9f"],
  ["漢字", "b7"],
  ["Envelope", "ab"],
  ["s:Header", "bd"],
  ["3.4475309529", "99"],
  // Later versions of .NET would print the smallest record for each of the next four differently.
  ["1E+07", "99"],
  ["8.1088424E+15", "99"],
  ["9.524161E+09", "99"],
  ["0.0009976299", "93"],
  ["1E+09", "91"],
  ["8.1088424E+17", "93"],
  ["007", "99"],
  ["1.0", "99"],
  ["+1", "99"],
  ["03020100-0504-0706-0809-0A0B0C0D0E0F", "99"],
])("%s takes the record %s", (text, type) => {
  expect(encode(`<v>${text}</v>`, { dictionary: "soap" }).toString("hex", 3, 4)).toBe(type);
});

test("every text comes back exactly, in no more room than as characters", () => {
  fc.assert(
    fc.property(typedText, (text) => {
      const document = `<v a="${text}">${text}</v>`;
      const encoded = encode(document, { dictionary: "soap" });
      expect(decodeBinary(encoded)).toBe(document);
      expect(encoded.length).toBeLessThanOrEqual(6 + 2 * (2 + Buffer.byteLength(text)));
    }),
    { numRuns: 3000 },
  );
});

test("a plain decimal becomes a float exactly when the float is written the same", () => {
  const decimal = fc.stringMatching(/^-?[1-9][0-9]{0,5}\.[0-9]{1,4}$/).filter((text) => text.length > 3);
  fc.assert(
    fc.property(decimal, (text) => {
      const float = bytes("40 01 76 91 00 00 00 00");
      float.writeFloatLE(Number(text), 4);
      const fits = decodeBinary(float) === `<v>${text}</v>` && text.replace(/\D/g, "").length <= 7;
      expect(encode(`<v>${text}</v>`).equals(float)).toBe(fits);
    }),
    { numRuns: 3000 },
  );
});

test("a text takes the same record however it is cut into pieces", () => {
  fc.assert(
    fc.property(typedText, fc.nat(), (text, cut) => {
      const characters = [...text];
      characters.splice(cut % (characters.length + 1), 0, "<![CDATA[]]>");
      expect(encode(`<v>${characters.join("")}</v>`)).toEqual(encode(`<v>${text}</v>`));
    }),
  );
});

test("decoding after encoding keeps every name, value, comment and white space", async () => {
  const canonical = async (text) => (await runInProcess(["normalize-dom", "--canonical"], text)).stdout;
  await fc.assert(
    fc.asyncProperty(xmlDocument, fc.constantFrom("none", "soap", ["a", "urn:p", "x"]), async (text, dictionary) => {
      const decoded = decodeBinary(encode(text, { dictionary, lossy: true }), { dictionary });
      expect(await canonical(decoded)).toBe(await canonical(text.replace(/<\?go( now)?\?>/g, "")));
    }),
  );
});

test.each(["é漢😀x", "漢😀字", "QUJD"])("a long run of %s", (unit) => {
  const document = `<v a="${unit.repeat(40_000)}">${unit.repeat(400_000)}</v>`;
  expect(decodeBinary(encode(document)) === document).toBe(true);
});

test("damaged input gives a located error or well-formed output", () => {
  const edit = fc.tuple(fc.nat(), fc.nat(255));
  fc.assert(
    fc.property(xmlDocument, fc.array(edit, { maxLength: 2 }), fc.option(fc.nat()), (text, edits, cut) => {
      const encoded = encode(text, { dictionary: "soap", lossy: true });
      for (const [at, byte] of edits) encoded[at % encoded.length] = byte;
      try {
        const decoded = decodeBinary(encoded.subarray(0, cut === null ? undefined : cut % encoded.length));
        expect(validate({ content: `<all>${decoded}</all>` }, { against: "well-formed" }).valid).toBe(true);
      } catch (error) {
        if (!(error instanceof XmlError)) throw error;
        const [{ offset, code }] = error.diagnostics;
        expect(offset !== undefined || code === "binary/not-binary").toBe(true);
      }
    }),
    { numRuns: 1500 },
  );
});

test.each([
  ["40 01 76 7f", "binary/malformed", 3],
  ["40 01 76", "binary/truncated", 3],
  ["40 01 76 9d ff ff ff 7f", "binary/truncated", 4],
  ["40 01 76 9d ff ff ff ff", "binary/malformed", 4],
  ["40 01 76 99 02 c3 28", "binary/malformed", 5],
  ["40 01 76 b7 02 00 d8", "binary/malformed", 5],
  ["40 01 76 b5 02", "binary/malformed", 4],
  ["40 01 76 ab ce 07", "binary/unknown-id", 4],
  ["40 01 31 01", "binary/malformed", 0],
  ["5e 01 76 01", "namespace/undeclared-prefix", 0],
  ["40 01 76 04 01 61 80 04 01 62 80 04 01 61 80 01", "xml/duplicate-attribute", 11],
  ["40 01 76 99 01 00", "xml/illegal-character", 3],
  ["02 02 2d 2d", "xml/hyphens-in-comment", 0],
  ["40 01 76 01 82", "xml/content-outside-root", 4],
])("%s is %s", (hex, code, offset) => {
  expect(() => decodeBinary(bytes(hex))).toThrow(
    expect.objectContaining({ diagnostics: [expect.objectContaining({ code, offset })] }),
  );
});

test("an array bomb meets the expansion limit", () => {
  const bomb = Buffer.concat([
    bytes("03 40 e8 07"),
    Buffer.alloc(1000, "a"),
    bytes("01 b5 80 80 04"),
    Buffer.alloc(65_536),
  ]);
  expect(() => decodeBinary(bomb)).toThrow("expansion-ratio");
});
