import type { EndTag, StartTag } from "../events.ts";
import { DISCARD, Filter, type Handler } from "../handler.ts";
import { XML_NAMESPACE } from "../standard-namespaces.ts";
import type { ElementPointer } from "./pointer.ts";

/** The language of an element whose parent has the language `inherited`. */
export function languageOf(tag: StartTag, inherited: string): string {
  return tag.attributes.getNS(XML_NAMESPACE, "lang")?.value.toString() ?? inherited;
}

/** Passes on what an inclusion takes from a document: the element that a pointer identifies, or all the top-level nodes. */
export class Selector extends Filter {
  found = false;
  private readonly languages = [""];
  /** The depth of the innermost open element that the pointer's steps have led to; -1 before its ID is met. */
  private matchedDepth: number;
  private stepsTaken = 0;
  private childrenSeen = 0;
  private selectedDepth = -1;

  /** `onTopLevel` is called before each top-level element is passed on, with the language that it has where it is. */
  constructor(
    private readonly pointer: ElementPointer | undefined,
    private readonly target: Handler,
    private readonly onTopLevel: (tag: StartTag, language: string) => void,
  ) {
    super(pointer === undefined ? target : DISCARD);
    this.matchedDepth = pointer?.id === undefined ? 0 : -1;
  }

  override startDocument(): void {}
  override endDocument(): void {}
  override doctype(): void {}
  // The declarations stay behind with the DOCTYPE, so only the content of entities goes along.
  override startEntity(): void {}
  override endEntity(): void {}

  override startElement(tag: StartTag): void {
    const { languages, pointer } = this;
    const language = languageOf(tag, languages[languages.length - 1]);
    const depth = languages.push(language) - 1;
    if (pointer === undefined ? depth === 1 : !this.found && this.advance(pointer, tag, depth)) {
      this.found = true;
      this.selectedDepth = depth;
      this.next = this.target;
      this.onTopLevel(tag, language);
    }
    this.next.startElement(tag);
  }

  override endElement(tag: EndTag): void {
    const depth = this.languages.length - 1;
    this.languages.pop();
    this.next.endElement(tag);
    if (this.pointer !== undefined && depth === this.selectedDepth) this.next = DISCARD;
    // The child that the next step names has not come, and now cannot.
    if (depth === this.matchedDepth) this.matchedDepth = Number.POSITIVE_INFINITY;
  }

  /** Follows the pointer to this element if it leads there, and returns whether it ends there. */
  private advance({ id, children }: ElementPointer, tag: StartTag, depth: number): boolean {
    if (this.matchedDepth < 0) {
      if (![...tag.attributes].some(({ type, value }) => type === "ID" && value.toString() === id)) return false;
    } else if (depth === this.matchedDepth + 1 && ++this.childrenSeen === children[this.stepsTaken]) {
      this.stepsTaken++;
    } else {
      return false;
    }
    this.matchedDepth = depth;
    this.childrenSeen = 0;
    return this.stepsTaken === children.length;
  }
}
