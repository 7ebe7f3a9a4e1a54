/** From schema documents to components. */

import type { XsdVersion } from "../../../datatypes/primitives.ts";
import { CompileFault, type Finding, isError } from "../../../diagnostics/finding.ts";
import { XML_NAMESPACE, XSD_NAMESPACE } from "../../../parser/standard-namespaces.ts";
import type { ElementView } from "../../../tree/element-view.ts";
import type { Schema, SchemaContext } from "../../provider.ts";
import type { SchemaSet } from "../components.ts";
import { buildAttribute, buildAttributeGroup } from "./attributes.ts";
import { type Builders, Compiler } from "./compiler.ts";
import { buildType } from "./complex-types.ts";
import { Composition, type Space } from "./composition.ts";
import { buildElement } from "./elements.ts";
import { buildModelGroup } from "./particles.ts";
import { checkRedefinition } from "./redefinitions.ts";
import { partsOf } from "./schema-element.ts";
import { VersionChoice } from "./version-choice.ts";

interface CompiledSet {
  readonly set: SchemaSet;
  readonly roots: ElementView[];
}

const BUILDERS: Builders = {
  type: buildType,
  element: buildElement,
  attribute: buildAttribute,
  group: (compiler, element) => buildModelGroup(compiler, partsOf(element)[0]),
  "attribute group": buildAttributeGroup,
  notation(compiler, element) {
    if ((element.get("public") ?? element.get("system")) === undefined)
      compiler.fail("n-props-correct", "a notation needs a public or a system identifier", element.span);
    return compiler.nameOf(element);
  },
};

/**
 * The components of `schemas`, and the root of every schema document in their own namespaces. Throws a `CompileFault`
 * with every error; warnings go to the environment.
 */
export function compileSchemaSet(schemas: readonly Schema[], context: SchemaContext): CompiledSet {
  // Only the warnings of the last attempt count.
  let warnings: Finding[] = [];
  let version: XsdVersion = "1.0";
  try {
    return VersionChoice.run(context.settings, (choice) => {
      warnings = [];
      version = choice.version;
      return compileAs(choice, schemas, { ...context, report: (finding) => warnings.push(finding) });
    });
  } finally {
    for (const warning of warnings) context.report(warning);
    context.settings.onXsdVersion?.(schemas[0].source.name, version);
  }
}

function compileAs(choice: VersionChoice, schemas: readonly Schema[], outer: SchemaContext): CompiledSet {
  // A group's fault shows in every type that uses it, and a chameleon's in every namespace.
  const errors = new Map<string, Finding>();
  const report = (finding: Finding): void => {
    if (isError(finding)) errors.set(`${finding.span?.source.uri} ${finding.span?.start} ${finding.message}`, finding);
    else outer.report(finding);
  };
  const stopOnErrors = (): void => {
    if (errors.size > 0) throw new CompileFault([...errors.values()]);
  };
  const environment = { ...outer, report };
  const composition = new Composition(schemas, environment, choice);
  stopOnErrors();

  const compiler = new Compiler(composition, environment, BUILDERS, outer.settings.strictness === "strict");
  const build = <S extends Space>(space: S) =>
    new Map([...composition.definitions[space]].map(([id, definition]) => [id, compiler.component(space, definition)]));
  const set = {
    version: choice.version,
    namespaces: composition.namespaces,
    unread: composition.unread,
    types: build("type"),
    elements: build("element"),
    attributes: build("attribute"),
    notations: compiler.namesIn("notation"),
  };
  for (const space of ["group", "attribute group", "notation"] as const) build(space);
  for (const definition of composition.redefinitions.values()) checkRedefinition(compiler, definition);
  for (const { root } of composition.documents.values()) {
    if (root.get("defaultAttributes") !== undefined) compiler.resolve("attribute group", root, "defaultAttributes");
  }
  for (const complete of compiler.completions) complete();
  for (const check of compiler.checks) check();
  for (const [namespace, finding] of composition.unread) {
    if (namespace !== XML_NAMESPACE && namespace !== XSD_NAMESPACE) report({ ...finding, severity: "warning" });
  }
  stopOnErrors();
  const own = [...composition.documents.values()].filter(
    ({ isCopy, targetNamespace }) => !isCopy && composition.namedNamespaces.has(targetNamespace),
  );
  return { set, roots: own.map(({ root }) => root) };
}
