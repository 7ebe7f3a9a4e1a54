/** Builds each element that matches a pattern as a small tree, below its ancestors' start tags, and keeps nothing else. */
import type { DocumentType, ElementTypes } from "../parser/dtd/declarations.ts";
import { type EndTag, StartTag, type Text } from "../parser/events.ts";
import { type DocumentStart, Sink } from "../parser/handler.ts";
import type { Name } from "../parser/names.ts";
import { NamespaceScope } from "../parser/namespace-scope.ts";
import type { ProcessingInstruction } from "../parser/processing-instruction.ts";
import type { Environment } from "../resources/environment.ts";
import { TreeBuilder, type TreeOptions } from "../tree/builder.ts";
import { TreeNode } from "../tree/node.ts";
import type { Tree } from "../tree/tree.ts";
import type { RecordPattern } from "./record-pattern.ts";

export interface RecordListener {
  /** If it is given, a record needs only its attributes and the child elements with these local names. */
  readonly neededChildren?: ReadonlySet<string> | undefined;
  /** Records come in document order. One inside another comes once the outer one has ended. */
  record(record: TreeNode): void;
  end?(): void;
}

/** An open element outside every record. */
interface Ancestor {
  readonly tag: StartTag;
  /** Whether its children of each name match, where the name alone decides. */
  readonly verdicts: Map<Name, boolean>;
}

/** A hint of a record's size, so that few trees have to grow. */
const USUAL_RECORD_BYTES = 1024;
const USUAL_PART_BYTES = 128;

function copyName(tag: StartTag, copy: StartTag): void {
  copy.name = tag.name;
  copy.namespaces = tag.namespaces;
  copy.baseUri = tag.baseUri;
  copy.place(tag.source, tag.from, tag.to);
}

function copyTag(tag: StartTag, copy: StartTag): void {
  copyName(tag, copy);
  copy.attributes.length = 0;
  for (let i = 0; i < tag.attributes.length; i++) {
    const { value } = copy.attributes.addCopy(tag.attributes.at(i));
    // The parser's bytes will be gone by the time that the copy is used.
    value.setString(value.toString());
  }
}

export class RecordSplitter extends Sink {
  private document: DocumentStart | undefined = undefined;
  /** The entries from `depth` on are spare. */
  private readonly ancestors: Ancestor[] = [];
  private depth = 0;
  private hasRecords = false;
  /** These four describe the record that is open. */
  private builder: TreeBuilder | undefined = undefined;
  private elementTypes: ElementTypes | undefined = undefined;
  private record = 0;
  private recordNamespaces = NamespaceScope.EMPTY;
  private mayHoldRecords = false;
  /** The children to build, while the open record leaves any out. */
  private neededChildren: ReadonlySet<string> | undefined = undefined;
  /** The open elements that are left out, without their attributes. The entries from `skippedDepth` on are spare. */
  private readonly skipped: StartTag[] = [];
  private skippedDepth = 0;
  private unparsedEntities: Tree["unparsedEntities"] | undefined = undefined;

  constructor(
    private readonly pattern: RecordPattern,
    private readonly environment: Environment,
    private readonly listener: RecordListener,
    private readonly options: TreeOptions = {},
  ) {
    super();
  }

  override startDocument(document: DocumentStart): void {
    this.document = document;
  }

  override endDocument(): void {
    this.pattern.finish(this.environment, this.hasRecords ? undefined : this.ancestors[0].tag);
    this.listener.end?.();
  }

  override doctype(doctype: DocumentType): void {
    const builder = new TreeBuilder(this.options);
    builder.doctype(doctype);
    this.elementTypes = builder.elementTypes;
    this.unparsedEntities = builder.tree.unparsedEntities;
  }

