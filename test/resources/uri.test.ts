import fc from "fast-check";
import { expect, test } from "vitest";
import { pathToUri, relativeUri, resolveSystemId, resolveUri, uriToPath } from "../../src/resources/uri.ts";

test.each([
  ["/a b/c#1%20é?.xml", "posix", "file:///a%20b/c%231%2520%C3%A9%3F.xml"],
  ["C:\\My Files\\a#b.xml", "win32", "file:///C:/My%20Files/a%23b.xml"],
  ["\\\\server\\share\\a.xml", "win32", "file://server/share/a.xml"],
])("%s", (path, platform, uri) => {
  expect(pathToUri(path, platform)).toBe(uri);
  expect(uriToPath(uri, platform)).toBe(path);
});

test("other spellings of a file URI", () => {
  expect(
    ["file:/a", "file://localhost/a", "FILE:///100%", "file://host/a", "http://h/a"].map((uri) =>
      uriToPath(uri, "posix"),
    ),
  ).toEqual(["/a", "/a", "/100%", undefined, undefined]);
  expect(uriToPath("file:///c|/a", "win32")).toBe("c:\\a");
});

test("system identifiers as people write them", () => {
  expect(resolveSystemId("..\\dtd\\my é.dtd", "file:///x/y/doc.xml")).toBe("file:///x/dtd/my%20%C3%A9.dtd");
  expect(resolveSystemId("file:sub/a.dtd", "file:///x/doc.xml")).toBe("file:///x/sub/a.dtd");
  expect(resolveSystemId("D:\\dtd\\a.dtd", "file:///x/doc.xml")).toBe("file:///D:/dtd/a.dtd");
});

test("references resolve as URL resolves them, and relativeUri undoes it", () => {
  const path = fc
    .array(fc.constantFrom("a", "b", "..", ".", "c.xml"), { minLength: 1, maxLength: 5 })
    .map((steps) => steps.join("/"));
  const reference = fc
    .tuple(fc.constantFrom("", "/", "//other/"), path, fc.constantFrom("", "/", "?q", "#f"))
    .map((parts) => parts.join(""));
  fc.assert(
    fc.property(reference, fc.constantFrom("http://h/a/b/c", "http://h/", "http://h/a/?x"), (written, base) => {
      const resolved = resolveUri(written, base);
      expect(resolved).toBe(new URL(written, base).href);
      expect(resolveUri(relativeUri(resolved, base), base)).toBe(resolved);
    }),
  );
});
