/** Makes a user's text and markup fit their place in a document. */

import { Fault } from "../diagnostics/finding.ts";
import { quote } from "../diagnostics/wording.ts";
import { firstUnencodable, UnencodableEscaper } from "../format/declared-encoding.ts";
import type { ParseOptions } from "../parser/options.ts";
import { parse } from "../parser/parser.ts";
import { Buffer } from "../platform/node.ts";
import type { Environment } from "../resources/environment.ts";
import { MemorySource } from "../resources/source.ts";
import type { Encoding } from "../text/encodings.ts";
import { readTree } from "../tree/builder.ts";
import { NodeKind } from "../tree/tree.ts";
import { WrittenDocument } from "./written-document.ts";

const ENTITIES: Readonly<Record<string, string>> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "'": "&apos;",
};

/** For content, or with `delimiter` for an attribute value between two of those. */
export function escapeText(text: string, encoding: Encoding, delimiter?: string): string {
  const special = delimiter === undefined ? "&<>" : `&<\t\n${delimiter}`;
  return text.replace(/[&<>"']|[^ -~]/gu, (character) => {
    const code = character.codePointAt(0) as number;
    // A parser would change these, or in XML 1.1 refuse them, if they were written as they are.
    const isControl = /[^\P{Cc}\t\n]|\u2028|\p{Cs}/u.test(character);
    if (!special.includes(character) && !isControl && encoding.canEncode(code)) return character;
    return ENTITIES[character] ?? `&#x${code.toString(16).toUpperCase()};`;
  });
}

/** For names, comments and instructions, where no reference can stand. */
export function requireEncodable(text: string, encoding: Encoding): string {
  const character = firstUnencodable(Buffer.from(text), encoding);
  if (character === undefined) return text;
  const message = `${quote(character)} cannot be written in ${encoding.name} in a name, a comment or an instruction`;
  throw new Fault({ code: "edit/unencodable", message, help: "convert the document to UTF-8" });
}

/** The DTD that is never read lets the markup refer to the entities of the document that it goes into. */
const OPENING = '<!DOCTYPE markup SYSTEM "unread"><markup>';
const CLOSING = "</markup>";
const ALONE: ParseOptions = { external: false, skipsEntities: true, namespaces: false, stopsAtFirstError: true };

/** Well-formed content, to be inserted as it was given. */
export class Markup {
  /** Whether it starts and ends with a tag, so that it may have lines of its own. */
  readonly isBlock: boolean;
  /** Split at the line ends that are only layout. */
  private readonly lines: string[] = [];

  constructor(xml: string, encoding: Encoding, environment: Environment) {
    const quiet = { ...environment, report: () => {} };
    const given = new MemorySource(OPENING + xml.replace(/\r\n?/g, "\n") + CLOSING, { name: "<markup>" });
    const escaper = new UnencodableEscaper(given, Buffer.from(given.content), encoding);
    try {
      parse(given, escaper, quiet, ALONE);
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      const reason = /<\/?markup>/.test(error.message) ? "its start and end tags do not pair up" : error.message;
      throw new Fault({ code: "usage/invalid", message: `${quote(xml)} is not well-formed: ${reason}` });
    }
    const source = new MemorySource(escaper.finish());
    const document = new WrittenDocument(source, readTree(source, quiet, ALONE));
    const { tree, bytes, written } = document;
    let start = OPENING.length;
    for (let node = 1; node < tree.size; node++) {
      if (tree.kind(node) !== NodeKind.Text || !document.isLaidOut(tree.parents[node])) continue;
      const range = document.range(node);
      const gap = bytes.slice(range.start, range.end);
      if (!/^[ \t\n]*$/.test(gap) || !gap.includes("\n")) continue;
      const lineStart = range.start + gap.lastIndexOf("\n") + 1;
      this.lines.push(written.text.toString(undefined, start, lineStart));
      start = lineStart;
    }
    this.lines.push(written.text.toString(undefined, start, bytes.length - CLOSING.length));
    this.isBlock = /^<(?!!\[).*>$/s.test(xml);
  }

  /** With `indentation` before each line but the first. */
  indented(indentation = ""): string {
    return this.lines.join(indentation);
  }
}
