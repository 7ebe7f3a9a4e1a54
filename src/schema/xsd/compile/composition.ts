/** Reads schema documents with all that they include, import, redefine and override (4.2), and lists what they define. */

import { builtInType } from "../../../datatypes/built-in-types.ts";
import { Fault, type Finding, type Note, type Span } from "../../../diagnostics/finding.ts";
import { expandedId } from "../../../parser/names.ts";
import { XML_NAMESPACE, XSD_NAMESPACE } from "../../../parser/standard-namespaces.ts";
import type { Environment } from "../../../resources/environment.ts";
import { remoteFinding } from "../../../resources/resources.ts";
import type { Source } from "../../../resources/source.ts";
import { documentElement, ElementView } from "../../../tree/element-view.ts";
import type { Tree } from "../../../tree/tree.ts";
import type { Schema } from "../../provider.ts";
import { describeNamespace } from "../wildcard.ts";
import { partsOf, token } from "./schema-element.ts";
import { areAlike, readSchemaTree, type SchemaTree } from "./schema-tree.ts";
import { checkSyntax } from "./syntax.ts";
import type { VersionChoice } from "./version-choice.ts";
import { xmlNamespaceSchema } from "./xml-namespace.ts";

/** The symbol spaces, as messages name them. */
export type Space = "type" | "element" | "attribute" | "group" | "attribute group" | "notation";

const SPACES: Readonly<Record<string, Space>> = {
  simpleType: "type",
  complexType: "type",
  element: "element",
  attribute: "attribute",
  group: "group",
  attributeGroup: "attribute group",
  notation: "notation",
};

/** A file in one target namespace. A chameleon gives one of these for each namespace that includes it. */
export interface SchemaDocument {
  readonly root: ElementView;
  readonly targetNamespace: string;
  readonly isChameleon: boolean;
  /** Whether another file has said the same already, as when two vocabularies each ship xlink.xsd. */
  readonly isCopy: boolean;
  readonly imports: Set<string>;
  /** For `block`, `final`, and the `form` of elements and of attributes. */
  readonly defaults: Readonly<Record<"block" | "final" | "element" | "attribute", string | undefined>>;
}

/** A top-level definition or declaration. */
export interface Definition {
  readonly element: ElementView;
  readonly redefines?: Definition | undefined;
}

/** The children of the `xs:override` elements that apply to a document, by `overrideKey`. */
type Overrides = ReadonlyMap<string, ElementView>;

const NO_OVERRIDES: Overrides = new Map();

function overrideKey(element: ElementView): string {
  return `${element.name.local} ${token(element, "name")}`;
}

/** The same for all views of one element. */
function placeOf({ tree, index }: ElementView): string {
  return `${tree.serial}:${index}`;
}

/** What stands for a definition under overrides. The defaults of the definition's document apply to it (XSD 1.1, F.2). */
function overridden(definition: ElementView, overrides: Overrides): ElementView {
  const replacement = overrides.size === 0 ? undefined : overrides.get(overrideKey(definition));
  return replacement ? new ElementView(replacement.tree, replacement.index, definition.parent) : definition;
}

/** An overriding definition may refer to what its own document imports. */
function importsOf(overrides: Overrides): Set<string> {
  const roots = new Set([...overrides.values()].map(({ parent }) => parent?.parent as ElementView));
  const imports = [...roots].flatMap(partsOf).filter(({ name }) => name.local === "import");
  return new Set(imports.map((element) => token(element, "namespace") ?? ""));
}

