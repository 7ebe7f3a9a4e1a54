/** A stylesheet that has been read and checked. Runs share it. */
import type { Name } from "../../parser/names.ts";
import { NamespaceScope } from "../../parser/namespace-scope.ts";
import type { Source } from "../../resources/source.ts";
import type { Tree } from "../../tree/tree.ts";
import type { DecimalFormat } from "../../xpath/formatting/decimal-format.ts";
import type { Library } from "../../xpath/v1/library.ts";
import type { Precedence } from "../read/element.ts";
import type { Content, Pattern, Select, Template } from "./instructions.ts";
import { OutputSettings } from "./output.ts";

/** Stands for the name of the default mode and of the default decimal format. */
export const UNNAMED = -1;

export interface Global {
  /** The number that `Name.expanded` gives its name. */
  readonly name: number;
  readonly isParameter: boolean;
  readonly template: Template;
  /** These two are set once all the names that it may use are known. */
  content: Content;
  uses: readonly Global[];
}

export interface RuleDeclaration {
  readonly template: Template;
  readonly pattern: Pattern;
  readonly precedence: Precedence;
  /** Undefined if each alternative has its default. */
  readonly priority: number | undefined;
}

export interface KeyDeclaration {
  readonly match: Pattern;
  readonly use: Select;
}

/** An `xsl:strip-space` or `xsl:preserve-space` name test. An undefined part matches anything. */
export interface SpaceRule {
  readonly uri: string | undefined;
  readonly local: string | undefined;
  readonly strips: boolean;
  /** Import precedence, and then priority. */
  readonly rank: number;
}

/** The maps are keyed by `Name.expanded`. */
export class Stylesheet {
  readonly globals = new Map<number, Global>();
  /** The globals that write messages or documents, which are evaluated even if nothing uses them. */
  readonly eagerGlobals: Global[] = [];
  readonly namedTemplates = new Map<number, Template>();
  /** The rules of each mode, by precedence and then in the order written. */
  readonly modes = new Map<number, RuleDeclaration[]>();
  readonly functions = new Map<number, Template>();
  readonly attributeSets = new Map<number, Template[]>();
  readonly keys = new Map<number, KeyDeclaration[]>();
  readonly decimalFormats = new Map<number, DecimalFormat>();
  readonly spaceRules: SpaceRule[] = [];
  readonly output = new OutputSettings();
  /** Its modules by URI. */
  readonly sources = new Map<string, Source>();
  /** The modules that `document()` has to give, as source documents. */
  readonly ownTrees = new Map<string, Tree>();
  /** Those of the principal module, for the names of parameters. */
  namespaces = NamespaceScope.EMPTY;
  usesApplyImports = false;
  /** Whether a key calls an extension function, through which building its index may recurse. */
  keysCallExtensions = false;
  private readonly stripped = new Map<Name, boolean>();

  /** `libraries` are the caller's extension functions, by namespace. */
  constructor(readonly libraries: ReadonlyMap<string, Library>) {}

  /** For building source trees (3.4). */
  get stripsSpace(): ((parent: Name) => boolean) | undefined {
    if (!this.spaceRules.some(({ strips }) => strips)) return undefined;
    return (parent) => this.stripped.get(parent) ?? this.decideStripping(parent);
  }

  private decideStripping(name: Name): boolean {
    let best: SpaceRule | undefined;
    for (const rule of this.spaceRules) {
      const matches = (rule.uri ?? name.uri) === name.uri && (rule.local ?? name.local) === name.local;
      if (matches && (best === undefined || rule.rank >= best.rank)) best = rule;
    }
    this.stripped.set(name, best?.strips === true);
    return best?.strips === true;
  }
}
