/** Wildcards, and their namespace constraints as sets (3.10.6). The empty string stands for no namespace. */
import { listOf } from "../../diagnostics/wording.ts";

export interface NamespaceSet {
  /** Whether it holds every namespace but those listed. */
  readonly isNegated: boolean;
  readonly listed: ReadonlySet<string>;
}

export interface Wildcard {
  readonly kind: "wildcard";
  readonly namespaces: NamespaceSet;
  readonly process: "skip" | "lax" | "strict";
}

export const ANY_NAMESPACE: NamespaceSet = { isNegated: true, listed: new Set() };

const STRENGTH = { skip: 0, lax: 1, strict: 2 };

export function allows({ isNegated, listed }: NamespaceSet, uri: string): boolean {
  return listed.has(uri) !== isNegated;
}

function complement({ isNegated, listed }: NamespaceSet): NamespaceSet {
  return { isNegated: !isNegated, listed };
}

export function intersection(a: NamespaceSet, b: NamespaceSet): NamespaceSet {
  const isNegated = a.isNegated && b.isNegated;
  const mentioned = [...a.listed, ...b.listed];
  return { isNegated, listed: new Set(mentioned.filter((uri) => isNegated || (allows(a, uri) && allows(b, uri)))) };
}

export function union(a: NamespaceSet, b: NamespaceSet): NamespaceSet {
  return complement(intersection(complement(a), complement(b)));
}

export function overlap(a: NamespaceSet, b: NamespaceSet): boolean {
  const { isNegated, listed } = intersection(a, b);
  return isNegated || listed.size > 0;
}

export function isSubset(a: NamespaceSet, b: NamespaceSet): boolean {
  return !overlap(a, complement(b));
}

/** XSD 1.0 can leave out nothing, no namespace, or no namespace and one other. */
export function isExpressible({ isNegated, listed }: NamespaceSet): boolean {
  return !isNegated || listed.size === 0 || (listed.has("") && listed.size <= 2);
}

export function isWeaker(a: Wildcard, b: Wildcard): boolean {
  return STRENGTH[a.process] < STRENGTH[b.process];
}

export function describeNamespace(uri: string): string {
  return uri === "" ? "no namespace" : `the namespace ${uri}`;
}

/** "any element in the namespace urn:a" */
export function describeWildcard({ namespaces: { isNegated, listed } }: Wildcard, what: string): string {
  const uris = [...listed];
  if (!isNegated) return uris.length === 0 ? `no ${what}` : `any ${what} in ${listOf(uris.map(describeNamespace))}`;
  const other = uris.find((uri) => uri !== "");
  return uris.length === 0 ? `any ${what}` : `any ${what} in a namespace${other ? ` other than ${other}` : ""}`;
}
