import { Fault, type Span } from "../../diagnostics/finding.ts";
import { type Limits, limitFault } from "../../resources/limits.ts";
import type { EndTag, StartTag, Text } from "../events.ts";
import { Filter, type Handler } from "../handler.ts";

function notOneRoot(what: string, span?: Span): Fault {
  return new Fault({
    code: "xinclude/invalid",
    message: `an include that is the root must give one element, but this one gives ${what}`,
    span,
  });
}

/** Holds for the assembled document what the parser holds for each of its parts: one root, and the limit on depth. */
export class ResultGuard extends Filter {
  private depth = 0;
  private hasRoot = false;

  constructor(
    private readonly limits: Limits,
    next: Handler,
  ) {
    super(next);
  }

  override startElement(tag: StartTag): void {
    if (this.depth === 0 && this.hasRoot) throw notOneRoot("more", tag.span());
    if (++this.depth > this.limits["element-depth"]) throw limitFault("element-depth", this.limits, tag.span());
    this.hasRoot = true;
    this.next.startElement(tag);
  }

  override endElement(tag: EndTag): void {
    this.depth--;
    this.next.endElement(tag);
  }

  override text(text: Text): void {
    if (this.depth > 0) this.next.text(text);
    else if (!text.isWhitespace()) throw notOneRoot("text", text.trimmedSpan());
  }

  override endDocument(): void {
    if (!this.hasRoot) throw notOneRoot("none");
    this.next.endDocument();
  }
}
