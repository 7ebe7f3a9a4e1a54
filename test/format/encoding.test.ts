import { expect, test } from "vitest";
import { evaluateXPath, format } from "../../src/index.ts";
import { findEncoding } from "../../src/text/encodings.ts";
import { formatted } from "./support.ts";

test.each([
  ["UTF-8", "\ufeff"],
  ["UTF-16LE", "\ufeff"],
  ["UTF-16BE", ""],
  ["Shift_JIS", ""],
])("keeps %s, the mark and the line ends", (name, mark) => {
  const { encode } = findEncoding(name);
  const start = `${mark}<?xml version="1.0" encoding="${name}"?>`;
  expect(Buffer.from(format(encode(`${start}<a><b>日\n本\r</b></a>\r\n`)))).toEqual(
    encode(`${start}\r\n<a>\r\n  <b>日\n本\r</b>\r\n</a>\r\n`),
  );
});

test("each line keeps its own line end, after blank lines have gone too", () => {
  expect(formatted("<a>\r\n\n\r\n\r\n<b>x\ny\r\n</b>\n</a>\r\n")).toBe("<a>\r\n\n  <b>x\ny\r\n</b>\n</a>\r\n");
});

test.each(["ISO-8859-1", "UTF-16", "UTF-16LE", "windows-1252", "UTF-8"])(
  "a string that declares %s is written in it",
  (name) => {
    const bytes = format({ content: `<?xml version="1.0" encoding="${name}"?>\n<a>é</a>\n` });
    expect(evaluateXPath("string(/)", bytes)).toBe("é");
  },
);

test.each([
  ["ISO-8859-1", "format/unencodable", 2],
  ["no-such", "encoding/unsupported", 1],
])("a string that cannot be written in %s is refused", (name, code, line) => {
  expect(() => format({ content: `<?xml version="1.0" encoding="${name}"?>\n<a><!--€--></a>` })).toThrow(
    expect.objectContaining({ diagnostics: [expect.objectContaining({ code, line })] }),
  );
});

test("what a string's encoding lacks is written as references, in text and attribute values", () => {
  const start = '<?xml version="1.0" encoding="ISO-8859-1"?>\r\n';
  expect(Buffer.from(format({ content: `${start}<a x="€">é😀</a>` })).toString("latin1")).toBe(
    `${start}<a x="&#x20AC;">é&#x1F600;</a>\r\n`,
  );
});
