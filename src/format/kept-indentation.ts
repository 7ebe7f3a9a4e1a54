/** Lines that are off their level on purpose, in a document that is otherwise indented. */
import { Byte } from "../parser/bytes.ts";
import type { ContentKinds } from "./content-kinds.ts";
import { indentationAt } from "./gaps.ts";
import type { Outline } from "./outline.ts";

/** An editor comments lines out by putting `<!--` before their indentation. */
const COMMENTED_OUT_LINE = /^<!--(\t| {2}| +<)/;

/** Whether a node at column 0 belongs there: lines commented out, a block comment, or a listing whose lines start there. */
export function belongsAtMargin(outline: Outline, kinds: ContentKinds, node: number): boolean {
  const { bytes } = outline;
  if (outline.isComment(node)) {
    const comment = bytes.toString("latin1", outline.start(node), outline.end(node));
    return COMMENTED_OUT_LINE.test(comment) || comment.endsWith("\n-->");
  }
  if (!outline.isElement(node)) return false;
  const content = bytes.subarray(outline.contentStart(node), outline.contentEnd(node));
  const startsWithCdata = content.toString("latin1", 0, "<![CDATA[".length) === "<![CDATA[";
  return (startsWithCdata || kinds.of(outline.name(node)).holds === "verbatim") && content.includes(Byte.LineFeed);
}

/** Fewer lines than this may agree by chance. */
const FEWEST_AFTER_COMMENTS = 4;

/**
 * Some tools, Transifex among them, give each child of the root that follows a comment an indentation of its own, and
 * would undo a correction at their next run. Returns those children, if they all agree on one that is not the `usual`.
 */
export function alikeAfterComments(outline: Outline, usual: string): Set<number> | undefined {
  const { bytes, root } = outline;
  if (outline.comments.length < FEWEST_AFTER_COMMENTS || !outline.hasChildren(root)) return undefined;
  const nodes = new Set<number>();
  let shared: string | undefined;
  for (let child = root + 1; outline.after(child) < outline.after(root); child = outline.after(child)) {
    if (!outline.isComment(child)) continue;
    const next = child + 1;
    const found = indentationAt(bytes, outline.start(next));
    shared ??= found;
    if (found === undefined || found === "" || found === usual || found !== shared) return undefined;
    nodes.add(next);
  }
  return nodes.size >= FEWEST_AFTER_COMMENTS ? nodes : undefined;
}