  override startElement(tag: StartTag): void {
    if (this.builder !== undefined) {
      this.startInRecord(tag, this.builder);
    } else if (this.matches(tag)) {
      // A predicate could ask about the attributes of an element that was left out.
      this.neededChildren = this.pattern.hasPredicates ? undefined : this.listener.neededChildren;
      this.builder = this.startTree(tag, this.neededChildren === undefined ? USUAL_RECORD_BYTES : USUAL_PART_BYTES);
      this.record = this.builder.openElement;
      this.recordNamespaces = tag.namespaces;
      this.mayHoldRecords = false;
      this.hasRecords = true;
    } else {
      this.ancestors[this.depth] ??= { tag: new StartTag(), verdicts: new Map() };
      const ancestor = this.ancestors[this.depth++];
      copyTag(tag, ancestor.tag);
      if (ancestor.verdicts.size > 0) ancestor.verdicts.clear();
    }
  }

  override endElement(tag: EndTag): void {
    const { builder, record } = this;
    if (builder === undefined) {
      this.depth--;
      return;
    }
    if (this.skippedDepth > 0) {
      this.skippedDepth--;
      return;
    }
    const endsRecord = builder.openElement === record;
    builder.endElement(tag);
    if (!endsRecord) return;
    this.builder = undefined;
    this.endTree(builder);
    if (!this.mayHoldRecords) this.listener.record(new TreeNode(builder.tree, record));
    else for (const match of this.pattern.matchesIn(builder.tree, this.environment)) this.listener.record(match);
  }

  override text(text: Text): void {
    if (this.isBuilding()) this.builder?.text(text);
  }

  override comment(text: Text): void {
    if (this.isBuilding()) this.builder?.comment(text);
  }

  override processingInstruction(instruction: ProcessingInstruction): void {
    if (this.isBuilding()) this.builder?.processingInstruction(instruction);
  }

  /** Whether what comes now, other than an element, may be needed. */
  private isBuilding(): boolean {
    return this.skippedDepth === 0 && (this.neededChildren === undefined || this.builder?.openElement !== this.record);
  }

  private startInRecord(tag: StartTag, builder: TreeBuilder): void {
    const mayBeRecord = this.pattern.mayMatch(tag.name);
    if (mayBeRecord || tag.namespaces !== this.recordNamespaces) {
      // An inner record is needed, and so may a prefix be. From here on everything is built, beginning with the way here.
      this.mayHoldRecords ||= mayBeRecord;
      this.neededChildren = undefined;
      for (let i = 0; i < this.skippedDepth; i++) builder.startElement(this.skipped[i]);
      this.skippedDepth = 0;
    }
    if (this.isBuilding() || (this.skippedDepth === 0 && this.neededChildren?.has(tag.name.local))) {
      builder.startElement(tag);
      return;
    }
    this.skipped[this.skippedDepth] ??= new StartTag();
    copyName(tag, this.skipped[this.skippedDepth++]);
  }

  private matches(tag: StartTag): boolean {
    const { pattern } = this;
    if (!pattern.mayMatch(tag.name)) return false;
    const verdicts = pattern.hasPredicates || this.depth === 0 ? undefined : this.ancestors[this.depth - 1].verdicts;
    let verdict = verdicts?.get(tag.name);
    if (verdict === undefined) {
      const builder = this.startTree(tag, 0);
      builder.endElement(tag);
      this.endTree(builder);
      // No ancestor matched, so any match is this element.
      verdict = pattern.matchesIn(builder.tree, this.environment).length > 0;
      verdicts?.set(tag.name, verdict);
    }
    return verdict;
  }

  private startTree(tag: StartTag, sizeHint: number): TreeBuilder {
    const builder = new TreeBuilder(this.options, sizeHint);
    builder.startDocument(this.document as DocumentStart);
    builder.elementTypes = this.elementTypes;
    if (this.unparsedEntities !== undefined) builder.tree.unparsedEntities = this.unparsedEntities;
    for (let i = 0; i < this.depth; i++) builder.startElement(this.ancestors[i].tag);
    builder.startElement(tag);
    return builder;
  }

  private endTree(builder: TreeBuilder): void {
    for (let i = this.depth - 1; i >= 0; i--) builder.endElement(this.ancestors[i].tag);
    builder.endDocument();
  }
}
