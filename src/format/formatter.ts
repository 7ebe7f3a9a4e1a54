import { Fault } from "../diagnostics/finding.ts";
import { textOf } from "../diagnostics/locator.ts";
import { quote } from "../diagnostics/wording.ts";
import { parse } from "../parser/parser.ts";
import type { Environment } from "../resources/environment.ts";
import { snapshot } from "../resources/snapshot.ts";
import { MemorySource, type Source } from "../resources/source.ts";
import { type Encoding, findEncoding, UTF_8 } from "../text/encodings.ts";
import { findVisibleChange } from "./content-check.ts";
import { ContentKinds } from "./content-kinds.ts";
import { layOut } from "./layout.ts";
import { LeftAlone } from "./left-alone.ts";
import { Outline } from "./outline.ts";
import { Plan, type Reason } from "./plan.ts";
import type { FormatStyle } from "./style.ts";
import { WrittenText } from "./written-text.ts";

export interface FormatSetup {
  readonly namespaces?: boolean | undefined;
  /** Whether the result is only compared with the input, so that it needs no check before writing. */
  readonly isOnlyCompared?: boolean | undefined;
  /** Which notes on what was left alone are reported: all, or only one that says why a whole line stayed one line. */
  readonly notes?: "all" | "root" | undefined;
}

function ignoreWarning(): void {}

/** The result must not depend on what else the machine holds, so nothing outside the file is read. */
function readOutline(source: Source, text: Buffer, environment: Environment, namespaces: boolean): Outline {
  const outline = new Outline(text);
  try {
    parse(
      source,
      outline,
      { ...environment, report: ignoreWarning },
      { external: false, skipsEntities: true, namespaces },
    );
    return outline;
  } catch (error) {
    // The DTD that was not read may declare the prefix, by a default attribute.
    const isPrefix = error instanceof Fault && error.findings[0].code === "namespace/undeclared-prefix";
    const hasUnreadDtd = outline.documentType?.dtd.subsets.some(({ unread }) => unread.length > 0);
    if (isPrefix && hasUnreadDtd) return readOutline(source, text, environment, false);
    throw error;
  }
}

/** A string has no encoding of its own, so it is written in the one that it declares. */
function declaredEncoding(source: Source, { bytes, declaredEncoding: name = "UTF-8" }: Outline): Encoding {
  const encoding = findEncoding(name);
  const help = 'declare encoding="UTF-8"';
  if (encoding === undefined) {
    const start = bytes.indexOf(name);
    const span = { source, start, end: start + name.length };
    throw new Fault({
      code: "encoding/unsupported",
      message: `the encoding ${quote(name)} is not supported`,
      help,
      span,
    });
  }
  for (const { 0: character } of encoding.isUnicode ? [] : bytes.toString().matchAll(/[^\0-\x7f]/gu)) {
    if (encoding.canEncode(character.codePointAt(0) as number)) continue;
    const start = bytes.indexOf(character);
    throw new Fault({
      code: "format/unencodable",
      message: `${quote(character)} cannot be written in ${name}, which the document declares`,
      help: `${help}, or write a character reference`,
      span: { source, start, end: start + Buffer.byteLength(character) },
    });
  }
  return encoding;
}

function unsafe(source: Source, start: number, help: string): Fault {
  const message = `formatting would change the content of ${source.name}, so it was left alone`;
  return new Fault({ code: "format/unsafe", message, help, span: { source, start, end: start } });
}

/** The formatted text as bytes like the original's. */
function encode(source: Source, written: WrittenText, outline: Outline, text: Buffer, style: FormatStyle): Buffer {
  const isString = source.decoding !== "binary" && source.decoding.encoding !== undefined;
  const encoding = isString ? declaredEncoding(source, outline) : written.format.encoding;
  const hadMark = written.format.markLength > 0;
  const hasMark = isString && encoding !== UTF_8 ? encoding.unit > 1 : hadMark;
  const bytes = written.encode(text, style.lineEnd, encoding, hasMark);
  // Some legacy encodings can read characters that they cannot write.
  if (bytes !== written.original && !encoding.isUnicode && !textOf(new MemorySource(bytes, source)).equals(text))
    throw unsafe(source, 0, "convert it to UTF-8");
  return bytes;
}

/** The bytes of a document, formatted. Throws if it is ill-formed, or if formatting would change its content. */
export function formatDocument(
  input: Source,
  style: FormatStyle,
  environment: Environment,
  { namespaces = true, isOnlyCompared = false, notes }: FormatSetup = {},
): Buffer {
  const source = snapshot(input);
  const written = new WrittenText(source);
  const outline = readOutline(source, written.text, environment, namespaces);
  const kinds = new ContentKinds(outline.name(outline.root), outline.documentType, style);
  const leftAlone = notes === undefined ? undefined : new LeftAlone(outline, source);
  const plan = new Plan(outline, kinds, style, (node: number, reason: Reason) => {
    const isSurprise = node === outline.root && reason === "separates words";
    if (notes === "all" || isSurprise) leftAlone?.add(node, reason);
  });
  const text = layOut(outline, kinds, plan, style);
  const change = isOnlyCompared || text === written.text ? undefined : findVisibleChange(outline, text, kinds, style);
  if (change !== undefined) throw unsafe(source, change, "this is a fault in xmlsmith; --preserve works round it");
  for (const finding of leftAlone?.findings() ?? []) environment.report(finding);
  return encode(source, written, outline, text, style);
}
