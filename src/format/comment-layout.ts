/** How a comment that starts a line moves. Only the indentation of its lines ever changes. */
import type { Indentation } from "./indentation.ts";

/** A comment whose first line moves from the indentation `found` to that of its level. */
export function moveComment(
  comment: string,
  found: string,
  level: number,
  own: Indentation,
  wanted: Indentation,
): string {
  const [first, ...rest] = comment.split("\n");
  const wasInPlace = found === own.at(level);
  const isBlock = rest.at(-1) === `${found}-->`;
  // Otherwise only the first line was out of place, or the others do not depend on it.
  const movesWhole = (wasInPlace || isBlock) && rest.every((line) => line.startsWith(found) || /^[ \t]*$/.test(line));
  if (!movesWhole) return comment;
  const moved = rest.map((line) => (/^[ \t]*$/.test(line) ? line : wanted.at(level) + line.slice(found.length)));
  return [first, ...moved].join("\n");
}
