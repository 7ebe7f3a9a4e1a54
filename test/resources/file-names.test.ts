import { relative, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import fc from "fast-check";
import { expect, test } from "vitest";
import { decodeName, encodeName } from "../../src/resources/file-names.ts";
import { displayPath, isInside, pathToUri } from "../../src/resources/uri.ts";

test("any bytes come back from a name as they were", () => {
  const piece = fc.oneof(
    fc.uint8Array({ maxLength: 4 }),
    fc.string({ unit: "binary" }).map((text) => Buffer.from(text)),
  );
  fc.assert(
    fc.property(fc.array(piece), (pieces) => {
      const bytes = Buffer.concat(pieces);
      expect(encodeName(decodeName(bytes))).toEqual(bytes);
    }),
  );
});

test("paths that skip resolving give what resolving would", () => {
  const segments = fc.array(fc.constantFrom("", ".", "..", "a", ".b", "c..", process.cwd()), { maxLength: 5 });
  fc.assert(
    fc.property(segments, (parts) => {
      const path = parts.join("/");
      const absolute = resolve(path);
      expect(displayPath(path)).toBe(isInside(absolute, process.cwd()) ? relative(".", absolute) || "." : absolute);
      expect(decodeURI(pathToUri(path))).toBe(decodeURI(pathToFileURL(absolute).href));
    }),
  );
});
