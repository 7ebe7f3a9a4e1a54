/** A stylesheet that has been read and checked. Runs share it, and add only generated code to it. */
import type { Name } from "../../parser/names.ts";
import { NamespaceScope } from "../../parser/namespace-scope.ts";
import type { Source } from "../../resources/source.ts";
import type { TreeNode } from "../../tree/node.ts";
import type { Tree } from "../../tree/tree.ts";
import type { Library } from "../../xpath/v1/context.ts";
import type { Matcher } from "../../xpath/v1/patterns.ts";
import type { Value } from "../../xpath/v1/values.ts";
import type { DecimalFormat } from "./format-number.ts";
import type { NodeTask } from "./generate/scope.ts";
import type { Pattern, Select } from "./instructions.ts";
import { Mode } from "./mode.ts";
import { OutputSettings } from "./output.ts";
import type { Run } from "./run/run.ts";
import type { Template } from "./template.ts";

/** Stands for the name of the default mode and of the default decimal format. */
export const UNNAMED = -1;

export interface Global {
  /** Its place among a run's values. */
  readonly slot: number;
  readonly isParameter: boolean;
  readonly template: Template;
}

export interface KeyDeclaration {
  readonly match: Pattern;
  readonly use: Select;
  code: { readonly matches: Matcher<Run>; readonly use: (run: Run, node: TreeNode) => Value } | undefined;
  tasks?: { readonly matches: NodeTask<boolean>; readonly use: NodeTask<Value> };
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
  private readonly modes = new Map<number, Mode>();
  private readonly stripped = new Map<Name, boolean>();

  /** `libraries` are the caller's extension functions, by namespace. */
  constructor(readonly libraries: ReadonlyMap<string, Library>) {}

  mode(name: number): Mode {
    const mode = this.modes.get(name) ?? new Mode();
    this.modes.set(name, mode);
    return mode;
  }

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
