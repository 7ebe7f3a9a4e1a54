/** What the builders of components share: names resolved to components, each built once, and work put off. */
import { builtInType, builtInTypeNames } from "../../../datatypes/built-in-types.ts";
import type { XsdVersion } from "../../../datatypes/primitives.ts";
import type { SimpleType } from "../../../datatypes/simple-type.ts";
import { Fault, type Finding, type Span } from "../../../diagnostics/finding.ts";
import { didYouMean } from "../../../diagnostics/wording.ts";
import { expandedName } from "../../../parser/names.ts";
import { XSD_NAMESPACE, XSI_NAMESPACE } from "../../../parser/standard-namespaces.ts";
import type { Environment } from "../../../resources/environment.ts";
import { type LimitName, limitFault } from "../../../resources/limits.ts";
import { splitOnSpace } from "../../../text/characters.ts";
import type { ElementView } from "../../../tree/element-view.ts";
import {
  type AttributeDeclaration,
  type AttributeSet,
  type AttributeUse,
  builtInDefinition,
  type ComponentName,
  type ElementDeclaration,
  type IdentityConstraint,
  Method,
  type ModelGroup,
  type TypeDefinition,
} from "../components.ts";
import { describeNamespace } from "../wildcard.ts";
import type { Composition, Definition, SchemaDocument, Space } from "./composition.ts";
import { instanceAttribute } from "./instance-namespace.ts";
import { componentName, expandQName, token } from "./schema-element.ts";

interface Components {
  type: TypeDefinition;
  element: ElementDeclaration;
  attribute: AttributeDeclaration;
  group: ModelGroup;
  "attribute group": AttributeSet;
  notation: ComponentName;
}

export type Builders = { readonly [S in Space]: (compiler: Compiler, element: ElementView) => Components[S] };

const METHODS: Readonly<Record<string, Method>> = {
  extension: Method.Extension,
  restriction: Method.Restriction,
  substitution: Method.Substitution,
  list: Method.List,
  union: Method.Union,
  "#all": Method.Extension | Method.Restriction | Method.Substitution | Method.List | Method.Union,
};

/** Suggestions cost a search each, so only this many unknown names get one. */
const MOST_SUGGESTIONS = 100;

export class Compiler {
  readonly version: XsdVersion;
  /** By their elements, since a circle of attribute groups leads to each more than once. */
  readonly attributeUses = new Map<ElementView, AttributeUse | undefined>();
  private readonly globalNames = new Map<Space, ReadonlySet<number>>();
  /** The methods by which each type may not be derived from. */
  readonly finals = new Map<TypeDefinition, Method>();
  /** How many types a value of each list or union may have to be tried against. */
  readonly breadths = new Map<SimpleType, number>();
  readonly identityConstraints = new Map<number, { constraint: IdentityConstraint; element: ElementView }>();
  /** Work that waits for the component being built, so that types and elements may refer to each other. */
  readonly completions: (() => void)[] = [];
  /** Constraints to check when all components are complete. */
  readonly checks: (() => void)[] = [];
  /**
   * Grows with each failed reference, and each use of a component that has one. Something stands in for what is
   * missing, so a builder that sees it grow leaves out the checks that would only blame the stand-in.
   */
  failures = 0;
  /** The declarations whose type is such a stand-in, or has one. */
  readonly incomplete = new Set<ElementDeclaration>();
  private suggestions = MOST_SUGGESTIONS;
  /** Undefined while it is being built. `height` is the longest chain of definitions that it rests on. */
  private readonly built = new Map<
    Definition,
    { component: unknown; height: number; hasFailures: boolean } | undefined
  >();
  private depth = 0;
  private height = 0;

  constructor(
    readonly composition: Composition,
    readonly environment: Environment,
    private readonly builders: Builders,
    /** Whether to report the faults that leave the meaning clear, which most validators pass over. */
    readonly isStrict: boolean,
  ) {
    this.version = composition.choice.version;
  }

  /** Reports a broken constraint on schemas. */
  fail(rule: string, message: string, span: Span | undefined, more?: Partial<Finding>): void {
    this.environment.report({ code: "xsd/bad-definition", message, span, ...more, rule });
  }

