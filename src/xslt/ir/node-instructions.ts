/** The instructions that make nodes (XSLT 3.0, 11). */
import { type Name, nameFor } from "../../parser/names.ts";
import { NamespaceScope } from "../../parser/namespace-scope.ts";
import { NodeKind } from "../../tree/tree.ts";
import { MAYBE } from "../../xpath/ir/analysis/roles.ts";
import { firstItem } from "../../xpath/ir/bind-calls.ts";
import {
  callWith,
  check,
  choose,
  concatenated,
  contextItem,
  literal,
  make,
  opaque,
  sequence,
  simpleMap,
  uncheckedContextItem,
} from "../../xpath/ir/build.ts";
import type { Expression } from "../../xpath/ir/expression.ts";
import { operation } from "../../xpath/ir/library-function.ts";
import { requiredType } from "../../xpath/runtime/conversion.ts";
import { fail, unlessError } from "../../xpath/runtime/errors.ts";
import { ANY_ITEM, many, nodeOfKind, one, optional, type SequenceType } from "../../xpath/types/sequence-types.ts";
import { COPY_WITH_ACCUMULATORS } from "../functions/copying.ts";
import { XSLT_NAMESPACE } from "../namespaces.ts";
import type { Package } from "../packages/package.ts";
import { constructorOf, type TextContent, type XsltElement } from "../read/element.ts";
import {
  computeName,
  endCopy,
  startCopy,
  writeAttribute,
  writeComment,
  writeCopies,
  writeInstruction,
  writeNamespace,
} from "../runtime/nodes.ts";
import { attributeSetsOf, withoutCurrentRule } from "./calls.ts";
import { type Form, instruction, rolesEndingIn } from "./instructions.ts";
import { joined, type Scope } from "./scope.ts";
import { documentNode, simpleContentOf, textNode, textNodeOf } from "./values.ts";

const COMPUTE_NAME = operation(
  "compute-name($name as xs:string, $namespace as xs:string?, $namespaces as item(), $is-attribute as xs:boolean) as item()",
  computeName,
);

const REQUIRE_ITEM = operation(
  "item-to-copy($item as item()?) as item()",
  (item: unknown) => item ?? fail("XTTE0945", "<xsl:copy> needs a context item, and there is none"),
);

function leaf(
  element: XsltElement,
  kind: NodeKind,
  write: Extract<Form, { form: "write" }>["write"],
  ...operands: Expression[]
): Expression {
  return instruction(element, element.kind, { form: "write", write }, operands, { type: one(nodeOfKind(kind)) });
}

/** An opaque `Name`, which is worked out now if its parts are constant and valid. */
function nameOf(element: XsltElement, scope: Scope): { readonly value: Expression; readonly known?: Name | undefined } {
  const isAttribute = element.kind === "attribute";
  const text = scope.attribute(element, "name") as Expression;
  const namespace = scope.attribute(element, "namespace") ?? literal(element, undefined);
  const isConstant = text.kind === "literal" && namespace.kind === "literal";
  const known = isConstant
    ? unlessError(() =>
        computeName(text.value as string, namespace.value as string | undefined, element.namespaces, isAttribute),
      )
    : undefined;
  if (known !== undefined) return { value: opaque(element, known), known };
  const site = element.attributes.get("name") ?? element;
  return {
    value: callWith(site, COMPUTE_NAME, [
      text,
      namespace,
      opaque(site, element.namespaces),
      literal(site, isAttribute),
    ]),
  };
}

function elementNode(
  element: XsltElement,
  name: ReturnType<typeof nameOf>,
  namespaces: NamespaceScope,
  content: readonly Expression[],
): Expression {
  const isInherited = literal(element, element.flag("inherit-namespaces") ?? true);
  const operands = [
    name.value,
    opaque(element, namespaces),
    isInherited,
    literal(element, element.view.baseUri),
    sequence(element, content),
  ];
  const type = one({ kind: "node", node: NodeKind.Element, uri: name.known?.uri, local: name.known?.local });
  return instruction(element, `element ${name.known?.qualified ?? ""}`, { form: "element" }, operands, { type });
}

function aliased(name: Name, { aliases }: Package): Name {
  const alias = aliases.get(name.uri);
  if (alias === undefined) return name;
  return nameFor(alias.prefix === "" || alias.uri === "" ? name.local : `${alias.prefix}:${name.local}`, alias.uri);
}

/** Elements that have the same namespaces share a scope, which lets the outputter skip comparing them. */
const literalScopes = new WeakMap<NamespaceScope, Map<object, NamespaceScope>>();

/** The namespace nodes that a literal result element copies (XSLT 3.0, 11.1.3). */
function literalNamespaces({ view, inherited: { excluded } }: XsltElement, { aliases }: Package): NamespaceScope {
  const known = literalScopes.get(view.namespaces) ?? new Map<object, NamespaceScope>();
  const targets = Array.from(aliases.values(), ({ uri }) => uri);
  const isCopied = (uri: string): boolean =>
    targets.includes(uri) || !(aliases.has(uri) || excluded.has(uri) || uri === XSLT_NAMESPACE);
  const scope =
    known.get(excluded) ??
    NamespaceScope.EMPTY.extend(new Map([...view.namespaces.bindings()].filter(([, uri]) => isCopied(uri))));
  literalScopes.set(view.namespaces, known.set(excluded, scope));
  return scope;
}

