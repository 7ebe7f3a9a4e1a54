import { Fault } from "../diagnostics/finding.ts";
import { textOf } from "../diagnostics/locator.ts";
import type { Handler } from "../parser/handler.ts";
import { parse } from "../parser/parser.ts";
import type { Environment } from "../resources/environment.ts";
import { snapshot } from "../resources/snapshot.ts";
import { MemorySource, type Source } from "../resources/source.ts";
import { UTF_8 } from "../text/encodings.ts";
import { findVisibleChange } from "./content-check.ts";
import { ContentKinds } from "./content-kinds.ts";
import { declaredEncoding, firstUnencodable, UnencodableEscaper } from "./declared-encoding.ts";
import { layOut } from "./layout.ts";
import { LeftAlone } from "./left-alone.ts";
import { Outline } from "./outline.ts";
import { Plan } from "./plan.ts";
import type { FormatStyle } from "./style.ts";
import { WrittenText } from "./written-text.ts";

export interface FormatSetup {
  readonly namespaces?: boolean | undefined;
  /** Whether the result is only compared with the input, so that it needs no check, and no change after the first. */
  readonly isOnlyCompared?: boolean | undefined;
  /** Which notes on what was left alone are reported: all, or only one that says why a whole line stayed one line. */
  readonly notes?: "all" | "root" | undefined;
}

function ignoreWarning(): void {}

/** The result must not depend on what else the machine holds, so nothing outside the file is read. */
function parseAlone(source: Source, handler: Handler, environment: Environment, namespaces: boolean): void {
  const { resources, limits, pool } = environment;
  parse(
    source,
    handler,
    { resources, limits, pool, report: ignoreWarning },
    { external: false, skipsEntities: true, namespaces },
  );
}

function readOutline(source: Source, text: Buffer, environment: Environment, namespaces: boolean): Outline {
  const outline = new Outline(text);
  try {
    parseAlone(source, outline, environment, namespaces);
    return outline;
  } catch (error) {
    // The DTD that was not read may declare the prefix, by a default attribute.
    const isPrefix = error instanceof Fault && error.findings[0].code === "namespace/undeclared-prefix";
    const hasUnreadDtd = outline.documentType?.dtd.subsets.some(({ unread }) => unread.length > 0);
    if (isPrefix && hasUnreadDtd) return readOutline(source, text, environment, false);
    throw error;
  }
}

function unsafe(source: Source, start: number, help: string): Fault {
  const message = `formatting would change the content of ${source.name}, so it was left alone`;
  return new Fault({ code: "format/unsafe", message, help, span: { source, start, end: start } });
}

/** The bytes of a document, formatted. Throws if it is ill-formed, or if formatting would change its content. */
export function formatDocument(
  input: Source,
  style: FormatStyle,
  environment: Environment,
  setup: FormatSetup = {},
): Buffer {
  const source = snapshot(input, environment.limits);
  const written = new WrittenText(source);
  const outline = readOutline(source, written.text, environment, setup.namespaces ?? true);
  const isString = source.decoding !== "binary" && source.decoding.encoding !== undefined;
  const encoding = isString ? declaredEncoding(source, outline) : written.format.encoding;
  if (isString && firstUnencodable(written.text, encoding) !== undefined) {
    const escaper = new UnencodableEscaper(source, written.text, encoding);
    parseAlone(source, escaper, environment, false);
    const escaped = escaper.finish().replaceAll("\n", written.lineEnd);
    return formatDocument(new MemorySource(escaped, source), style, environment, setup);
  }
  const text = formatText(source, outline, style, environment, setup);
  const hasMark = isString && encoding !== UTF_8 ? encoding.unit > 1 : written.format.markLength > 0;
  const bytes = written.encode(text, style.lineEnd, encoding, hasMark);
  // Some legacy encodings can read characters that they cannot write.
  if (bytes !== written.original && !encoding.isUnicode && !textOf(new MemorySource(bytes, source)).equals(text))
    throw unsafe(source, 0, "convert it to UTF-8");
  return bytes;
}

/** Plans, lays out and checks. */
function formatText(
  source: Source,
  outline: Outline,
  style: FormatStyle,
  { report }: Environment,
  { isOnlyCompared = false, notes }: FormatSetup,
): Buffer {
  const kinds = new ContentKinds(outline.name(outline.root), outline.documentType, style);
  const leftAlone = notes === undefined ? undefined : new LeftAlone(outline, source);
  const plan = new Plan(outline, kinds, style, (node, reason) => {
    const isSurprise = node === outline.root && reason === "separates words";
    if (notes === "all" || isSurprise) leftAlone?.add(node, reason);
  });
  const text = layOut(outline, kinds, plan, style, isOnlyCompared);
  const change = isOnlyCompared || text === outline.bytes ? undefined : findVisibleChange(outline, text, kinds, style);
  if (change !== undefined) throw unsafe(source, change, "this is a fault in xmlsmith; --preserve works round it");
  for (const finding of leftAlone?.findings() ?? []) report(finding);
  return text;
}
