import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parse } from "../../src/parser/parser.ts";
import { ByteBuilder } from "../../src/text/byte-builder.ts";
import { findEncoding } from "../../src/text/encodings.ts";
import { decodeUtf8 } from "../../src/text/utf8.ts";
import { places, source, validateText, workspaceWith } from "../support/engine.ts";
import { parseInPieces, recordEvents } from "../support/events.ts";

const environment = workspaceWith().context(() => {});
const declared = (name) => `<?xml version="1.0" encoding="${name}"?>`;

function textIn(bytes) {
  const whole = recordEvents((handler) => parse(source(bytes), handler, environment));
  expect(recordEvents((handler) => parseInPieces(bytes, 1, handler, environment))).toEqual(whole);
  return whole[2].replace(/^text "(.*)" @.*/, "$1");
}

test.each([
  ["ISO-8859-1", "80e9", "\u0080é"],
  ["windows-1252", "80e9", "€é"],
  ["ISO-8859-2", "b1", "ą"],
  ["ISO-8859-9", "80f0", "\u0080ğ"],
  ["ISO-8859-15", "a4", "€"],
  ["ISO-8859-16", "aa", "Ș"],
  ["windows-1251", "c0", "А"],
  ["KOI8-R", "c1", "а"],
  ["KOI8-U", "a4", "є"],
  ["Shift_JIS", "93fa967b", "日本"],
  ["EUC-JP", "c6fccbdc", "日本"],
  ["ISO-2022-JP", "1b2442467c4b5c1b2842", "日本"],
  ["GB18030", "d6d09439fc368431a437", "中😀\ufffd"],
  ["Big5", "a4a4", "中"],
  ["EUC-KR", "c7d1", "한"],
])("%s is read and written", (name, hex, text) => {
  const bytes = Buffer.from(hex, "hex");
  expect(textIn(Buffer.concat([Buffer.from(`${declared(name)}<a>`), bytes, Buffer.from("</a>")]))).toBe(text);
  expect(findEncoding(name).encode(text)).toEqual(bytes);
});

describe.each(["UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"])("%s", (name) => {
  test.each(
    ["", "\ufeff"].flatMap((mark) =>
      ["", declared(name), declared(name.slice(0, 6))].map((declaration) => mark + declaration),
    ),
  )("after %j", (start) => {
    expect(textIn(findEncoding(name).encode(`${start}<a>é😀\ufffd</a>`))).toBe("é😀\ufffd");
  });
});

test.each([
  [Buffer.from("<a>\ncafé</a>", "latin1"), "encoding/undeclared 2:4", "0xE9"],
  [Buffer.from("<café/>", "latin1"), "encoding/undeclared 1:5", "declare its encoding"],
  [Buffer.from(`${declared("UTF-8")}\n<a b="é"/>`, "latin1"), "encoding/invalid-bytes 2:7", "UTF-8"],
  [Buffer.from(`${declared("US-ASCII")}\n<a>é</a>`), "encoding/invalid-bytes 2:4", "US-ASCII"],
  [Buffer.from(`${declared("Shift_JIS")}\n<a>\x81 </a>`, "latin1"), "encoding/invalid-bytes 2:4", "Shift_JIS"],
  [Buffer.from("\ufeff<a>\ud800</a>", "utf16le"), "encoding/invalid-bytes 1:4", "UTF-16LE"],
  [Buffer.from(`\ufeff${declared("ISO-8859-1")}<a/>`), "encoding/contradiction 1:31", "UTF-8 byte-order mark"],
  [Buffer.from(`\ufeff${declared("UTF-8")}<a/>`, "utf16le"), "encoding/contradiction 1:31", 'encoding="UTF-16"'],
  [Buffer.from(`${declared("UTF-16")}<a/>`), "encoding/contradiction 1:31", 'encoding="UTF-8"'],
  [Buffer.from(`${declared("base64")}<a/>`), "encoding/unsupported 1:31", "convert"],
])("bad bytes %#", (bytes, place, words) => {
  const outcome = validateText(bytes, "well-formed");
  expect(places(outcome)).toEqual([place]);
  expect(`${outcome.diagnostics[0].message} ${outcome.diagnostics[0].help}`).toContain(words);
});

test("a string is text already, whatever it declares", () => {
  expect(validateText(`${declared("UTF-16")}<é/>`).diagnostics).toEqual([]);
});

test("the short paths for UTF-8 agree with Node", () => {
  fc.assert(
    fc.property(fc.string({ unit: "binary", maxLength: 60 }), (text) => {
      const builder = new ByteBuilder(1);
      builder.string(text);
      expect(builder.view()).toEqual(Buffer.from(text));
      expect(decodeUtf8(builder.bytes, 0, builder.length)).toBe(text);
    }),
  );
});
