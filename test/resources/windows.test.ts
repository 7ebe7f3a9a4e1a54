import { expect, test } from "vitest";
import { AccessRules, isForeignShare } from "../../src/resources/access-rules.ts";
import { whenReleased } from "../../src/resources/output-file.ts";
import { NO_SOURCE, TRUSTED } from "../../src/resources/source.ts";
import { resolveSystemId, uriToPath } from "../../src/resources/uri.ts";

/** Only text is compared here: nothing is opened. */
function check(reference, { document = "C:\\work\\a.xml", authority = { trusted: false, document }, ...options } = {}) {
  const path = uriToPath(resolveSystemId(reference, "file:///C:/work/a.xml"), "win32");
  new AccessRules(options).checkShare(path, authority, { source: NO_SOURCE, start: 0, end: 0 }, "win32");
}

test.each([
  "file://host/share/a.dtd",
  "file:////host/share/a.dtd",
  "file://localhost//host/share/a.dtd",
  "file:///%5Chost/share/a.dtd",
  "//host/share/a.dtd",
  "\\\\host\\share\\a.dtd",
  "file://host@SSL/share/a.dtd",
  "file:////%3F/UNC/host/share/a.dtd",
  "file:///%3F%3F/UNC/host/share/a.dtd",
  "file://./pipe/a.dtd",
])("a document's reference to %s is refused", (reference) => {
  expect(() => check(reference)).toThrow("network share");
});

test("a share that the user chose is not", () => {
  const reference = "file://host/share/dtd/a.dtd";
  for (const options of [
    { document: "\\\\HOST\\share\\a.xml" },
    { allowRead: ["\\\\host\\share\\dtd"] },
    { authority: TRUSTED },
  ])
    expect(() => check(reference, options)).not.toThrow();
  expect(() => check("file:///D:/a.dtd")).not.toThrow();
  expect(() => check(reference, { document: "\\\\host\\other\\a.xml" })).toThrow("network share");
});

test("a rename is tried again while the file is held, for a bounded time", () => {
  const attempt = (code, failures, platform) => {
    let tries = 0;
    const rename = () => {
      if (++tries <= failures) throw Object.assign(new Error(code), { code });
      return "renamed";
    };
    try {
      return `${whenReleased(rename, platform, () => {})} ${tries}`;
    } catch (error) {
      return `${error.code} ${tries}`;
    }
  };
  expect([
    attempt("EPERM", 3, "win32"),
    attempt("EBUSY", 99, "win32"),
    attempt("ENOENT", 1, "win32"),
    attempt("EPERM", 1, "posix"),
  ]).toEqual(["renamed 4", "EBUSY 9", "ENOENT 1", "EPERM 1"]);
});

test.each([
  ["\\\\host\\share\\out\\a.html", "C:\\out", true],
  ["\\\\host\\share\\out\\a.html", "\\\\HOST\\share\\out", false],
  ["\\\\?\\UNC\\host\\share\\a.html", "\\\\host\\share", true],
  ["C:\\out\\a.html", "C:\\out", false],
])("a result document at %s, with the output folder %s, is on a foreign share: %s", (path, folder, expected) => {
  expect(isForeignShare(path, [folder], "win32")).toBe(expected);
});
