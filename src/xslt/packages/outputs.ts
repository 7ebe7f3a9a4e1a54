/** Output definitions and character maps (XSLT 3.0, 26). */
import { CompileFault, Fault, type Span } from "../../diagnostics/finding.ts";
import { quote } from "../../diagnostics/wording.ts";
import type { Name } from "../../parser/names.ts";
import type { Environment } from "../../resources/environment.ts";
import {
  type CharacterMap,
  isParameterName,
  mergeParameters,
  parseParameter,
  type SerializationParameters,
} from "../../serialize/parameters.ts";
import { readTree } from "../../tree/builder.ts";
import { documentElement } from "../../tree/element-view.ts";
import { DynamicContext } from "../../xpath/runtime/dynamic-context.ts";
import * as reading from "../../xpath/serialization/read-parameters.ts"; // deferred
import type { XsltElement } from "../read/element.ts";
import type { StaticErrors } from "../read/errors.ts";
import { SERIALIZATION_ATTRIBUTES } from "../read/grammar.ts";
import { checkUnique } from "./components.ts";
import type { OutputDefinition, Package } from "./package.ts";
import { decidingDeclaration, declarationsByName } from "./settings.ts";

function unknownCharacterMap(element: XsltElement, { qualified }: Name): Error {
  return element.error("XTSE1590", `there is no character map ${quote(qualified)}`, "use-character-maps");
}

function readCharacterMaps(owner: Package, errors: StaticErrors): void {
  const declared = declarationsByName(owner, "character-map");
  const read = (element: XsltElement, open: readonly XsltElement[]): CharacterMap => {
    if (open.includes(element)) throw element.error("XTSE1600", "this character map uses itself", "use-character-maps");
    const map = new Map<number, string>();
    for (const name of element.names("use-character-maps")) {
      const used = declared.get(name.expanded)?.at(-1);
      if (used === undefined) throw unknownCharacterMap(element, name);
      for (const [code, text] of owner.characterMaps.get(name.expanded) ?? read(used, [...open, element]))
        map.set(code, text);
    }
    for (const child of element.children("output-character"))
      map.set(child.text("character")?.codePointAt(0) ?? 0, child.text("string") ?? "");
    owner.characterMaps.set(element.requiredName.expanded, map);
    return map;
  };
  for (const declarations of declared.values()) {
    errors.attempt(() => checkUnique(declarations, "XTSE1580", "this character map"));
    errors.attempt(() => read(declarations[declarations.length - 1], []));
  }
}

/** The character maps that an `xsl:output` or `xsl:result-document` uses, as one. */
export function characterMapsOf(element: XsltElement, owner: Package): SerializationParameters {
  const entries = element.names("use-character-maps").flatMap((name) => {
    const map = owner.characterMaps.get(name.expanded);
    if (map === undefined) throw unknownCharacterMap(element, name);
    return [...map];
  });
  return entries.length === 0 ? {} : { "use-character-maps": new Map(entries) };
}

export function readParameterDocument(
  href: string,
  baseUri: string,
  span: Span,
  environment: Environment,
): SerializationParameters {
  const tree = readTree(environment.resources.open({ href, baseUri, span }), environment);
  try {
    return reading.parametersInElement(documentElement(tree));
  } catch (error) {
    const context = new DynamicContext(environment);
    context.site = { span };
    throw context.toFault(error);
  }
}

/** One attribute of an `xsl:output`, or of an `xsl:result-document` once it is evaluated. */
export function parameterFrom(
  element: XsltElement,
  attribute: string,
  text: string,
  rule: string,
): SerializationParameters {
  const name = attribute === "output-version" ? "version" : attribute;
  if (name === "item-separator" && text === "#absent") return { "item-separator": undefined };
  return isParameterName(name) ? parseParameter(name, text, element.namespaces, rule) : {};
}

/** Gives a fault in a constant attribute its place. */
export function constantParameterFrom(element: XsltElement, attribute: string, text: string): SerializationParameters {
  try {
    return parameterFrom(element, attribute, text, attribute === "method" ? "XTSE1570" : "XTSE0020");
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    throw new CompileFault({
      ...error.findings[0],
      code: "xslt/invalid-value",
      span: element.attributes.get(attribute)?.span,
    });
  }
}

const ADDITIVE = ["cdata-section-elements", "suppress-indentation"];

function readOutput(declarations: readonly XsltElement[], owner: Package, environment: Environment): OutputDefinition {
  let parameters: SerializationParameters = {};
  for (const attribute of [...SERIALIZATION_ATTRIBUTES, "version"].filter((name) => !ADDITIVE.includes(name)))
    decidingDeclaration(declarations, attribute, "XTSE1560");
  for (const element of declarations) {
    for (const [attribute, { text }] of element.attributes)
      parameters = mergeParameters(
        parameters,
        attribute === "use-character-maps"
          ? characterMapsOf(element, owner)
          : constantParameterFrom(element, attribute, text),
      );
    const document = element.attributes.get("parameter-document");
    if (document !== undefined)
      parameters = mergeParameters(
        parameters,
        readParameterDocument(document.text, element.view.baseUri, document.span, environment),
      );
  }
  return { parameters, buildsTree: declarations.findLast((element) => element.has("build-tree"))?.flag("build-tree") };
}

export function readOutputs(owner: Package, environment: Environment, errors: StaticErrors): void {
  readCharacterMaps(owner, errors);
  for (const [name, declarations] of declarationsByName(owner, "output"))
    errors.attempt(() => owner.outputs.set(name, readOutput(declarations, owner, environment)));
}
