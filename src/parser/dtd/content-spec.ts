/** The content model of an element declaration. */
import { limitFault } from "../../resources/limits.ts";
import type { Input } from "../input.ts";
import type { NameSymbol } from "../names.ts";
import type { ContentParticle, ContentSpec, Occurrence } from "./declarations.ts";
import type { DtdCursor } from "./dtd-cursor.ts";

/** [46] contentspec ::= 'EMPTY' | 'ANY' | Mixed | children */
export function readContentSpec(cursor: DtdCursor): ContentSpec {
  const kind = cursor.acceptOneOf(["EMPTY", "ANY"]);
  if (kind !== undefined) return { kind };
  const openedIn = cursor.input;
  cursor.expect("(", 'EMPTY, ANY or "("');
  cursor.skipSpace();
  return cursor.accept("#PCDATA")
    ? readMixed(cursor, openedIn)
    : { kind: "children", particle: readGroup(cursor, openedIn, 1) };
}

/** [51] Mixed ::= '(' S? '#PCDATA' (S? '|' S? Name)* S? ')*' | '(' S? '#PCDATA' S? ')' */
function readMixed(cursor: DtdCursor, openedIn: Input): ContentSpec {
  const names = new Set<NameSymbol>();
  for (cursor.skipSpace(); cursor.accept("|"); cursor.skipSpace()) {
    cursor.skipSpace();
    const { name, span } = cursor.readQName("an element name");
    if (names.has(name)) {
      const message = `<${name.text}> is listed twice in this mixed content`;
      cursor.subset.validityFindings.push({ code: "dtd/duplicate-token", message, span });
    }
    names.add(name);
  }
  cursor.expect(")", '"|" or ")"');
  cursor.checkNesting(openedIn, "group");
  if (!cursor.accept("*") && names.size > 0) throw cursor.unexpected('"*" after mixed content that lists elements');
  return { kind: "mixed", names: [...names] };
}

/** [49] choice and [50] seq, after the opening parenthesis. */
function readGroup(cursor: DtdCursor, openedIn: Input, depth: number): ContentParticle {
  const { limits } = cursor.scanner;
  if (depth > limits["syntax-depth"])
    throw limitFault("syntax-depth", limits, openedIn.span(openedIn.pos, openedIn.pos));
  const items: ContentParticle[] = [];
  let separator: string | undefined;
  for (;;) {
    cursor.skipSpace();
    items.push(readParticle(cursor, depth));
    cursor.skipSpace();
    if (cursor.accept(")")) break;
    const found = cursor.acceptOneOf(separator === undefined ? [",", "|"] : [separator]);
    if (found === undefined) {
      if (separator === undefined) throw cursor.unexpected('",", "|" or ")"');
      throw cursor.unexpected(`"${separator}" or ")"`, 'one group cannot mix "," and "|"; add parentheses');
    }
    separator = found;
  }
  cursor.checkNesting(openedIn, "group");
  return { kind: separator === "|" ? "choice" : "seq", items, occurrence: readOccurrence(cursor) };
}

/** [48] cp ::= (Name | choice | seq) ('?' | '*' | '+')? */
function readParticle(cursor: DtdCursor, depth: number): ContentParticle {
  const { input } = cursor;
  if (cursor.accept("(")) return readGroup(cursor, input, depth + 1);
  if (input.has("#PCDATA", input.pos))
    throw cursor.unexpected("an element name", "#PCDATA must come first, as in (#PCDATA | a | b)*");
  const { name, span } = cursor.readQName('an element name or "("');
  return { kind: "name", name, span, occurrence: readOccurrence(cursor) };
}

const OCCURRENCES = ["?", "*", "+"] as const;

function readOccurrence(cursor: DtdCursor): Occurrence {
  return cursor.acceptOneOf(OCCURRENCES) ?? "";
}

function formatParticle(particle: ContentParticle): string {
  if (particle.kind === "name") return particle.name.text + particle.occurrence;
  return `(${particle.items.map(formatParticle).join(particle.kind === "seq" ? "," : "|")})${particle.occurrence}`;
}

/** A content model in DTD syntax, without white space, as SAX2 reports it. */
export function formatContentSpec(content: ContentSpec): string {
  if (content.kind === "children") return formatParticle(content.particle);
  if (content.kind !== "mixed") return content.kind;
  return content.names.length === 0 ? "(#PCDATA)" : `(#PCDATA|${content.names.map(({ text }) => text).join("|")})*`;
}