export class Composition {
  /** By their root elements. */
  readonly documents = new Map<ElementView, SchemaDocument>();
  readonly definitions: Readonly<Record<Space, Map<number, Definition>>> = {
    type: new Map(),
    element: new Map(),
    attribute: new Map(),
    group: new Map(),
    "attribute group": new Map(),
    notation: new Map(),
  };
  readonly redefinitions = new Map<ElementView, Definition>();
  readonly namespaces = new Set<string>();
  /** Those of the schemas that were given, as against the ones that were only imported. */
  readonly namedNamespaces = new Set<string>();
  /** Why a document for a namespace could not be read. That is no error until something is missed (4.2.1, 4.2.3). */
  readonly unread = new Map<string, Finding>();
  /** By URI; undefined for a file that is no proper schema document. */
  private readonly trees = new Map<string, SchemaTree | undefined>();
  private readonly visited = new Set<string>();
  private readonly overriddenTrees = new Set<Tree>();
  /** The redefinitions that have been made, which a second visit under other overrides must not repeat. */
  private readonly redefined = new Set<string>();
  /** By namespace and size, which finds the one document that another may be a copy of. */
  private readonly originals = new Map<string, ElementView>();
  /** The namespaces of the user's own schemas, to which those that a document names add nothing. */
  private closed: ReadonlySet<string> | undefined = undefined;

  constructor(
    schemas: readonly Schema[],
    private readonly environment: Environment,
    readonly choice: VersionChoice,
  ) {
    for (const schema of schemas) {
      if (!schema.source.authority.trusted) this.closed ??= new Set(this.namespaces);
      this.addNamed(schema);
    }
    const usesXml = [...this.documents.values()].some(({ imports }) => imports.has(XML_NAMESPACE));
    if (usesXml && !this.namespaces.has(XML_NAMESPACE)) this.addNamed({ source: xmlNamespaceSchema() });
  }

  private addNamed(schema: Schema): void {
    const { source, inline } = schema;
    const read = inline ? this.checked(schema) : this.read(source);
    if (read === undefined) return;
    const namespace = token(documentElement(read.tree), "targetNamespace") ?? "";
    if (read.exclusion !== undefined) {
      const { name, value, span } = read.exclusion;
      const message = `${name}="${value}" leaves this whole schema out for XML Schema ${this.choice.version}`;
      const severity = this.choice.version === "1.0" ? "error" : "warning";
      this.environment.report({ code: "xsd/unsupported-version", severity, message, span });
    }
    if (this.closed?.has(namespace)) return;
    this.namedNamespaces.add(namespace);
    // A document that another has overridden is in the set already, and would clash with itself.
    if (this.overriddenTrees.has(read.tree)) return;
    // Depth first without the call stack, since chains of includes have no bound.
    const open = [this.visit(read, namespace)];
    while (open.length > 0) {
      const next = open[open.length - 1].next();
      if (next.done) open.pop();
      else open.push(next.value);
    }
  }

  private read(source: Source): SchemaTree | undefined {
    if (!this.trees.has(source.uri)) this.trees.set(source.uri, this.checked({ source }));
    return this.trees.get(source.uri);
  }

  private checked(schema: Schema): SchemaTree | undefined {
    const read = readSchemaTree(schema, this.environment, this.choice);
    let isSound = true;
    const report = (finding: Finding): void => {
      isSound = false;
      this.environment.report(finding);
    };
    if (read.exclusion === undefined)
      checkSyntax(documentElement(read.tree), { ...this.environment, report }, this.choice);
    return isSound ? read : undefined;
  }

  private fail(rule: string, message: string, span: Span, notes?: Note[]): void {
    this.environment.report({ code: "xsd/bad-composition", message, span, rule, notes });
  }

