/** An XSLT 3.0 stylesheet that has been read and checked. Runs share it, and add only generated code to it. */
import { compiling } from "../diagnostics/finding.ts";
import { quote } from "../diagnostics/wording.ts";
import { type Name, nameFor } from "../parser/names.ts";
import type { Environment } from "../resources/environment.ts";
import type { Source } from "../resources/source.ts";
import { TreeNode } from "../tree/node.ts";
import { checkType, convert, requiredType } from "../xpath/runtime/conversion.ts";
import { fail } from "../xpath/runtime/errors.ts";
import type { Item, Sequence } from "../xpath/runtime/sequences.ts";
import { type LinkOptions, StylesheetLinker } from "./linker.ts";
import { XSLT_NAMESPACE } from "./namespaces.ts";
import { declaredVisibility } from "./packages/components.ts";
import { accumulatorsNamed } from "./packages/element-rules.ts";
import { type LoadOptions, PackageLoader } from "./packages/load.ts";
import { Component, componentKey, type OutputDefinition, type Package, UNNAMED } from "./packages/package.ts";
import type { Module } from "./read/modules.ts";
import { applyToRecords, type ReadRecords } from "./records.ts";
import { APPLY_TEMPLATES } from "./runtime/modes.ts";
import type { Outputter } from "./runtime/outputter.ts";
import type { ResultDocuments } from "./runtime/result-documents.ts";
import { EMPTY_STATE, NO_PARAMETERS, type Parameters, State } from "./runtime/state.ts";
import type { Transformation } from "./runtime/transformation.ts";

export type CompileOptions = LoadOptions & Omit<LinkOptions, "limits" | "hostVariables">;

/** How a transformation starts (XSLT 3.0, 2.3). */
export interface Invocation {
  /** What templates are applied to. Null if nothing is. */
  readonly selection: Sequence | null;
  /** Streamed in place of a selection. */
  readonly records?: ReadRecords | undefined;
  readonly globalItem: Item | undefined;
  readonly template?: Name | undefined;
  /** By default, the stylesheet's default mode. */
  readonly mode?: Name | "#unnamed" | "#default" | undefined;
  readonly function?: { readonly name: Name; readonly args: readonly Sequence[] } | undefined;
  readonly parameters?: Parameters | undefined;
  readonly tunnel?: Parameters | undefined;
}

const INITIAL_TEMPLATE = nameFor("xsl:initial-template", XSLT_NAMESPACE);

export class Stylesheet {
  constructor(
    readonly top: Package,
    private readonly linker: StylesheetLinker,
    /** The source of every module, by URI. */
    readonly modules: ReadonlyMap<string, Source>,
  ) {}

  get output(): OutputDefinition {
    const definition = this.top.outputs.get(UNNAMED) ?? { parameters: {}, buildsTree: undefined };
    return { ...definition, writesXhtmlAsXml: this.top.root?.inherited.version === 1 };
  }

  /** Runs the stylesheet, and gives its results to `results`. Throws a located fault. */
  run(context: Transformation, invocation: Invocation, results: ResultDocuments): void {
    try {
      context.site = this.top.root;
      context.followsSaxon = true;
      this.prime(context, invocation);
      const enclosing = { ...EMPTY_STATE.enclosing, outputUri: results.baseUri };
      const state = new State(undefined, undefined, invocation.tunnel ?? NO_PARAMETERS, enclosing);
      results.produce(this.output, context, (out) => this.start(context, invocation, out, state));
    } catch (error) {
      throw context.toFault(error);
    }
  }

  /** Sets the global context item, and checks what the stylesheet requires before anything runs. */
  private prime(context: Transformation, { globalItem }: Invocation): void {
    const declaration = this.top.globalContextItem;
    const type = declaration?.type();
    context.globalItem = globalItem;
    context.site = declaration ?? context.site;
    if (declaration?.keyword("use") === "required" && globalItem === undefined)
      fail("XTDE3086", "the stylesheet needs a global context item, and there is none");
    if (type !== undefined && globalItem !== undefined)
      checkType(globalItem, requiredType(type, "the global context item", "XTTE0590"));
    for (const component of this.top.componentsOfKind("variable")) {
      if (component.element.flag("required")) context.global(this.linker.variable(component));
    }
  }