  limit(name: LimitName, amount: number, span: Span | undefined): void {
    const { limits } = this.environment;
    if (amount > limits[name]) throw limitFault(name, limits, span);
  }

  documentOf(element: ElementView): SchemaDocument {
    let root = element;
    while (root.parent !== undefined) root = root.parent;
    return this.composition.documents.get(root) as SchemaDocument;
  }

  /** The name that an element defines. A local declaration's namespace depends on its form. */
  nameOf(element: ElementView, kind?: "element" | "attribute"): ComponentName {
    const { root, targetNamespace, defaults } = this.documentOf(element);
    const isLocal = kind !== undefined && element.parent !== root;
    const isQualified = !isLocal || (token(element, "form") ?? defaults[kind]) === "qualified";
    const own = isLocal && this.version === "1.1" ? token(element, "targetNamespace") : undefined;
    return componentName(own ?? (isQualified ? targetNamespace : ""), token(element, "name") as string);
  }

  /** The names of all the top-level definitions of one kind. */
  namesIn(space: Space): ReadonlySet<number> {
    const names = this.globalNames.get(space) ?? new Set(this.composition.definitions[space].keys());
    this.globalNames.set(space, names);
    return names;
  }

  /** The namespace of unprefixed element names in the XPath that an element holds (XSD 1.1, 3.13.2). */
  xpathDefaultNamespace(element: ElementView): string {
    const { root, targetNamespace } = this.documentOf(element);
    const written = token(element, "xpathDefaultNamespace") ?? token(root, "xpathDefaultNamespace") ?? "##local";
    if (written === "##defaultNamespace") return element.namespaces.defaultUri;
    if (written === "##targetNamespace") return targetNamespace;
    return written === "##local" ? "" : written;
  }

  methods(element: ElementView, attribute: "block" | "final"): Method {
    const written = element.get(attribute) ?? this.documentOf(element).defaults[attribute];
    if (written === undefined) return Method.None;
    return splitOnSpace(written).reduce((methods, word) => methods | METHODS[word], Method.None);
  }

  /** The name that a QName in a schema document stands for. */
  expand(element: ElementView, text: string): ComponentName {
    const name = expandQName(text, element.namespaces) as ComponentName;
    const { isChameleon, targetNamespace } = this.documentOf(element);
    return name.uri === "" && isChameleon ? componentName(targetNamespace, name.local) : name;
  }

  /** The component that an attribute names. Undefined, with a finding, if there is none. */
  resolve<S extends Space>(
    space: S,
    element: ElementView,
    attribute: string,
    text = token(element, attribute) as string,
  ): Components[S] | undefined {
    const name = this.expand(element, text);
    if (space === "type" && name.uri === XSD_NAMESPACE) {
      const type = builtInDefinition(name.local, this.version);
      if (type !== undefined) return type as Components[S];
    }
    if (space === "attribute" && name.uri === XSI_NAMESPACE && this.version === "1.1") {
      const declaration = instanceAttribute(name, element.valueSpan(attribute));
      if (declaration !== undefined) return declaration as Components[S];
    }
    const definition = this.find(space, element, attribute, name);
    if (definition === undefined) return undefined;
    if (!this.built.has(definition) || this.built.get(definition) !== undefined)
      return this.component(space, definition);
    this.failures++;
    const message = `the ${space} ${text} is defined in terms of itself`;
    this.environment.report({ code: "xsd/circular-definition", message, span: element.valueSpan(attribute) });
    return undefined;
  }

  /** The definition of a name that an attribute holds. Undefined, with a finding, if there is none. */
  find(space: Space, element: ElementView, attribute: string, name: ComponentName): Definition | undefined {
    if (!this.checkImported(element, attribute, name)) return undefined;
    let definition = this.composition.definitions[space].get(name.id);
    const redefinition = definition?.redefines && this.redefinitionAround(element, attribute);
    if (
      redefinition?.element.name.local === definition?.element.name.local &&
      redefinition &&
      this.nameOf(redefinition.element).id === name.id
    )
      definition = redefinition.redefines;
    if (definition === undefined)
      this.reportUnknown(space, element, attribute, name, this.composition.definitions[space].keys());
    return definition;
  }

