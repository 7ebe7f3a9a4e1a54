/** Sequence types. They are what an expression can declare, and also what analysis infers of every expression. */
import { NodeKind } from "../../tree/tree.ts";

/** The keywords of the kind tests, by `NodeKind`. */
export const NODE_KINDS = [
  "document-node",
  "element",
  "attribute",
  "text",
  "comment",
  "processing-instruction",
  "namespace-node",
];

/** A part that is undefined matches anything. */
export interface NodeType {
  readonly kind: "node";
  readonly node?: NodeKind | undefined;
  readonly uri?: string | undefined;
  readonly local?: string | undefined;
  /** The test inside `document-node(element(…))`. */
  readonly element?: NodeType | undefined;
  /** The type annotation, unless it is one that every such node has. */
  readonly annotation?: string | undefined;
  /** Whether the test names any type annotation at all, which raises its priority in a pattern. */
  readonly namesAnnotation?: boolean | undefined;
}

export type ItemType =
  | NodeType
  /** Any item, or no item at all. */
  | { readonly kind: "item" | "none" }
  | { readonly kind: "atomic"; readonly name: string }
  | { readonly kind: "function"; readonly signature: Signature | undefined }
  | { readonly kind: "map"; readonly key: string; readonly value: SequenceType }
  | { readonly kind: "array"; readonly value: SequenceType };

export interface SequenceType {
  readonly item: ItemType;
  readonly allowsEmpty: boolean;
  readonly allowsMany: boolean;
}

export interface Signature {
  readonly parameters: readonly SequenceType[];
  readonly result: SequenceType;
}

export function one(item: ItemType): SequenceType {
  return { item, allowsEmpty: false, allowsMany: false };
}

export function optional(item: ItemType): SequenceType {
  return { item, allowsEmpty: true, allowsMany: false };
}

export function many(item: ItemType): SequenceType {
  return { item, allowsEmpty: true, allowsMany: true };
}

export function atomic(name: string): ItemType {
  return { kind: "atomic", name };
}

export function nodeOfKind(node: NodeKind | undefined): NodeType {
  return { kind: "node", node };
}

export const ANY_ITEM: ItemType = { kind: "item" };
export const ANY_NODE: NodeType = nodeOfKind(undefined);
export const ANY_ATOMIC = atomic("anyAtomicType");
export const ANY_FUNCTION: ItemType = { kind: "function", signature: undefined };
export const NO_ITEM: ItemType = { kind: "none" };

export const ANYTHING = many(ANY_ITEM);
export const EMPTY_SEQUENCE = optional(NO_ITEM);
export const BOOLEAN = one(atomic("boolean"));
export const INTEGER = one(atomic("integer"));
export const STRING = one(atomic("string"));
export const ANY_MAP: ItemType = { kind: "map", key: "anyAtomicType", value: ANYTHING };
export const ANY_ARRAY: ItemType = { kind: "array", value: ANYTHING };

export function isExactlyOne({ allowsEmpty, allowsMany }: SequenceType): boolean {
  return !allowsEmpty && !allowsMany;
}

export function isAnything({ item, allowsEmpty, allowsMany }: SequenceType): boolean {
  return item.kind === "item" && allowsEmpty && allowsMany;
}

export function isAtomicType(item: ItemType, name: string): boolean {
  return item.kind === "atomic" && item.name === name;
}

/** The name in a node type, as a name test writes it. */
export function formatNameTest({ uri, local }: NodeType): string {
  if (uri === undefined) return local === undefined ? "*" : `*:${local}`;
  return uri === "" && local !== undefined ? local : `Q{${uri}}${local ?? "*"}`;
}

function formatNodeType(type: NodeType): string {
  const { node, uri, local, element, annotation } = type;
  if (node === undefined) return "node()";
  if (node === NodeKind.Root) return `document-node(${element ? formatNodeType(element) : ""})`;
  if (annotation !== undefined) return `${NODE_KINDS[node]}(${formatNameTest(type)}, xs:${annotation})`;
  return `${NODE_KINDS[node]}(${uri === undefined && local === undefined ? "" : formatNameTest(type)})`;
}

function formatItemType(type: ItemType): string {
  switch (type.kind) {
    case "item":
      return "item()";
    case "none":
      return "xs:error";
    case "atomic":
      return `xs:${type.name}`;
    case "node":
      return formatNodeType(type);
    case "array":
      return isAnything(type.value) ? "array(*)" : `array(${formatType(type.value)})`;
    case "map":
      if (type.key === "anyAtomicType" && isAnything(type.value)) return "map(*)";
      return `map(xs:${type.key}, ${formatType(type.value)})`;
    case "function": {
      if (type.signature === undefined) return "function(*)";
      const { parameters, result } = type.signature;
      return `function(${parameters.map(formatType).join(", ")}) as ${formatType(result)}`;
    }
  }
}

/** A type as an expression would write it. */
export function formatType(type: SequenceType): string {
  const { item, allowsEmpty, allowsMany } = type;
  if (item.kind === "none" && allowsEmpty) return "empty-sequence()";
  const text = formatItemType(item);
  if (isExactlyOne(type)) return text;
  const operand = item.kind === "function" && item.signature !== undefined ? `(${text})` : text;
  if (!allowsMany) return `${operand}?`;
  return allowsEmpty ? `${operand}*` : `${operand}+`;
}
