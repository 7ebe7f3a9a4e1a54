/** Identity-constraint definitions, and the subset of XPath that they are written in (3.11). */
import { count, quote } from "../../../diagnostics/wording.ts";
import { expandedId } from "../../../parser/names.ts";
import type { NamespaceScope } from "../../../parser/namespace-scope.ts";
import { isNCName, trimSpace } from "../../../text/characters.ts";
import type { ElementView } from "../../../tree/element-view.ts";
import type { ElementDeclaration, IdentityConstraint, IdentityPath, NameTest } from "../components.ts";
import type { Compiler } from "./compiler.ts";
import { duplicateDefinition } from "./composition.ts";
import { partsOf, token } from "./schema-element.ts";

const KINDS = ["unique", "key", "keyref"];

/** The parsers here return a string to say what was expected. */
function parseNameTest(text: string, namespaces: NamespaceScope, defaultUri: string): NameTest | string {
  if (text === "*") return { uri: undefined, id: undefined };
  const colon = text.indexOf(":");
  const [prefix, local] = [text.slice(0, Math.max(colon, 0)), text.slice(colon + 1)];
  if ((colon >= 0 && !isNCName(prefix)) || (local !== "*" && !isNCName(local)))
    return `names, * or . with / between them, not ${quote(text)}`;
  const uri = colon < 0 ? defaultUri : namespaces.lookup(prefix);
  if (uri === undefined) return `a declaration of the prefix ${prefix}`;
  return local === "*" ? { uri, id: undefined } : { uri: undefined, id: expandedId(uri, local) };
}

/** [7] Path ::= ('.//')? (Step '/')* (Step | '@' NameTest) */
function parsePath(
  text: string,
  namespaces: NamespaceScope,
  defaultUri: string,
  isField: boolean,
): IdentityPath | string {
  const [start = ""] = /^\s*\.\s*\/\//.exec(text) ?? [];
  const steps: NameTest[] = [];
  let attribute: NameTest | undefined;
  for (const step of text.slice(start.length).split("/").map(trimSpace)) {
    if (attribute !== undefined) return "nothing after an attribute";
    if (step === ".") continue;
    if (step === "") return "a relative path, with // only in .// at its start";
    const [axis = ""] = /^(?:@|(?:child|attribute)\s*::)\s*/.exec(step) ?? [];
    const isElement = axis === "" || axis.startsWith("child");
    const test = parseNameTest(step.slice(axis.length), namespaces, isElement ? defaultUri : "");
    if (typeof test === "string") return test;
    if (isElement) steps.push(test);
    else if (isField) attribute = test;
    else return "elements: a selector cannot select attributes";
  }
  return { isDeep: start !== "", steps, attribute };
}

function buildPaths(compiler: Compiler, element: ElementView): IdentityPath[] {
  const xpath = element.get("xpath") as string;
  const { local } = element.name;
  const defaultUri = compiler.xpathDefaultNamespace(element);
  const paths = xpath.split("|").map((text) => parsePath(text, element.namespaces, defaultUri, local === "field"));
  const expected = paths.find((path) => typeof path === "string");
  if (expected !== undefined) {
    const rule = local === "field" ? "c-fields-xpaths" : "c-selector-xpath";
    compiler.fail(rule, `${quote(xpath)} is not a valid ${local}`, element.valueSpan("xpath"), {
      label: `expected ${expected}`,
    });
  }
  return paths.filter((path) => typeof path !== "string");
}

/** Whether it has a name and all its parts, or else a reference and none (XSD 1.1, 3.11.3). */
function isWellMade(compiler: Compiler, element: ElementView): boolean {
  const { local, qualified } = element.name;
  const parts = [element.get("name"), partsOf(element)[0], ...(local === "keyref" ? [element.get("refer")] : [])];
  const isReference = element.get("ref") !== undefined;
  if (parts.every((part) => (part === undefined) === isReference)) return true;
  const definition = `a name, ${local === "keyref" ? "refer, " : ""}a selector and fields`;
  compiler.fail("src-identity-constraint", `<${qualified}> needs either ${definition}, or ref alone`, element.span);
  return false;
}

/** Gives a declaration the constraints that its element defines, and later those that it refers to. */
export function addIdentityConstraints(
  compiler: Compiler,
  element: ElementView,
  declaration: ElementDeclaration,
): void {
  const add = (constraint: IdentityConstraint | undefined): void => {
    if (constraint !== undefined && !declaration.identityConstraints.includes(constraint))
      declaration.identityConstraints = [...declaration.identityConstraints, constraint];
  };
  for (const part of element.children) {
    if (!KINDS.includes(part.name.local) || !isWellMade(compiler, part)) continue;
    if (part.get("ref") === undefined) add(buildIdentityConstraint(compiler, part));
    else compiler.checks.unshift(() => add(resolveReference(compiler, part)));
  }
}

/** The constraint that an attribute names. Undefined, with a finding, if there is none. */
function find(
  compiler: Compiler,
  element: ElementView,
  attribute: string,
  what: string,
): IdentityConstraint | undefined {
  const name = compiler.expand(element, token(element, attribute) as string);
  if (!compiler.checkImported(element, attribute, name)) return undefined;
  const constraint = compiler.identityConstraints.get(name.id)?.constraint;
  if (constraint === undefined)
    compiler.reportUnknown(what, element, attribute, name, compiler.identityConstraints.keys());
  return constraint;
}

function resolveReference(compiler: Compiler, element: ElementView): IdentityConstraint | undefined {
  const kind = element.name.local;
  const constraint = find(compiler, element, "ref", kind);
  if (constraint === undefined || constraint.kind === kind) return constraint;
  const message = `${constraint.name.local} is a ${constraint.kind}, and a ${kind} is needed here`;
  compiler.fail("src-identity-constraint.5", message, element.valueSpan("ref"));
  return undefined;
}

function buildIdentityConstraint(compiler: Compiler, element: ElementView): IdentityConstraint {
  const [selector, ...fields] = partsOf(element);
  const constraint: IdentityConstraint = {
    kind: element.name.local as IdentityConstraint["kind"],
    name: compiler.nameOf(element),
    selector: buildPaths(compiler, selector),
    fields: fields.map((field) => ({ xpath: token(field, "xpath") as string, paths: buildPaths(compiler, field) })),
    span: element.valueSpan("name"),
    refers: undefined,
    isReferredTo: false,
  };
  const first = compiler.identityConstraints.get(constraint.name.id);
  if (first === undefined) compiler.identityConstraints.set(constraint.name.id, { constraint, element });
  else compiler.environment.report(duplicateDefinition("identity constraint", element, first.element));
  if (constraint.kind === "keyref") compiler.checks.push(() => resolveKey(compiler, element, constraint));
  return constraint;
}

function resolveKey(compiler: Compiler, element: ElementView, keyref: IdentityConstraint): void {
  const key = find(compiler, element, "refer", "key");
  if (key === undefined) return;
  const { name } = key;
  const span = element.valueSpan("refer");
  if (key.kind === "keyref") {
    compiler.fail("c-props-correct.1", `${name.local} is a keyref, and a key or a unique is needed here`, span);
  } else if (key.fields.length !== keyref.fields.length) {
    const message = `${keyref.name.local} has ${count(keyref.fields.length, "field")}, but ${name.local} has ${key.fields.length}`;
    compiler.fail("c-props-correct.2", message, span);
  } else {
    keyref.refers = key;
    key.isReferredTo = true;
  }
}