  /** Yields a visit to each document that this one pulls in, which must be finished before it goes on. */
  private *visit({ tree, exclusion }: SchemaTree, targetNamespace: string, overrides = NO_OVERRIDES): Visit {
    const key = `${targetNamespace} ${tree.serial} ${[...overrides.values()].map(placeOf).sort()}`;
    if (this.visited.has(key) || exclusion !== undefined) return;
    const root = documentElement(tree);
    this.visited.add(key);
    if (overrides.size > 0) this.overriddenTrees.add(tree);
    const own = token(root, "targetNamespace");
    if (own === "")
      this.fail(
        "sch-props-correct.1",
        "targetNamespace cannot be empty; leave it out",
        root.valueSpan("targetNamespace"),
      );
    const defaults = {
      block: root.get("blockDefault"),
      final: root.get("finalDefault"),
      element: token(root, "elementFormDefault"),
      attribute: token(root, "attributeFormDefault"),
    };
    const likeness = `${targetNamespace} ${root.tree.size} ${root.tree.text.length}`;
    const original = this.originals.get(likeness);
    const isCopy = original !== undefined && overrides.size === 0 && areAlike(original, root);
    if (original === undefined && overrides.size === 0) this.originals.set(likeness, root);
    const document = {
      isCopy,
      root,
      defaults,
      targetNamespace,
      isChameleon: own === undefined,
      imports: importsOf(overrides),
    };
    this.documents.set(root, document);
    this.namespaces.add(targetNamespace);
    const parts = partsOf(root);
    for (const part of parts)
      if (part.name.local in SPACES && !isCopy) this.define(overridden(part, overrides), targetNamespace);
    for (const part of parts) {
      if (part.name.local === "import") yield* this.import(part, document);
      else if (part.get("schemaLocation") !== undefined) yield* this.include(part, document, overrides);
    }
  }

  private *import(element: ElementView, document: SchemaDocument): Visit {
    const written = token(element, "namespace");
    const namespace = written ?? "";
    const span = element.valueSpan("namespace");
    document.imports.add(namespace);
    if (written === "") {
      this.fail("src-import.1", "namespace cannot be empty; leave it out to import names in no namespace", span);
    } else if (namespace === (document.isChameleon ? "" : document.targetNamespace)) {
      this.fail(
        "src-import.1",
        `a schema for ${describeNamespace(namespace)} must include its other parts, not import them`,
        span,
      );
    } else if (!this.closed?.has(namespace) && !(namespace === XML_NAMESPACE && this.namespaces.has(namespace))) {
      const source = this.open(element, namespace);
      const read = source && this.read(source);
      if (read === undefined) return;
      const root = documentElement(read.tree);
      if ((token(root, "targetNamespace") ?? "") === namespace) yield this.visit(read, namespace);
      else this.rejectNamespace("src-import.3", element, root, namespace);
    }
  }

  private *include(element: ElementView, { targetNamespace, isCopy }: SchemaDocument, overrides: Overrides): Visit {
    const kind = element.name.local;
    const source = this.open(element, targetNamespace);
    const redefined = isCopy || kind !== "redefine" ? [] : partsOf(element);
    if (source === undefined && redefined.length > 0) {
      const unread = this.unread.get(targetNamespace) as Finding;
      this.unread.delete(targetNamespace);
      if (unread.code === "resource/remote") throw new Fault(unread);
      this.fail("src-redefine.1", unread.message, element.valueSpan("schemaLocation"));
    }
    const read = source && this.read(source);
    if (read === undefined) return;
    const root = documentElement(read.tree);
    if ((token(root, "targetNamespace") ?? targetNamespace) !== targetNamespace) {
      this.rejectNamespace(kind === "redefine" ? "src-redefine.3" : `src-${kind}.2`, element, root, targetNamespace);
      return;
    }
    yield this.visit(read, targetNamespace, kind === "redefine" ? NO_OVERRIDES : this.overridesOf(element, overrides));
    for (const part of redefined) this.redefine(overridden(part, overrides), targetNamespace);
  }

  /** Those that apply to the document that an include or an override names. The outer ones take precedence. */
  private overridesOf(element: ElementView, outer: Overrides): Overrides {
    const own = new Map<string, ElementView>();
    for (const part of partsOf(element)) {
      const first = own.get(overrideKey(part));
      if (first === undefined) own.set(overrideKey(part), part);
      else this.environment.report(duplicateDefinition(SPACES[part.name.local], part, first));
    }
    return own.size === 0 ? outer : new Map([...own, ...outer]);
  }

