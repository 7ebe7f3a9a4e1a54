import { Fault, type Finding } from "../../../diagnostics/finding.ts";
import type { StartTag } from "../../../parser/events.ts";
import { XSD_NAMESPACE } from "../../../parser/names.ts";
import { type Reference, remoteFinding } from "../../../resources/resources.ts";
import type { Source } from "../../../resources/source.ts";
import type { Schema, ValidationContext } from "../../provider.ts";
import type { SchemaSet, TypeDefinition } from "../components.ts";
import type { XsdGrammar } from "../grammar.ts";
import { locationHints } from "../location-hints.ts";
import type { Rules } from "./rules.ts";

/**
 * The schemas for one document. A hint for a namespace that they lack brings in a larger grammar from the pool, so
 * that its types and substitution groups join the others, and the grammar that was given stays as it is.
 */
export class SchemasInUse {
  set: SchemaSet;
  rules: Rules;
  private readonly unread = new Map<string, Finding>();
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
  }

  /** Why there is no schema for a namespace, if a hint or an import named one. */
  whyUnread(namespace: string): string | undefined {
    return (this.unread.get(namespace) ?? this.set.unread.get(namespace))?.message;
  }

  /** The same type in the grammar that is now in use. */
  current(type: TypeDefinition): TypeDefinition {
    return this.set.types.get(this.formerTypes.get(type) ?? -1) ?? type;
  }

  followHints(tag: StartTag, isRoot: boolean): void {
    const schemas = [...this.schemas];
    for (const { reference, targetNamespace = "" } of locationHints(tag)) {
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
    const { resources, report } = this.context;
    let failure = remoteFinding(reference);
    try {
      const source = resources.openLocal(reference) ?? resources.openNamespace(namespace, reference.span);
      if (source !== undefined) return source;
    } catch (error) {
      if (!(error instanceof Fault) || error.findings[0].code !== "resource/unreadable") throw error;
      [failure] = error.findings;
    }
    this.unread.set(namespace, failure);
    // Discovery has spoken of the root's remote hints, unless the user chose the schemas.
    if (!isRoot || failure.code !== "resource/remote")
      report({ ...failure, severity: "warning", message: `${failure.message}, so this hint was not followed` });
    return undefined;
  }
}
