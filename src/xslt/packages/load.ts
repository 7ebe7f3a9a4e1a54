/** Reads a package with all that it uses, and finds its static errors. */

import type { Report } from "../../diagnostics/finding.ts";
import { quote } from "../../diagnostics/wording.ts";
import type { Environment } from "../../resources/environment.ts";
import type { Source } from "../../resources/source.ts";
import { readTree } from "../../tree/builder.ts";
import { documentElement } from "../../tree/element-view.ts";
import type { StaticContext } from "../../xpath/ir/static-context.ts";
import { SyntaxCache } from "../../xpath/syntax/syntax-cache.ts";
import { type Content, XsltElement } from "../read/element.ts";
import { ElementReader } from "../read/element-reader.ts";
import { StaticErrors } from "../read/errors.ts";
import { type Module, ModuleReader } from "../read/modules.ts";
import { StaticVariables, type SuppliedParameters } from "../read/static-variables.ts";
import { Checker } from "./check.ts";
import { addRules, addRulesForAllModes, declareComponents, modeNamed, warnOfMisspeltMode } from "./components.ts";
import { accumulatorsNamed, checkAttributeSetCycles, checkValidation, warnOfSingleBraces } from "./element-rules.ts";
import { readOutputs } from "./outputs.ts";
import { Package } from "./package.ts";
import { decidingDeclaration, readSettings } from "./settings.ts";
import { exposeComponents, usePackage } from "./use-package.ts";
import { compareVersions, parseVersion, parseVersionRanges, type Version } from "./versions.ts";

/** The static contexts that checking needs. They come from the later stages, which know the functions. */
export interface StaticContexts {
  /** For `use-when` and the other static expressions. */
  readonly forStaticExpressions: StaticContext;
  forDeclaration(declaration: XsltElement, owner: Package): StaticContext;
  forElement(element: XsltElement, outer: StaticContext): StaticContext;
}

export interface LoadOptions {
  /** The library packages that `xsl:use-package` may name. */
  readonly packages?: readonly Source[] | undefined;
  readonly staticParameters?: SuppliedParameters | undefined;
  /** Whether XInclude applies to the stylesheet's own modules. */
  readonly xinclude?: boolean | undefined;
}

/** Among `packages`, the latest version that fits of the one with this name. */
export function latestPackage(
  packages: readonly Source[],
  name: string,
  fits: (version: Version) => boolean,
  environment: Environment,
): Source | undefined {
  let best: { readonly source: Source; readonly version: Version } | undefined;
  for (const source of packages) {
    const root = documentElement(readTree(source, environment));
    const version = parseVersion(root.get("package-version") ?? "1");
    if (root.get("name")?.trim() !== name || version === undefined || !fits(version)) continue;
    if (best === undefined || compareVersions(version, best.version) > 0) best = { source, version };
  }
  return best?.source;
}

const MODE_ATTRIBUTES = [
  "streamable",
  "on-no-match",
  "on-multiple-match",
  "warning-on-no-match",
  "warning-on-multiple-match",
  "typed",
  "visibility",
];

/** The declarations of a package, with those inside `xsl:override`. */
function allDeclarations({ declarations }: Package): XsltElement[] {
  return declarations.flatMap((element) =>
    element.kind === "use-package" ? element.children("override").flatMap((override) => override.children()) : element,
  );
}

/** Warns of what is legal, and nearly always a slip. */
function warnOfSlips(owner: Package, content: readonly Content[], errors: StaticErrors, report: Report): void {
  for (const child of content) {
    if (!(child instanceof XsltElement)) continue;
    if (child.kind === "apply-templates") errors.attempt(() => warnOfMisspeltMode(owner, child, report));
    else if (child.kind === "analyze-string") warnOfSingleBraces(child, report);
    warnOfSlips(owner, child.content, errors, report);
  }
}

/** Makes the components and settings of a package whose declarations have been read. */
export function declare(owner: Package, environment: Environment, errors: StaticErrors): void {
  declareComponents(owner, errors);
  readSettings(owner, errors);
  readOutputs(owner, environment, errors);
  addRules(owner, errors);
}

