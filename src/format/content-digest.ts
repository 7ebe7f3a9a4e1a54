import { createHash } from "node:crypto";
import type { DocumentType } from "../parser/dtd/declarations.ts";
import type { EntityReference, ProcessingInstruction, SkippedEntity, StartTag, Text } from "../parser/events.ts";
import { type DocumentStart, Sink } from "../parser/handler.ts";
import { Output } from "../serialize/output.ts";
import { preservesSpace } from "./content-survey.ts";

interface OpenElement {
  /** Whether its white space counts: it has text or is under `xml:space`. It counts too if there is no child element. */
  isSpaceData: boolean;
  readonly isPreserved: boolean;
  hasElement: boolean;
  /** Its runs of white space, each after the place where it stood. */
  space: string;
}

/**
 * All of a document's content as one hash, but for the white space in element-only content. It decides that for itself,
 * so that comparing two digests checks the formatter rather than repeating it.
 */
export class ContentDigest extends Sink {
  private readonly hash = createHash("sha256");
  private readonly content = new Output((bytes) => void this.hash.update(bytes));
  private readonly open: OpenElement[] = [];

  finish(): string {
    this.content.flush();
    return this.hash.digest("hex");
  }

  override startDocument({ version, declaration }: DocumentStart): void {
    this.add("?", JSON.stringify([version, declaration]));
  }

  override doctype({ name, publicId, systemId, internalSubset }: DocumentType): void {
    this.add("!", JSON.stringify([name, publicId, systemId, internalSubset]));
  }

  override startElement(tag: StartTag): void {
    const parent = this.open.at(-1);
    if (parent !== undefined) parent.hasElement = true;
    const isPreserved = parent?.isPreserved === true || preservesSpace(tag);
    this.open.push({ isSpaceData: isPreserved, isPreserved, hasElement: false, space: "" });
    this.add("<", tag.name.qualified);
    for (const attributes of [tag.namespaceAttributes, tag.attributes]) {
      for (let i = 0; i < attributes.length; i++)
        this.add("@", `${attributes.at(i).name.qualified}=${attributes.at(i).value}`);
    }
  }

  override endElement(): void {
    const { isSpaceData, hasElement, space } = this.open.pop() as OpenElement;
    this.add(">", isSpaceData || !hasElement ? space : "");
  }

  override text(text: Text): void {
    const element = this.open[this.open.length - 1];
    if (!text.escaped && text.isWhitespace()) element.space += `${this.content.flushed + this.content.length}${text}`;
    else this.addData("t", text.toString());
  }

  override startCdata(): void {
    this.addData("[", "");
  }

  override endCdata(): void {
    this.add("]", "");
  }

  override startEntity({ name }: EntityReference): void {
    this.addData("&", name);
  }

  override skippedEntity({ name, inAttribute }: SkippedEntity): void {
    if (inAttribute) this.add("&", name);
    else this.addData("&", name);
  }

  override comment(text: Text): void {
    this.add("-", text.toString());
  }

  override processingInstruction({ target, data }: ProcessingInstruction): void {
    this.add("?", `${target} ${data}`);
  }

  private addData(kind: string, value: string): void {
    this.open[this.open.length - 1].isSpaceData = true;
    this.add(kind, value);
  }

  /** No XML text holds a NUL, so one ends each item. */
  private add(kind: string, value: string): void {
    this.content.string(kind);
    this.content.string(value);
    this.content.byte(0);
  }
}
