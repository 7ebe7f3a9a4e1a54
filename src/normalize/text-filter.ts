import type { Finding, Report, Span } from "../diagnostics/finding.ts";
import { type EndTag, type Located, type SkippedEntity, type StartTag, Text } from "../parser/events.ts";
import { Filter, type Handler } from "../parser/handler.ts";
import type { ProcessingInstruction } from "../parser/processing-instruction.ts";
import { formatCodePoint } from "../text/characters.ts";
import type { Encoding } from "../text/encodings.ts";
import type { Settings } from "./parameters.ts";
import {
  cdataSplit,
  hasElementContent,
  lastStableBoundary,
  normalizationProblem,
  normalizeCharacters,
} from "./rules.ts";

/** A run of text is held until it ends or grows this long. */
const LONGEST_HELD = 64 * 1024;

/** Whether `TextFilter` has anything to do. */
export function needsTextFilter(settings: Settings, encoding: Encoding): boolean {
  return (
    !settings["element-content-whitespace"] ||
    settings["normalize-characters"] ||
    settings["check-character-normalization"] ||
    !encoding.isUnicode
  );
}

/** The parameters that look at a whole text node. Adjacent pieces are joined first, as a DOM would have them. */
export class TextFilter extends Filter {
  private held = "";
  private readonly run = new Text();
  /** Whether all of the current run is white space in element content. */
  private isIgnorable = true;
  private isRunStart = true;
  private inCdata = false;
  private readonly inElementContent = [false];

  constructor(
    private readonly settings: Settings,
    private readonly encoding: Encoding,
    private readonly report: Report,
    next: Handler,
  ) {
    super(next);
  }

  override startElement(tag: StartTag): void {
    this.endRun();
    this.check(tag.name.qualified, "this name", tag);
    for (const attribute of tag.attributes) {
      this.check(attribute.name.qualified, "this name", attribute);
      attribute.value.setString(this.normalize(attribute.value.toString(), "this value", attribute.value, false));
    }
    this.inElementContent.push(hasElementContent(tag.type));
    this.next.startElement(tag);
  }

  override endElement(tag: EndTag): void {
    this.endRun();
    this.inElementContent.pop();
    this.next.endElement(tag);
  }

  override text(text: Text): void {
    const { run } = this;
    if (this.held === "") run.place(text.source, text.from, text.to);
    else if (run.source === text.source) run.to = Math.max(run.to, text.to);
    // White space counts even if it was written as a reference. Otherwise normalizing again would remove more.
    this.isIgnorable &&=
      !this.inCdata && (text.ignorable || (this.inElementContent.at(-1) === true && text.isWhitespace()));
    const piece = text.toString();
    const boundary = this.held.length > LONGEST_HELD && !this.isIgnorable ? lastStableBoundary(piece) : 0;
    if (boundary > 0) this.send(this.held + piece.slice(0, boundary));
    this.held = boundary > 0 ? piece.slice(boundary) : this.held + piece;
  }

  override comment(text: Text): void {
    this.endRun();
    this.next.comment(text.setString(this.normalize(text.toString(), "this comment", text, false)));
  }

  override processingInstruction(instruction: ProcessingInstruction): void {
    this.endRun();
    const data = this.normalize(instruction.data, "this instruction", { span: () => instruction.span }, false);
    this.next.processingInstruction({ ...instruction, data });
  }

  override startCdata(span: Span): void {
    this.endRun();
    this.inCdata = true;
    this.next.startCdata(span);
  }

  override endCdata(span: Span): void {
    this.endRun();
    this.inCdata = false;
    this.next.endCdata(span);
  }

  override skippedEntity(entity: SkippedEntity): void {
    this.endRun();
    this.next.skippedEntity(entity);
  }

  private endRun(): void {
    if (this.held !== "" && (this.settings["element-content-whitespace"] || !this.isIgnorable)) this.send(this.held);
    this.held = "";
    this.isIgnorable = this.isRunStart = true;
  }

  private send(text: string): void {
    const { run, encoding } = this;
    const normalized = this.normalize(text, "this text", run, this.isRunStart);
    this.isRunStart = false;
    const unencodable = this.inCdata
      ? [...normalized].find((character) => !encoding.canEncode(character.codePointAt(0) as number))
      : undefined;
    if (unencodable !== undefined) {
      this.reportAt(
        cdataSplit(`${encoding.name} has no ${formatCodePoint(unencodable.codePointAt(0) as number)}`, this.settings),
        run,
      );
    }
    this.next.text(run.setString(normalized));
  }

  private normalize(text: string, what: string, at: Pick<Located, "span">, followsMarkup: boolean): string {
    const normalized = normalizeCharacters(text, this.settings);
    this.check(normalized, what, at, followsMarkup);
    return normalized;
  }

  private check(text: string, what: string, at: Pick<Located, "span">, followsMarkup = true): void {
    if (this.settings["check-character-normalization"])
      this.reportAt(normalizationProblem(text, what, followsMarkup), at);
  }

  private reportAt(finding: Finding | undefined, at: Pick<Located, "span">): void {
    if (finding !== undefined) this.report({ ...finding, span: at.span() });
  }
}