  component<S extends Space>(space: S, definition: Definition): Components[S] {
    let entry = this.built.get(definition);
    if (entry === undefined) {
      const { height: outerHeight, failures } = this;
      this.built.set(definition, undefined);
      this.height = 0;
      const component = this.nested(definition.element, () => this.builders[space](this, definition.element));
      entry = { component, height: this.height + 1, hasFailures: this.failures > failures };
      this.limit("syntax-depth", entry.height, definition.element.span);
      this.built.set(definition, entry);
      this.height = outerHeight;
    }
    this.height = Math.max(this.height, entry.height);
    if (entry.hasFailures) this.failures++;
    return entry.component as Components[S];
  }

  /** Runs a builder that may call others, within the limit that keeps them on the stack. */
  nested<T>(element: ElementView, build: () => T): T {
    if (++this.depth > this.environment.limits["syntax-depth"]) this.limit("syntax-depth", this.depth, element.span);
    const result = build();
    this.depth--;
    return result;
  }

  /** A schema document may refer only to its own namespace and those that it imports (src-resolve.4). */
  checkImported(element: ElementView, attribute: string, { uri, local }: ComponentName): boolean {
    const { targetNamespace, imports } = this.documentOf(element);
    if (uri === targetNamespace || uri === XSD_NAMESPACE || imports.has(uri)) return true;
    this.failures++;
    const isOwn = Object.values(this.composition.definitions).some((all) =>
      all.has(componentName(targetNamespace, local).id),
    );
    let help = `add <${element.namespaces.display(XSD_NAMESPACE, "import")}${uri && ` namespace="${uri}"`}/>`;
    if (isOwn) help = `the ${local} that it defines is in ${describeNamespace(targetNamespace)}`;
    else if (uri === "" && builtInType(local))
      help = `did you mean ${element.namespaces.display(XSD_NAMESPACE, local)}?`;
    this.environment.report({
      code: "xsd/unresolved-reference",
      message: `${local} is in ${describeNamespace(uri)} here, which this schema document does not import`,
      help,
      span: element.valueSpan(attribute),
      rule: "src-resolve.4",
    });
    return false;
  }

  reportUnknown(
    what: string,
    element: ElementView,
    attribute: string,
    name: ComponentName,
    known: Iterable<number>,
  ): void {
    const { uri, local } = name;
    const span = element.valueSpan(attribute);
    const unread = this.composition.unread.get(uri);
    const show = (other: string): string => element.namespaces.display(uri, other);
    this.failures++;
    if (what === "type" && uri === XSD_NAMESPACE && builtInType(local, "1.1") !== undefined) {
      this.environment.report(this.composition.choice.needsNewer(`the type ${show(local)}`, span));
      return;
    }
    if (unread?.code === "resource/remote")
      throw new Fault({ ...unread, notes: [{ message: `${show(local)} is needed`, span }] });
    let help = unread?.message;
    if (this.suggestions-- > 0) {
      const names = [...known].map(expandedName);
      const elsewhere = names.find((other) => other.local === local);
      const locals =
        uri === XSD_NAMESPACE
          ? builtInTypeNames(this.version)
          : names.flatMap((other) => (other.uri === uri ? other.local : []));
      help ??= elsewhere ? `there is one in ${describeNamespace(elsewhere.uri)}` : didYouMean(local, locals, show);
    }
    const message = `no ${what} ${local} is defined in ${describeNamespace(uri)}`;
    this.environment.report({ code: "xsd/unresolved-reference", message, help, span, rule: "src-resolve" });
  }

  /** The redefinition in which a reference by its own name would mean the original (4.2.2). */
  private redefinitionAround(reference: ElementView, attribute: string): Definition | undefined {
    if (attribute !== "base" && attribute !== "ref") return undefined;
    for (
      let outer: ElementView | undefined = reference;
      outer && outer.name.local !== "element";
      outer = outer.parent
    ) {
      const definition = this.composition.redefinitions.get(outer);
      if (definition !== undefined) return definition;
    }
    return undefined;
  }
}
