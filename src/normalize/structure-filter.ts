import type { Span } from "../diagnostics/finding.ts";
import type { EndTag, EntityReference, StartTag, Text } from "../parser/events.ts";
import { DISCARD, Filter, type Handler } from "../parser/handler.ts";
import { NamespaceScope } from "../parser/namespace-scope.ts";
import type { Settings } from "./parameters.ts";
import { isRedundant } from "./rules.ts";

/** The parameters that keep or drop something whole: comments, CDATA boundaries, entity references and declarations. */
export class StructureFilter extends Filter {
  /** How many kept entity references are open. Their content is not passed on. */
  private openReferences = 0;
  /** For each open element, its scope in the input and in the output. */
  private readonly inputScopes = [NamespaceScope.EMPTY];
  private readonly outputScopes = [NamespaceScope.EMPTY];

  constructor(
    private readonly settings: Settings,
    private readonly target: Handler,
  ) {
    super(target);
  }

  override startElement(tag: StartTag): void {
    const outerInput = this.inputScopes[this.inputScopes.length - 1];
    const outerOutput = this.outputScopes[this.outputScopes.length - 1];
    this.inputScopes.push(tag.namespaces);
    if (!this.settings["namespace-declarations"]) {
      tag.namespaces = NamespaceScope.EMPTY;
    } else if (!this.settings["redundant-namespaces"]) {
      const declared = [...tag.namespaces.declarationsWithin(outerInput)];
      tag.namespaces = outerOutput.extend(
        new Map(declared.filter(([prefix, uri]) => !isRedundant(prefix, uri, outerOutput))),
      );
    }
    this.outputScopes.push(tag.namespaces);
    this.next.startElement(tag);
  }

  override endElement(tag: EndTag): void {
    this.inputScopes.pop();
    this.outputScopes.pop();
    this.next.endElement(tag);
  }

  override comment(text: Text): void {
    if (this.settings.comments) this.next.comment(text);
  }

  override startCdata(span: Span): void {
    if (this.settings["cdata-sections"]) this.next.startCdata(span);
  }

  override endCdata(span: Span): void {
    if (this.settings["cdata-sections"]) this.next.endCdata(span);
  }

  override startEntity(reference: EntityReference): void {
    if (!this.settings.entities) return;
    this.next.skippedEntity({ ...reference, reason: "unread", inAttribute: false });
    this.openReferences++;
    this.next = DISCARD;
  }

  override endEntity(): void {
    if (this.settings.entities && --this.openReferences === 0) this.next = this.target;
  }
}
