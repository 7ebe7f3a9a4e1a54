import fc from "fast-check";
import { expect, test } from "vitest";
import { EndTag, StartTag, Text } from "../../src/parser/events.ts";
import { nameFor } from "../../src/parser/names.ts";
import { parse } from "../../src/parser/parser.ts";
import { XmlWriter } from "../../src/serialize/xml-writer.ts";
import { findEncoding } from "../../src/text/encodings.ts";
import { trickyText, xmlDocument } from "../support/arbitraries.ts";
import { source, workspaceWith } from "../support/engine.ts";
import { recordEvents } from "../support/events.ts";

const environment = workspaceWith().context(() => {});
const encoding = fc
  .constantFrom("UTF-8", "UTF-16", "UTF-32LE", "ISO-8859-1", "US-ASCII", "Shift_JIS", "ISO-2022-JP")
  .map(findEncoding);

function written(options, produce) {
  const pieces = [];
  produce(new XmlWriter((bytes) => pieces.push(Buffer.from(bytes)), options));
  return Buffer.concat(pieces);
}

/** A document's events without offsets and boundaries, and with adjacent text joined. */
function content(bytes) {
  const lines = recordEvents((handler) => parse(source(bytes), handler, environment)).filter(
    (line) => !/^\/?(entity|cdata)/.test(line),
  );
  return lines
    .map((line) => line.replace(/ @[\d-]+$/, ""))
    .join("\n")
    .replaceAll('"\ntext "', "");
}

test("any text and any value come back from any encoding and version", () => {
  fc.assert(
    fc.property(
      trickyText,
      trickyText,
      encoding,
      fc.constantFrom("1.0", "1.1"),
      fc.boolean(),
      fc.boolean(),
      (value, data, encoding, version, asCdata, asBytes) => {
        const text = version === "1.1" ? `\x01${data}\x7f` : `.${data}`;
        const bytes = written({ encoding }, (writer) => {
          const tag = Object.assign(new StartTag(), { name: nameFor("a") });
          const piece = (string) => (asBytes ? new Text().setString(string).encode() : new Text().setString(string));
          tag.attributes.add(nameFor("x")).value.setString(value);
          writer.startDocument({ version });
          writer.startElement(tag);
          if (asCdata) writer.startCdata();
          for (const character of text) writer.text(piece(character));
          if (asCdata) writer.endCdata();
          writer.endElement(Object.assign(new EndTag(), { name: tag.name }));
          writer.endDocument();
        });
        expect(content(bytes)).toBe(
          `document ${version}\n<a x=${JSON.stringify(value)}>\ntext ${JSON.stringify(text)}\n</a>\nend`,
        );
      },
    ),
    { numRuns: 400 },
  );
});

test("serializing and parsing is the identity", () => {
  fc.assert(
    fc.property(xmlDocument, fc.constantFrom("UTF-8", "UTF-16", "ISO-8859-1").map(findEncoding), (text, encoding) => {
      expect(content(written({ encoding }, (writer) => parse(source(text), writer, environment)))).toBe(content(text));
    }),
  );
});

test("what no reference can stand for is an error", () => {
  for (const text of ["<é/>", "<a><!--é--></a>", "<a><?p é?></a>"]) {
    expect(() =>
      written({ encoding: findEncoding("US-ASCII") }, (writer) => parse(source(text), writer, environment)),
    ).toThrow("U+00E9 cannot be written");
  }
});

test.each(["\u0001", "\ufffe"])("a comment whose bytes hold %j is refused", (character) => {
  const comment = new Text().setString(`a${character}`).encode();
  expect(() => written({}, (writer) => writer.comment(comment))).toThrow("cannot be written in a comment");
});

test("names of every length are written whole, also where the buffer grows", () => {
  const names = Array.from({ length: 300 }, (_, i) => "néme".repeat(80).slice(0, i + 1));
  const xml = `<r>${names.map((name) => `<${name} ${name}="1">t</${name}>`).join("")}</r>\n`;
  expect(written({}, (writer) => parse(source(xml), writer, environment)).toString()).toBe(xml);
});
