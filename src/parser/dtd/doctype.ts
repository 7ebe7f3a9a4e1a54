import type { Finding } from "../../diagnostics/finding.ts";
import type { Environment } from "../../resources/environment.ts";
import type { Source } from "../../resources/source.ts";
import { Byte, isQuote } from "../bytes.ts";
import type { EntityManager } from "../entity-manager.ts";
import type { Input } from "../input.ts";
import type { Scanner } from "../scanner.ts";
import type { DocumentType } from "./declarations.ts";
import { DtdCursor } from "./dtd-cursor.ts";
import { pooledExternalSubset } from "./external-subset.ts";
import { readExternalId } from "./literals.ts";
import { combineSubsets, SubsetBuilder } from "./subset-builder.ts";
import { SubsetScanner } from "./subset-scanner.ts";
import { absenceIn } from "./unread.ts";

/**
 * Throws `NEED_MORE` until the whole declaration at `input.pos` is in the window, because declarations take effect as
 * they are read and cannot be scanned twice. Ill-formed text fails in the real scan before the end found here.
 */
function requireWholeDoctype(input: Input): void {
  const { bytes, end } = input;
  const skipPast = (closing: string | number, from: number): number => {
    const found = bytes.subarray(0, end).indexOf(closing, from);
    return found < 0 ? end : found;
  };
  let inSubset = false;
  let at = input.pos;
  for (; at < end && (inSubset || bytes[at] !== Byte.GreaterThan); at++) {
    const byte = bytes[at];
    if (isQuote(byte)) at = skipPast(byte, at + 1);
    else if (byte === Byte.OpenBracket || byte === Byte.CloseBracket) inSubset = byte === Byte.OpenBracket;
    else if (byte === Byte.LessThan && input.has("<!--", at)) at = skipPast("-->", at + 4);
    else if (byte === Byte.LessThan && input.has("<?", at)) at = skipPast("?>", at + 2);
  }
  // A fault at the last byte looks a little further for its cause.
  input.require(at + ">>>>>>>".length);
}

export interface Doctype {
  readonly doctype: DocumentType;
  /** Whether every declaration is written in the internal subset itself. */
  readonly isSelfContained: boolean;
}

/** [28] doctypedecl ::= '<!DOCTYPE' S Name (S ExternalID)? S? ('[' intSubset ']' S?)? '>' */
export function readDoctype(
  scanner: Scanner,
  entities: EntityManager,
  environment: Environment,
  { standalone, readsExternalSubset }: { readonly standalone: boolean; readonly readsExternalSubset: boolean },
): Doctype {
  const { input, version, namespaces } = scanner;
  requireWholeDoctype(input);
  const start = input.pos;
  const internal = new SubsetBuilder(standalone);
  const cursor = new DtdCursor(scanner, entities, internal, "internal", standalone);
  cursor.expect("<!DOCTYPE");
  cursor.expectSpace("the name of the root element");
  const { name } = cursor.readQName("the name of the root element");
  const isSpaced = cursor.skipSpace();
  const idStart = input.pos;
  const { publicId, systemId } = (isSpaced ? readExternalId(cursor) : undefined) ?? {};
  const idSpan = input.span(idStart, input.pos);
  cursor.hasExternalSubset = systemId !== undefined;
  cursor.skipSpace();

  let internalSubset: string | undefined;
  if (cursor.accept("[")) {
    const subsetStart = input.pos;
    new SubsetScanner(cursor).scan();
    internalSubset = scanner.string(subsetStart, input.pos++);
    cursor.skipSpace();
  }
  cursor.expect(
    ">",
    internalSubset === undefined && systemId === undefined ? 'SYSTEM, PUBLIC, "[" or ">"' : '">" to end the DOCTYPE',
  );

  const subsets = [internal];
  if (systemId !== undefined) {
    const reference = { href: systemId, publicId, baseUri: input.source.uri, span: idSpan };
    let source: Source | undefined;
    let absence: Finding | undefined;
    try {
      if (readsExternalSubset) source = entities.locate(reference);
    } catch (error) {
      absence = absenceIn(error);
    }
    const settings = { version, namespaces, standalone, internal };
    if (source === undefined) internal.unread.push({ publicId, systemId, span: idSpan, absence });
    else subsets.push(pooledExternalSubset(source, input.source, settings, environment));
  }
  const span = input.span(start, input.pos);
  return {
    doctype: { name: name.text, publicId, systemId, internalSubset, dtd: combineSubsets(subsets), span },
    isSelfContained: systemId === undefined && !internal.hasParameterReferences,
  };
}