export function check(owner: Package, contexts: StaticContexts, errors: StaticErrors): void {
  const checker = new Checker(owner, errors, contexts.forElement);
  for (const declaration of allDeclarations(owner))
    checker.check(declaration, contexts.forDeclaration(declaration, owner));
  errors.attempt(() => checkAttributeSetCycles(owner));
  for (const { declarations } of owner.componentsOfKind("mode")) {
    for (const attribute of MODE_ATTRIBUTES)
      errors.attempt(() => decidingDeclaration(declarations, attribute, "XTSE0545"));
    const names = (element: XsltElement): string =>
      accumulatorsNamed(element, owner)
        .map(({ requiredName }) => requiredName.expanded)
        .sort()
        .join();
    errors.attempt(() => decidingDeclaration(declarations, "use-accumulators", "XTSE0545", names));
  }
  addRulesForAllModes(owner);
}

export class PackageLoader {
  /** The source of every module, by URI. */
  readonly sources = new Map<string, Source>();
  private readonly errors = new StaticErrors();
  private readonly syntaxes: SyntaxCache;
  /** The library packages that are being read. */
  private readonly open: Source[] = [];

  constructor(
    private readonly environment: Environment,
    private readonly contexts: StaticContexts,
    private readonly options: LoadOptions,
  ) {
    this.syntaxes = new SyntaxCache(environment.limits);
  }

  /** Throws all the static errors at once. */
  load(module: Module): Package {
    const owner = this.errors.attempt(() => this.read(module, this.options.staticParameters ?? (() => undefined)));
    for (const { component, visibility } of owner?.components.values() ?? []) {
      if (visibility === "abstract")
        this.errors.add(
          component.element.error("XTSE3080", `${component.label} is abstract, so this package cannot be run`),
        );
    }
    this.errors.throwIfAny();
    return owner as Package;
  }

  private read(module: Module, supplied: SuppliedParameters): Package {
    const { environment, errors, contexts } = this;
    const staticVariables = new StaticVariables(environment, contexts.forStaticExpressions, supplied);
    const reader = new ElementReader(this.syntaxes, errors, staticVariables);
    const modules = new ModuleReader(environment, reader, staticVariables, errors, this.options.xinclude);
    modules.import(module);
    for (const { view } of modules.roots) this.sources.set(view.tree.source.uri, view.tree.source);
    const [root] = modules.roots;
    if (root?.has("package-version") && parseVersion(root.text("package-version") as string) === undefined)
      errors.add(root.error("XTSE0020", "this is not a package version", "package-version"));
    const owner = new Package(root, modules.declarations, staticVariables.values, this.open.length);
    for (const declaration of owner.declarations) {
      if (declaration.kind === "use-package") usePackage(owner, this.readUsed(declaration), declaration);
    }
    declare(owner, environment, errors);
    for (const element of modules.roots) errors.attempt(() => checkValidation(element));
    if (root?.has("default-mode")) errors.attempt(() => modeNamed(owner, root.inherited.defaultMode, root));
    check(owner, contexts, errors);
    warnOfSlips(owner, owner.declarations, errors, environment.report);
    errors.attempt(() => exposeComponents(owner));
    return owner;
  }

  /** Each use reads the package again, so that its components can be overridden for that use alone. */
  private readUsed(declaration: XsltElement): Package {
    const source = this.locate(declaration);
    if (this.open.includes(source)) throw declaration.error("XTSE3005", "this package depends on itself", "name");
    this.open.push(source);
    const used = this.read({ source }, () => undefined);
    this.open.pop();
    if (used.globalContextItem?.keyword("use") === "required")
      throw used.globalContextItem.error("XTTE0590", "a library package is given no global context item", "use");
    return used;
  }

  private locate(declaration: XsltElement): Source {
    const name = declaration.keyword("name") ?? "";
    const fits = parseVersionRanges(declaration.text("package-version") ?? "*");
    if (fits === undefined)
      throw declaration.error("XTSE0020", "this is not a range of package versions", "package-version");
    const source = latestPackage(this.options.packages ?? [], name, fits, this.environment);
    if (source !== undefined) return source;
    throw declaration.error("XTSE3000", `no package ${quote(name)} of such a version is known`, "name", {
      help: "name its file with --package",
    });
  }
}
