import { PRIMITIVES } from "../../../datatypes/primitives.ts";
import { Fault, type Finding } from "../../../diagnostics/finding.ts";
import type { StartTag } from "../../../parser/events.ts";
import { expandedId } from "../../../parser/names.ts";
import { XSD_NAMESPACE, XSI_NAMESPACE } from "../../../parser/standard-namespaces.ts";
import type { Reference } from "../../../resources/reference.ts";
import { remoteFinding } from "../../../resources/resources.ts";
import type { Source } from "../../../resources/source.ts";
import { trimSpace } from "../../../text/characters.ts";
import type { Schema, ValidationContext } from "../../provider.ts";
import { builtInDefinition, type SchemaSet, type TypeDefinition } from "../components.ts";
import { locationHints } from "../location-hints.ts";
import type { Rules } from "./rules.ts";
import type { XsdGrammar } from "./xsd-grammar.ts";

/**
 * The schemas for one document. A hint for a namespace that they lack brings in a larger grammar from the pool, so
 * that its types and substitution groups join the others, and the grammar that was given stays as it is.
 */
export class SchemasInUse {
  set: SchemaSet;
  rules: Rules;
  private readonly unread = new Map<string, Finding>();
  /** The root's remote hints, which matter only if something goes unchecked without them. */
  private readonly unmentioned = new Map<string, Finding>();
  private schemas: readonly Schema[];
  private readonly tried = new Set<string>();
  /** The names of the types of earlier grammars, whose declarations still govern the open elements. */
  private readonly formerTypes = new Map<TypeDefinition, number>();

  constructor(
    grammar: XsdGrammar,
    private readonly context: ValidationContext,
  ) {
    this.set = grammar.set;
    this.rules = grammar.rules;
    this.schemas = grammar.schemas;
    context.settings.onXsdVersion?.(this.schemas[0].source.name, this.set.version);
  }

  /** Why there is no schema for a namespace, if a hint or an import named one. */
  whyUnread(namespace: string): string | undefined {
    return (this.unread.get(namespace) ?? this.set.unread.get(namespace))?.message;
  }

  /** Whether the schemas, a hint or XML Schema itself speak of a namespace. */
  knows(namespace: string): boolean {
    return this.set.namespaces.has(namespace) || namespace === XSI_NAMESPACE || this.whyUnread(namespace) !== undefined;
  }

  /**
   * Whether the schemas that were given have the root's declaration, or the type that it names in place of one. If a hint
   * or a built-in type could supply that, any document could pass any schema.
   */
  declaresRoot(tag: StartTag): boolean {
    if (this.set.elements.has(tag.name.expanded)) return true;
    const written = tag.attributes.getNS(XSI_NAMESPACE, "type")?.value.toString();
    const type = written === undefined ? undefined : PRIMITIVES.QName.parse(trimSpace(written), tag.namespaces);
    return type !== undefined && this.set.types.has(expandedId(type.uri, type.local));
  }

  /** Is told of an element that passes for lack of a declaration, and warns if its schema was named but is remote. */
  noteUnchecked(namespace: string): void {
    const failure = this.unmentioned.get(namespace);
    if (this.unmentioned.delete(namespace)) this.warn(failure as Finding);
  }

  /** The same type in the grammar that is now in use. */
  current(type: TypeDefinition): TypeDefinition {
    // A hint may have changed the version, and with it the built-in types.
    if (type.name?.startsWith("xs:")) return builtInDefinition(type.name.slice("xs:".length), this.set.version) ?? type;
    return this.set.types.get(this.formerTypes.get(type) ?? -1) ?? type;
  }

  followHints(tag: StartTag, isRoot: boolean): void {
    const schemas = [...this.schemas];
    for (const { reference, targetNamespace = "" } of locationHints(tag, isRoot ? undefined : this.context.report)) {
      if (this.set.namespaces.has(targetNamespace) || this.tried.has(targetNamespace)) continue;
      this.tried.add(targetNamespace);
      const source = this.open(reference, targetNamespace, isRoot);
      if (source === undefined || schemas.some((schema) => schema.source.uri === source.uri)) continue;
      schemas.push({ source, namespace: XSD_NAMESPACE, namedAt: reference.span });
    }
    if (schemas.length === this.schemas.length) return;
    const [grammar] = this.context.load(schemas) as XsdGrammar[];
    for (const [name, type] of this.set.types) this.formerTypes.set(type, name);
    this.set = grammar.set;
    this.rules = grammar.rules;
    this.schemas = schemas;
  }

  private open(reference: Reference, namespace: string, isRoot: boolean): Source | undefined {
    const { resources } = this.context;
    let failure = remoteFinding(reference);
    try {
      const source = resources.openLocal(reference) ?? resources.openNamespace(namespace, reference.span);
      if (source !== undefined) return source;
    } catch (error) {
      if (!(error instanceof Fault) || error.findings[0].code !== "resource/unreadable") throw error;
      [failure] = error.findings;
    }
    this.unread.set(namespace, failure);
    if (!isRoot || failure.code !== "resource/remote") this.warn(failure);
    // Discovery has spoken of the root's remote hints, unless the user chose the schemas.
    else if (this.schemas[0].source.authority.trusted) this.unmentioned.set(namespace, failure);
    return undefined;
  }

  private warn(failure: Finding): void {
    if (this.context.requireSchema) throw new Fault(failure);
    const message = `${failure.message}, so this hint was not followed`;
    this.context.report({ ...failure, severity: "warning", message, sharedCause: message });
  }
}