  /** Outside an explicit package, every component can be an entry point. */
  private entryPoint(key: string): Component | undefined {
    const entry = this.top.components.get(key);
    const isOpen = this.top.root?.kind !== "package" || entry?.visibility === "public" || entry?.visibility === "final";
    return isOpen ? entry?.component.final : undefined;
  }

  private refuseEntry(rule: string, kind: "mode" | "template", name: Name): never {
    const isDefault = name.expanded === INITIAL_TEMPLATE.expanded;
    const advice = isDefault ? "give it an input, or name a template to start at" : this.top.suggest(kind, name);
    return fail(rule, `the stylesheet has no public ${kind} ${quote(name.qualified)}${advice ? `; ${advice}` : ""}`);
  }

  private initialMode({ mode }: Invocation): Component {
    const { top } = this;
    const defaultMode = top.root?.inherited.defaultMode;
    const named = mode === undefined || mode === "#default" ? defaultMode : mode;
    const name = named === "#unnamed" ? undefined : named;
    if (name === undefined) return top.unnamedMode;
    const declared = top.find("mode", name.expanded);
    if (name.expanded === defaultMode?.expanded) return declared ?? new Component("mode", name, undefined, top, []);
    const isPrivate = declared !== undefined && declaredVisibility(declared) === "private";
    const isImplicit = declared?.declarations.length === 0 && declared.rules.length > 0;
    const component = isImplicit ? declared : this.entryPoint(componentKey("mode", name.expanded));
    if (component === undefined || isPrivate || (component.declarations.length === 0 && !isImplicit))
      return this.refuseEntry("XTDE0045", "mode", name);
    return component;
  }

  private start(context: Transformation, invocation: Invocation, out: Outputter, state: State): void {
    const { selection, globalItem, parameters = NO_PARAMETERS } = invocation;
    if (invocation.function !== undefined) {
      out.append(this.callFunction(context, invocation.function));
    } else if (invocation.records !== undefined) {
      applyToRecords(context, out, this.linker.mode(this.initialMode(invocation)), state, invocation.records);
    } else if (invocation.template === undefined && selection !== null) {
      const mode = this.initialMode(invocation);
      const accumulators = mode.declarations.findLast((element) => element.has("use-accumulators"));
      if (selection instanceof TreeNode)
        context.applicableAccumulators.set(
          selection.tree,
          accumulators ? accumulatorsNamed(accumulators, mode.owner) : [],
        );
      APPLY_TEMPLATES.direct(context, out, this.linker.mode(mode), selection, state, parameters);
    } else {
      if (invocation.template === undefined && invocation.mode !== undefined)
        fail("XTDE0044", "an initial mode needs an input to apply templates to");
      const name = invocation.template ?? INITIAL_TEMPLATE;
      const template = this.entryPoint(componentKey("template", name.expanded));
      if (template === undefined) this.refuseEntry("XTDE0040", "template", name);
      this.linker.template(template).direct(context, globalItem, 1, 1, out, state, parameters);
    }
  }

  private callFunction(context: Transformation, { name, args }: NonNullable<Invocation["function"]>): Sequence {
    const entry = this.top.components.get(componentKey("function", name.expanded, args.length));
    if (entry?.visibility !== "public" && entry?.visibility !== "final")
      return fail("XTDE0041", `the stylesheet has no public function ${name.qualified}#${args.length}`);
    const { signature, body } = this.linker.function(entry.component.final);
    return body.direct(
      context,
      ...args.map((value, i) =>
        convert(value, requiredType(signature.parameters[i], `argument ${i + 1} of ${name.qualified}()`)),
      ),
    );
  }
}

/** Reads and checks a whole stylesheet, and throws all its static errors at once. */
export function compileStylesheet(module: Module, environment: Environment, options: CompileOptions = {}): Stylesheet {
  const linker = new StylesheetLinker({ ...options, limits: environment.limits });
  const loader = new PackageLoader(environment, linker, options);
  return compiling(() => new Stylesheet(loader.load(module), linker, loader.sources));
}
