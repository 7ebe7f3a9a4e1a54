/** A package: the components that its declarations make, and the settings that hold inside it (XSLT 3.0, 3.5). */
import { didYouMean, quote } from "../../diagnostics/wording.ts";
import type { Name } from "../../parser/names.ts";
import type { CharacterMap, SerializationParameters } from "../../serialize/parameters.ts";
import type { DecimalFormat } from "../../xpath/formatting/decimal-format.ts";
import type { Sequence } from "../../xpath/runtime/sequences.ts";
import type { XsltElement } from "../read/element.ts";
import { type NameTest, passesNameTest } from "../read/name-tests.ts";

export type ComponentKind = "template" | "function" | "variable" | "attribute-set" | "mode";
export type Visibility = "public" | "private" | "final" | "abstract" | "hidden";

/** Stands for the name of the unnamed mode, output definition and decimal format. */
export const UNNAMED = -1;

export class Component {
  /** The component that a using package has put in its place. */
  overriddenBy: Component | undefined = undefined;
  /** The component that it has replaced, which is its `xsl:original`. */
  original: Component | undefined = undefined;
  isAbstract = false;
  /** For a mode, the templates that have rules in it, each with the package that declares it. */
  readonly rules: { readonly element: XsltElement; readonly owner: Package }[] = [];

  constructor(
    readonly kind: ComponentKind,
    /** Undefined for the unnamed mode. */
    readonly name: Name | undefined,
    readonly arity: number | undefined,
    readonly owner: Package,
    /** Lowest precedence first. Only an attribute set or a mode is made of more than the last. */
    readonly declarations: XsltElement[],
  ) {}

  get element(): XsltElement {
    return this.declarations[this.declarations.length - 1];
  }

  /** What a reference to it means. Each use of a package has components of its own, so there is one answer. */
  get final(): Component {
    return this.overriddenBy?.final ?? this;
  }

  get key(): string {
    return componentKey(this.kind, this.name?.expanded ?? UNNAMED, this.arity);
  }

  /** As a message names it. */
  get label(): string {
    const name = this.name?.qualified;
    if (this.kind === "variable") return `the variable $${name}`;
    if (this.kind === "function") return `the function ${name}#${this.arity}`;
    return name === undefined ? "the unnamed mode" : `the ${this.kind.replace("-", " ")} ${quote(name)}`;
  }
}

/** The symbolic name of a component. `name` is a `Name.expanded`. */
export function componentKey(kind: ComponentKind, name: number, arity?: number): string {
  return `${kind} ${name} ${arity}`;
}

export interface VisibleComponent {
  readonly component: Component;
  visibility: Visibility;
}

export interface SpaceRule {
  readonly test: NameTest;
  readonly strips: boolean;
  /** Import precedence, and then priority. */
  readonly rank: number;
}

export interface OutputDefinition {
  readonly parameters: SerializationParameters;
  readonly buildsTree: boolean | undefined;
  /** XSLT 1.0 has no xhtml method, so the principal result of such a stylesheet never gets it by default. */
  readonly writesXhtmlAsXml?: boolean | undefined;
}

/** The maps other than `components` are keyed by `Name.expanded`. */
export class Package {
  /** Its own components, and those that it accepts from the packages that it uses, by `componentKey`. */
  readonly components = new Map<string, VisibleComponent>();
  readonly used: Package[] = [];
  readonly keys = new Map<number, XsltElement[]>();
  readonly accumulators = new Map<number, XsltElement>();
  readonly decimalFormats = new Map<number, DecimalFormat>();
  readonly outputs = new Map<number, OutputDefinition>();
  readonly characterMaps = new Map<number, CharacterMap>();
  /** By the namespace that the stylesheet writes. */
  readonly aliases = new Map<string, { readonly prefix: string; readonly uri: string }>();
  readonly spaceRules: SpaceRule[] = [];
  globalContextItem: XsltElement | undefined = undefined;
  private readonly implicitUnnamedMode = new Component("mode", undefined, undefined, this, []);
  private readonly stripped = new Map<Name, boolean>();

  constructor(
    /** The root of its principal module. Undefined for the declarations in a Schematron schema. */
    readonly root: XsltElement | undefined,
    readonly declarations: readonly XsltElement[],
    readonly staticValues: ReadonlyMap<XsltElement, Sequence>,
    /** How many packages use it, one through another. */
    readonly depth: number,
  ) {}

  /** For building the source trees that this package reads (XSLT 3.0, 4.4.2). */
  get stripsSpace(): ((parent: Name) => boolean) | undefined {
    if (!this.spaceRules.some(({ strips }) => strips)) return undefined;
    return (parent) => this.stripped.get(parent) ?? this.decideStripping(parent);
  }

  /** A package has this mode even if nothing in it declares the mode or refers to it. */
  get unnamedMode(): Component {
    return this.find("mode", UNNAMED) ?? this.implicitUnnamedMode;
  }

  find(kind: ComponentKind, name: number, arity?: number): Component | undefined {
    return this.components.get(componentKey(kind, name, arity))?.component;
  }

  componentsOfKind(kind: ComponentKind): Component[] {
    return Array.from(this.components.values(), ({ component }) => component).filter(
      (component) => component.kind === kind,
    );
  }

  suggest(kind: ComponentKind, { local }: Name): string | undefined {
    return didYouMean(
      local,
      this.componentsOfKind(kind).flatMap(({ name }) => name?.local ?? []),
    );
  }

  private decideStripping(name: Name): boolean {
    const fitting = this.spaceRules.filter(({ test }) => passesNameTest(test, name));
    const strips = fitting.sort((a, b) => a.rank - b.rank).at(-1)?.strips === true;
    this.stripped.set(name, strips);
    return strips;
  }
}