  private rejectNamespace(rule: string, reference: ElementView, root: ElementView, expected: string): void {
    const found = describeNamespace(token(root, "targetNamespace") ?? "");
    const message = `${root.span.source.name} is a schema for ${found}, not for ${describeNamespace(expected)}`;
    const notes = [{ message: "its target namespace is given", span: root.valueSpan("targetNamespace") }];
    this.fail(rule, message, reference.valueSpan("schemaLocation"), notes);
  }

  /** By its location; an import also by a catalog's entry for the namespace. */
  private open(element: ElementView, namespace: string): Source | undefined {
    const { resources } = this.environment;
    const href = token(element, "schemaLocation");
    const span = element.valueSpan("schemaLocation");
    let failure = href === undefined ? undefined : remoteFinding({ href, span });
    let source: Source | undefined;
    try {
      if (href !== undefined) source = resources.openLocal({ href, baseUri: element.baseUri, span });
    } catch (error) {
      if (!(error instanceof Fault) || error.findings[0].code !== "resource/unreadable") throw error;
      [failure] = error.findings;
    }
    if (element.name.local === "import") source ??= resources.openNamespace(namespace, span);
    if (source === undefined && failure !== undefined) this.unread.set(namespace, failure);
    return source;
  }

  private define(element: ElementView, namespace: string): void {
    const space = SPACES[element.name.local];
    const name = token(element, "name") as string;
    const id = expandedId(namespace, name);
    // The schema for schemas, which WPS and others import, describes the built-in types in ways that no other may.
    if (namespace === XSD_NAMESPACE && space === "type" && builtInType(name, this.choice.version) !== undefined) return;
    const first = this.definitions[space].get(id);
    if (first === undefined) this.definitions[space].set(id, { element });
    else if (!isDefinedBy(first, element)) this.environment.report(duplicateDefinition(space, element, first.element));
  }

  private redefine(element: ElementView, namespace: string): void {
    const key = `${namespace} ${placeOf(element)}`;
    if (this.redefined.has(key)) return;
    this.redefined.add(key);
    const space = SPACES[element.name.local];
    const name = token(element, "name") as string;
    const id = expandedId(namespace, name);
    const redefines = this.definitions[space].get(id);
    if (redefines?.element.name.local !== element.name.local) {
      const message = `the redefined schema has no <${element.name.qualified}> called ${name}`;
      this.fail("src-redefine.2", message, element.valueSpan("name"));
    } else if (redefines.element.parent?.parent === element.parent?.parent) {
      this.environment.report(duplicateDefinition(space, element, redefines.element));
    } else if (this.choice.version === "1.1" && originalOf(redefines).element.tree === element.tree) {
      this.fail(
        "src-redefine.2",
        `this document defines ${name} itself, so it cannot redefine it`,
        element.valueSpan("name"),
      );
    } else {
      const definition = { element, redefines };
      this.definitions[space].set(id, definition);
      this.redefinitions.set(element, definition);
    }
  }
}

/** Whether a definition, or one that it redefines, is this very element, met again under other overrides. */
function isDefinedBy({ element: own, redefines }: Definition, element: ElementView): boolean {
  const isSame = placeOf(own) === placeOf(element) && own.parent?.tree === element.parent?.tree;
  return isSame || (redefines !== undefined && isDefinedBy(redefines, element));
}

function originalOf(definition: Definition): Definition {
  return definition.redefines ? originalOf(definition.redefines) : definition;
}

interface Visit extends Generator<Visit, void, undefined> {}

export function duplicateDefinition(what: string, second: ElementView, first: ElementView): Finding {
  return {
    code: "xsd/duplicate-definition",
    message: `the ${what} ${token(second, "name")} is defined twice`,
    span: second.valueSpan("name"),
    notes: [{ message: "first defined here", span: first.valueSpan("name"), frame: true }],
    rule: "sch-props-correct.2",
  };
}
