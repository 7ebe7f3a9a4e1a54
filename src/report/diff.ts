import * as diff from "diff"; // deferred
import { detectFormat, type TextFormat } from "../text/detect-encoding.ts";
import type { Palette } from "./palette.ts";

/** The search for the shortest diff is quadratic in its length; a longer one is given as a single hunk. */
const LONGEST_SEARCH = 2000;

/** One character for each byte, so that the patch applies to the file; wide encodings are shown in UTF-8 instead. */
function asLines(bytes: Buffer): string {
  const { encoding } = detectFormat(bytes.subarray(0, 4), true, { plainText: true }) as TextFormat;
  return (encoding.unit === 1 ? bytes : Buffer.from(encoding.createDecoder()(bytes))).toString("latin1");
}

function wholeHunk(before: string, after: string): diff.StructuredPatchHunk {
  const side = (text: string, sign: string): string[] =>
    text
      .replace(/\n$/, "")
      .split("\n")
      .map((line) => sign + line);
  const ending = (text: string): string[] => (text.endsWith("\n") ? [] : ["\\ No newline at end of file"]);
  const [removed, added] = [side(before, "-"), side(after, "+")];
  return {
    oldStart: 1,
    oldLines: removed.length,
    newStart: 1,
    newLines: added.length,
    lines: removed.concat(ending(before), added, ending(after)),
  };
}

function paintLine(line: string, paint: Palette): string {
  if (line.startsWith("-")) return paint.error(line);
  return line.startsWith("+") ? paint.success(line) : line;
}

/** A file's name as git writes it in a patch: quoted if it has special characters, and ended by a tab if it has a space. */
function labelOf(name: string): string {
  if (/[\0-\x1f"\\]/.test(name)) return JSON.stringify(name);
  return name.includes(" ") ? `${name}\t` : name;
}

/** A unified diff that `patch -p0` applies. */
export function unifiedDiff(name: string, before: Buffer, after: Buffer, paint: Palette): Buffer {
  const [old, updated] = [asLines(before), asLines(after)];
  const patch = diff.structuredPatch(name, name, old, updated, "", "", { context: 3, maxEditLength: LONGEST_SEARCH });
  const body = (patch?.hunks ?? [wholeHunk(old, updated)]).flatMap(
    ({ oldStart, oldLines, newStart, newLines, lines }) => [
      paint.frame(`@@ -${oldStart},${oldLines} +${newStart},${newLines} @@`),
      lines.map((line) => paintLine(line, paint)).join("\n"),
    ],
  );
  const label = labelOf(name);
  return Buffer.concat([Buffer.from(`--- ${label}\n+++ ${label}\n`), Buffer.from(`${body.join("\n")}\n`, "latin1")]);
}
