/** The replacements that insert markup, on lines of its own where its neighbours have theirs. */
import { replaceContent } from "./changes.ts";
import type { Markup } from "./new-text.ts";
import type { Replacement } from "./splice.ts";
import type { WrittenDocument } from "./written-document.ts";

const USUAL_STEP = "  ";

function insertion(offset: number, text: string): Replacement {
  return { start: offset, end: offset, text };
}

export function insertBeside(
  document: WrittenDocument,
  node: number,
  markup: Markup,
  side: "before" | "after",
): Replacement {
  const { start, end } = document.range(node);
  const hasLines = markup.isBlock && document.isLaidOut(document.tree.parents[node]);
  const indentation = hasLines ? document.indentationOf(node) : undefined;
  const lineBreak = indentation === undefined ? "" : `\n${indentation}`;
  const text = markup.indented(indentation);
  return side === "before" ? insertion(start, text + lineBreak) : insertion(end, lineBreak + text);
}

/** What an element is indented by beyond its parent. */
function indentationStep(document: WrittenDocument, element: number): string | undefined {
  const parent = document.tree.parents[element];
  if (parent === 0) return undefined;
  const own = document.indentationOf(element);
  const outer = document.indentationOf(parent) ?? "";
  return own?.startsWith(outer) ? own.slice(outer.length) : undefined;
}

export function insertInside(
  document: WrittenDocument,
  element: number,
  markup: Markup,
  side: "prepend" | "append",
): Replacement {
  const { start, end } = document.content(element);
  const hasLines = markup.isBlock && document.isLaidOut(element);
  const step = indentationStep(document, element);
  if (start === end) {
    if (!hasLines || step === undefined) return replaceContent(document, element, markup.indented());
    const own = document.indentationOf(element) ?? "";
    return replaceContent(document, element, `\n${own}${step}${markup.indented(own + step)}\n${own}`);
  }
  const edge = side === "prepend" ? start : end;
  if (!hasLines) return insertion(edge, markup.indented());
  const ofChildren = document.children(element).flatMap((child) => document.indentationOf(child) ?? []);
  const ofEndTag = document.indentationAt(end);
  let indentation = ofChildren.at(side === "prepend" ? 0 : -1);
  if (ofEndTag !== undefined) indentation ??= ofEndTag + (step ?? USUAL_STEP);
  if (indentation === undefined) return insertion(edge, markup.indented());
  const line = `\n${indentation}${markup.indented(indentation)}`;
  if (side === "append" && ofEndTag !== undefined) return insertion(end - ofEndTag.length - "\n".length, line);
  return insertion(edge, line);
}