export function lowerLiteralElement(element: XsltElement, scope: Scope): Expression {
  const { owner } = scope.context;
  const attributes = element.literalAttributes.map(({ name, template }) => {
    const own = opaque(element, name.uri === "" ? name : aliased(name, owner));
    return leaf(element, NodeKind.Attribute, writeAttribute, own, scope.valueTemplate(element, template, element));
  });
  const known = aliased(element.view.name, owner);
  const content = [...attributeSetsOf(element, scope), ...attributes, scope.content(element)];
  return elementNode(element, { value: opaque(element, known), known }, literalNamespaces(element, owner), content);
}

export function lowerText(text: TextContent, parent: XsltElement, scope: Scope): Expression {
  return textNode(text, scope.valueTemplate(text, text.template, parent));
}

/** The type of the copies of some items. */
function typeOfCopies({ type }: Expression): SequenceType {
  return type.item.kind === "node" && type.item.node === NodeKind.Root
    ? { ...type, item: nodeOfKind(NodeKind.Root) }
    : type;
}

function shallowCopy(element: XsltElement, scope: Scope): Expression {
  const { focus } = scope;
  const item = focus.mayBeAbsent
    ? callWith(element, REQUIRE_ITEM, [uncheckedContextItem(element)])
    : contextItem(element, focus);
  const sets = attributeSetsOf(element, scope);
  const isElement = make(element, { kind: "instance-of", target: one(nodeOfKind(NodeKind.Element)), operands: [item] });
  const attributes =
    sets.length === 0 ? [] : [choose(element, isElement, sequence(element, sets), literal(element, undefined))];
  const flags = ["copy-namespaces", "inherit-namespaces"].map((name) => literal(element, element.flag(name) ?? true));
  const operands = [
    item,
    ...flags,
    literal(element, element.view.baseUri),
    sequence(element, [...attributes, scope.content(element)]),
  ];
  return instruction(element, "copy", { form: "copy", start: startCopy, end: endCopy }, operands, {
    type: ([first]) => typeOfCopies(first),
    roles: rolesEndingIn(operands.length, MAYBE),
  });
}

export const NODE_INSTRUCTIONS: Readonly<Record<string, (element: XsltElement, scope: Scope) => Expression>> = {
  element: (element, scope) =>
    elementNode(element, nameOf(element, scope), NamespaceScope.EMPTY, [
      ...attributeSetsOf(element, scope),
      scope.content(element),
    ]),
  attribute: (element, scope) =>
    leaf(
      element,
      NodeKind.Attribute,
      writeAttribute,
      nameOf(element, scope).value,
      simpleContentOf(element, scope, ""),
    ),
  comment: (element, scope) => leaf(element, NodeKind.Comment, writeComment, simpleContentOf(element, scope, " ")),
  "processing-instruction": (element, scope) =>
    leaf(
      element,
      NodeKind.Instruction,
      writeInstruction,
      scope.attribute(element, "name") as Expression,
      simpleContentOf(element, scope, " "),
    ),
  namespace: (element, scope) =>
    leaf(
      element,
      NodeKind.Namespace,
      writeNamespace,
      scope.attribute(element, "name") as Expression,
      simpleContentOf(element, scope, " "),
    ),
  document: (element, scope) => documentNode(element, scope.content(element)),

  text(element, scope) {
    const parts = (constructorOf(element) as TextContent[]).map((text) =>
      scope.valueTemplate(text, text.template, element),
    );
    return textNodeOf(element, concatenated(element, parts), scope);
  },

  "value-of"(element, scope) {
    const takesFirst = element.isBackwardsCompatible && element.has("select") && !element.has("separator");
    const text = takesFirst
      ? joined(firstItem(scope.required(element)), literal(element, " "))
      : simpleContentOf(element, scope, "");
    return textNodeOf(element, text, scope);
  },

  copy(element, scope) {
    const select = scope.optional(element);
    if (select === undefined) return shallowCopy(element, scope);
    const item = check(select, requiredType(optional(ANY_ITEM), "what <xsl:copy> selects", "XTTE3180"));
    return withoutCurrentRule(element, scope, (inner) =>
      simpleMap(element, item, (focus) => shallowCopy(element, inner.withFocus(focus))),
    );
  },

  "copy-of"(element, scope) {
    const operands = [
      scope.required(element),
      literal(element, element.flag("copy-namespaces") ?? true),
      literal(element, element.view.baseUri),
    ];
    if (element.flag("copy-accumulators")) return callWith(element, COPY_WITH_ACCUMULATORS, operands);
    return instruction(element, "copy-of", { form: "write", write: writeCopies }, operands, {
      type: ([first]) => (first.type.item.kind === "none" ? many(ANY_ITEM) : typeOfCopies(first)),
    });
  },
};
