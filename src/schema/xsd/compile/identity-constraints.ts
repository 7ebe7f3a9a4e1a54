/** Identity-constraint definitions, and the subset of XPath that they are written in (3.11). */
import { count, quote } from "../../../diagnostics/wording.ts";
import { expandedId } from "../../../parser/names.ts";
import type { NamespaceScope } from "../../../parser/namespace-scope.ts";
import { isNCName, trimSpace } from "../../../text/characters.ts";
import type { ElementView } from "../../../tree/element-view.ts";
import type { IdentityConstraint, IdentityPath, NameTest } from "../components.ts";
import type { Compiler } from "./compiler.ts";
import { duplicateDefinition } from "./composition.ts";
import { partsOf, token } from "./schema-element.ts";

/** The parsers here return a string to say what was expected. */
function parseNameTest(text: string, namespaces: NamespaceScope): NameTest | string {
  if (text === "*") return { uri: undefined, id: undefined };
  const colon = text.indexOf(":");
  const [prefix, local] = [text.slice(0, Math.max(colon, 0)), text.slice(colon + 1)];
  if ((colon >= 0 && !isNCName(prefix)) || (local !== "*" && !isNCName(local)))
    return `names, * or . with / between them, not ${quote(text)}`;
  const uri = colon < 0 ? "" : namespaces.lookup(prefix);
  if (uri === undefined) return `a declaration of the prefix ${prefix}`;
  return local === "*" ? { uri, id: undefined } : { uri: undefined, id: expandedId(uri, local) };
}

/** [7] Path ::= ('.//')? (Step '/')* (Step | '@' NameTest) */
function parsePath(text: string, namespaces: NamespaceScope, isField: boolean): IdentityPath | string {
  const [start = ""] = /^\s*\.\s*\/\//.exec(text) ?? [];
  const steps: NameTest[] = [];
  let attribute: NameTest | undefined;
  for (const step of text.slice(start.length).split("/").map(trimSpace)) {
    if (attribute !== undefined) return "nothing after an attribute";
    if (step === ".") continue;
    if (step === "") return "a relative path, with // only in .// at its start";
    const [axis = ""] = /^(?:@|(?:child|attribute)\s*::)\s*/.exec(step) ?? [];
    const test = parseNameTest(step.slice(axis.length), namespaces);
    if (typeof test === "string") return test;
    if (axis === "" || axis.startsWith("child")) steps.push(test);
    else if (isField) attribute = test;
    else return "elements: a selector cannot select attributes";
  }
  return { isDeep: start !== "", steps, attribute };
}

function buildPaths(compiler: Compiler, element: ElementView): IdentityPath[] {
  const xpath = element.get("xpath") as string;
  const { local } = element.name;
  const paths = xpath.split("|").map((text) => parsePath(text, element.namespaces, local === "field"));
  const expected = paths.find((path) => typeof path === "string");
  if (expected !== undefined) {
    const rule = local === "field" ? "c-fields-xpaths" : "c-selector-xpath";
    compiler.fail(rule, `${quote(xpath)} is not a valid ${local}`, element.valueSpan("xpath"), {
      label: `expected ${expected}`,
    });
  }
  return paths.filter((path) => typeof path !== "string");
}

export function buildIdentityConstraint(compiler: Compiler, element: ElementView): IdentityConstraint {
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
  const name = compiler.expand(element, token(element, "refer") as string);
  const key = compiler.identityConstraints.get(name.id)?.constraint;
  const span = element.valueSpan("refer");
  if (!compiler.checkImported(element, "refer", name)) return;
  if (key === undefined) {
    compiler.reportUnknown("key", element, "refer", name, compiler.identityConstraints.keys());
  } else if (key.kind === "keyref") {
    compiler.fail("c-props-correct.1", `${name.local} is a keyref, and a key or a unique is needed here`, span);
  } else if (key.fields.length !== keyref.fields.length) {
    const message = `${keyref.name.local} has ${count(keyref.fields.length, "field")}, but ${name.local} has ${key.fields.length}`;
    compiler.fail("c-props-correct.2", message, span);
  } else {
    keyref.refers = key;
    key.isReferredTo = true;
  }
}
