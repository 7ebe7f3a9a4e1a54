import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { deflateRawSync, gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import * as browser from "../../src/platform/browser.ts";
import * as node from "../../src/platform/node.ts";

const check = (...parts) => fc.assert(fc.property(...parts), { seed: 21, numRuns: 150 });
const plain = (value) => (value instanceof Uint8Array ? [...value] : value);

/** `action` gives the same on both platforms. */
function expectSame(action) {
  expect([action(browser)].flat().map(plain)).toEqual([action(node)].flat().map(plain));
}

test("the browser has every export of the platform, and every method of Buffer that the library uses", () => {
  expect(Object.keys(browser).sort()).toEqual(Object.keys(node).sort());
  const source = readdirSync("src", { recursive: true })
    .filter((name) => name.endsWith(".ts") && !/^(platform|git|fetch|report|file-search)/.test(name))
    .map((name) => readFileSync(`src/${name}`, "utf8"))
    .join("");
  const missing = [
    ...Object.keys(Buffer).filter((name) => !(name in browser.Buffer) && source.includes(`Buffer.${name}`)),
    ...Object.keys(Buffer.prototype).filter(
      (name) => !(name in browser.Buffer.prototype) && source.includes(`.${name}(`),
    ),
  ];
  // `inspect` is also a method of the files of a run.
  expect(missing).toEqual(["inspect"]);
});

const bytes = fc.array(fc.constantFrom(0, 10, 0x41, 0x42, 0xa9, 0xbf, 0xc3, 0xef, 0xbb, 0xff), { maxLength: 12 });
const offset = fc.nat(12);

test("Buffer encodes and decodes as Node's does", () => {
  const encodings = fc.constantFrom(undefined, "latin1", "hex", "base64", "utf16le");
  check(bytes, encodings, offset, offset, (all, encoding, start, end) =>
    expectSame(({ Buffer, isUtf8, isAscii }) => {
      const buffer = Buffer.from(all);
      const text = buffer.toString(encoding, start, end);
      const target = Buffer.alloc(40);
      const written = [target.write(text.slice(0, 8), start), target];
      return [text, Buffer.from(text, encoding), Buffer.byteLength(text), isUtf8(buffer), isAscii(buffer), ...written];
    }),
  );
});

test("Buffer copies, compares and searches as Node's does", () => {
  check(bytes, bytes, offset, offset, (first, second, at, end) =>
    expectSame(({ Buffer }) => {
      const [a, b] = [Buffer.from(first), Buffer.from(second)];
      const searches = ["A", "AB", "é", 10, Buffer.of(0xef, 0xbf)].flatMap((needle) => [
        a.indexOf(needle, at),
        a.lastIndexOf(needle),
        a.includes(needle),
      ]);
      const compared = [a.compare(b), a.equals(b), a.compare(b, 0, Math.min(end, b.length), Math.min(at, a.length))];
      return [...searches, ...compared, Buffer.concat([a, b], end), a.copy(b, at, Math.min(1, a.length), end), b];
    }),
  );
});

test("Buffer reads and writes numbers as Node's does", () => {
  const methods = Object.getOwnPropertyNames(browser.Buffer.prototype).filter((name) => /^read|^swap/.test(name));
  check(fc.uint8Array({ minLength: 12, maxLength: 12 }), fc.constantFrom(...methods), fc.nat(4), (all, read, at) =>
    expectSame(({ Buffer }) => {
      const value = Buffer.from(all)[read](at, 3);
      const write = read.replace("read", "write");
      const target = Buffer.alloc(12);
      const isWritten = write !== read && write in browser.Buffer.prototype && !Number.isNaN(value);
      return [value, isWritten && target[write](value, at), target];
    }),
  );
});

test("paths resolve from the root", () => {
  const path = fc.array(fc.constantFrom("a", "b", ".", "..", ""), { maxLength: 5 }).map((parts) => parts.join("/"));
  check(path, path, (a, b) => {
    const [from, to] = [posix.resolve("/", a), posix.resolve("/", a, b)];
    expect([browser.resolve(a), browser.resolve(from, b)]).toEqual([from, to]);
    expect([browser.relative(from, to), browser.dirname(to), browser.basename(to)]).toEqual([
      posix.relative(from, to),
      posix.dirname(to),
      posix.basename(to),
    ]);
  });
});

test("inflating is the same, with its bound and its faults", () => {
  const content = Buffer.alloc(200_000, "ab");
  for (const [format, packed] of Object.entries({ gzip: gzipSync(content), deflate: deflateRawSync(content) })) {
    for (const { inflate } of [browser, node]) {
      expect(content.equals(inflate(packed, format, content.length))).toBe(true);
      expect(inflate(packed, format, content.length - 1)).toBeUndefined();
      expect(() => inflate(packed.subarray(0, 30), format, content.length)).toThrow();
    }
  }
});

test.each([
  ["ISO-8859-2", "aŁż"],
  ["Shift_JIS", "a日本語"],
  ["EUC-KR", "a한국"],
])("%s is written and read as in Node", (name, text) =>
  expectSame(({ findCodec }) => {
    const encoded = findCodec(name).encode(text);
    return [encoded, findCodec(name).createDecoder()(encoded), findCodec("no-such-encoding")];
  }),
);

test("there are no files, and hashes tell contents apart", () => {
  expect([browser.existsSync("/"), browser.statSync("/", { throwIfNoEntry: false })]).toEqual([false, undefined]);
  expect(() => browser.openSync("a.xml")).toThrow("there are no files here");
  expect(new Set(["", "a", "b", "ab", "ba"].map(browser.contentHash)).size).toBe(5);
  expect(browser.readFromOwnOrigin("https://example.org/a.xml")).toBeUndefined();
});
