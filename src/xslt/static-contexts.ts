/** The static contexts of a stylesheet: which variables and functions its expressions can name. */
import { expandedId } from "../parser/names.ts";
import type { Limits } from "../resources/limits.ts";
import { standardContext } from "../xpath/compile.ts";
import { DEFAULT_DECIMAL_FORMAT } from "../xpath/formatting/decimal-format.ts";
import { declare, STANDARD_FUNCTIONS } from "../xpath/functions/registry.ts";
import { Dependency } from "../xpath/ir/expression.ts";
import { type CallSite, LibraryFunction } from "../xpath/ir/library-function.ts";
import type { StaticContext } from "../xpath/ir/static-context.ts";
import type { DynamicContext } from "../xpath/runtime/dynamic-context.ts";
import type { MapItem } from "../xpath/runtime/maps.ts";
import { FUNCTIONS_NAMESPACE } from "../xpath/syntax/namespaces.ts";
import type { Library } from "../xpath/v1/library.ts";
import { AVAILABILITY_FUNCTIONS } from "./functions/availability.ts";
import { COPYING_FUNCTIONS } from "./functions/copying.ts";
import { DOCUMENT_FUNCTIONS } from "./functions/documents.ts";
import { extensionFunction } from "./functions/extensions.ts";
import { STATE_FUNCTIONS } from "./functions/state.ts";
import * as nested from "./functions/transform.ts"; // deferred
import type { Linker, XsltContext } from "./ir/scope.ts";
import { failure } from "./ir/values.ts";
import { XSLT_NAMESPACE } from "./namespaces.ts";
import { type Component, type Package, UNNAMED } from "./packages/package.ts";
import type { XsltElement } from "./read/element.ts";

const STATIC_FUNCTIONS = STANDARD_FUNCTIONS.with(
  declare(AVAILABILITY_FUNCTIONS, {
    "fn:transform($options as map(*)) as map(*)": {
      call: (context: DynamicContext, callSite: CallSite, options: MapItem) =>
        nested.transform(context, callSite, options),
      usesContext: true,
      usesCallSite: true,
      dependencies: Dependency.Effects,
    },
  }),
);
const ALL_FUNCTIONS = STATIC_FUNCTIONS.with(declare(COPYING_FUNCTIONS, DOCUMENT_FUNCTIONS, STATE_FUNCTIONS));
const ORIGINAL = expandedId(XSLT_NAMESPACE, "original");

export interface ContextOptions {
  readonly limits: Limits;
  /** A program's own functions, by namespace. */
  readonly libraries?: ReadonlyMap<string, Library> | undefined;
  /** The variables of a host language such as Schematron that a declaration sees. */
  readonly hostVariables?: (
    declaration: XsltElement | undefined,
  ) => Pick<StaticContext, "variable" | "variableNames"> | undefined;
}

/** For `use-when` and the other static expressions. `function-available` there tells of all built-in functions. */
export function contextForStaticExpressions({ limits, libraries }: ContextOptions): StaticContext {
  const standard = standardContext(limits, STATIC_FUNCTIONS);
  return {
    ...standard,
    hasShortFileUris: true,
    function: (uri, local, arity) =>
      standard.function(uri, local, arity) ?? extensionFunction(libraries, uri, local, arity),
  };
}

/** Under XSLT 1.0 behaviour, a call of an unknown extension function is an error only if it is evaluated. */
function unavailableFunction(local: string): LibraryFunction {
  return new LibraryFunction(`extension:${local}($argument as item()* := (), ...) as item()*`, {
    expand: (_, { site }) => failure(site, "XTDE1425", `there is no function ${local}()`),
  });
}

/** The context inside a declaration, or with none that of the package as a whole. */
export function contextIn(
  owner: Package,
  declaration: XsltElement | undefined,
  linker: Linker,
  options: ContextOptions,
): XsltContext {
  const { limits, libraries } = options;
  const hostVariables = options.hostVariables?.(declaration);
  const standard = standardContext(limits, ALL_FUNCTIONS);
  const isOverride = declaration?.parent?.kind === "override";
  const original = isOverride
    ? Array.from(owner.components.values()).find(({ component }) => component.element === declaration)?.component
        .original
    : undefined;
  const find = (kind: Component["kind"], name: number, arity?: number): Component | undefined => {
    if (name !== ORIGINAL) return owner.find(kind, name, arity)?.final;
    return original?.kind === kind && original.arity === arity ? original : undefined;
  };
  return {
    ...standard,
    // The declarations in a Schematron schema are a package that has no root.
    hasShortFileUris: owner.root !== undefined,
    linker,
    owner,
    original,
    variable(name) {
      const component = find("variable", name);
      if (component === undefined) return hostVariables?.variable(name);
      // A global variable is not in scope in its own declaration.
      return component.element === declaration ? undefined : linker.variable(component);
    },
    variableNames: () => [
      ...owner.componentsOfKind("variable").map(({ name }) => name?.local ?? ""),
      ...(hostVariables?.variableNames() ?? []),
    ],
    function(uri, local, arity) {
      const component = uri === FUNCTIONS_NAMESPACE ? undefined : find("function", expandedId(uri, local), arity);
      if (component !== undefined) return linker.function(component);
      const known = standard.function(uri, local, arity) ?? extensionFunction(libraries, uri, local, arity);
      return (
        known ?? (this.isBackwardsCompatible && uri !== FUNCTIONS_NAMESPACE ? unavailableFunction(local) : undefined)
      );
    },
    functionsIn(uri) {
      const own = owner.componentsOfKind("function").filter(({ name }) => name?.uri === uri);
      if (own.length === 0) return standard.functionsIn(uri);
      const signatureOf = ({ element }: Component): string =>
        `${element.keyword("name")}(${element
          .children("param")
          .map((parameter) => `$${parameter.keyword("name")}`)
          .join(", ")})`;
      const localOf = ({ name }: Component): string => name?.local ?? "";
      return new Map(
        own.map((component) => [
          localOf(component),
          own
            .filter((other) => localOf(other) === localOf(component))
            .map((other) => ({ signature: signatureOf(other) })),
        ]),
      );
    },
    decimalFormat: (name) =>
      owner.decimalFormats.get(name ?? UNNAMED) ?? (name === undefined ? DEFAULT_DECIMAL_FORMAT : undefined),
  };
}
