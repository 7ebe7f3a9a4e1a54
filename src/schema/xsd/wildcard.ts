/** Wildcards, and their namespace constraints as sets (3.10.6). The empty string stands for no namespace. */
import { listOf } from "../../diagnostics/wording.ts";
import { expandedName } from "../../parser/names.ts";

export interface NamespaceSet {
  /** Whether it holds every namespace but those listed. */
  readonly isNegated: boolean;
  readonly listed: ReadonlySet<string>;
}

export interface Wildcard {
  readonly kind: "wildcard";
  readonly namespaces: NamespaceSet;
  readonly process: "skip" | "lax" | "strict";
  /** XSD 1.1's `notQName`. */
  readonly disallowed?: DisallowedNames | undefined;
}

/** Names are `Name.expanded`. */
export interface DisallowedNames {
  readonly listed: ReadonlySet<number>;
  /** For `##defined`: the names of the global declarations. */
  readonly defined: ReadonlySet<number> | undefined;
  /** For `##definedSibling`, which the content model around the wildcard sees to. */
  readonly siblings: boolean;
}

export const ANY_NAMESPACE: NamespaceSet = { isNegated: true, listed: new Set() };

const STRENGTH = { skip: 0, lax: 1, strict: 2 };

export function allows({ isNegated, listed }: NamespaceSet, uri: string): boolean {
  return listed.has(uri) !== isNegated;
}

export function allowsName({ namespaces, disallowed }: Wildcard, name: number): boolean {
  if (disallowed?.listed.has(name) || disallowed?.defined?.has(name)) return false;
  return allows(namespaces, expandedName(name).uri);
}

function complement({ isNegated, listed }: NamespaceSet): NamespaceSet {
  return { isNegated: !isNegated, listed };
}

function intersection(a: NamespaceSet, b: NamespaceSet): NamespaceSet {
  const isNegated = a.isNegated && b.isNegated;
  const mentioned = [...a.listed, ...b.listed];
  return { isNegated, listed: new Set(mentioned.filter((uri) => isNegated || (allows(a, uri) && allows(b, uri)))) };
}

function union(a: NamespaceSet, b: NamespaceSet): NamespaceSet {
  return complement(intersection(complement(a), complement(b)));
}

export function overlap(a: NamespaceSet, b: NamespaceSet): boolean {
  const { isNegated, listed } = intersection(a, b);
  return isNegated || listed.size > 0;
}

function listedNames({ disallowed }: Wildcard): number[] {
  return [...(disallowed?.listed ?? [])];
}

/** Attribute Wildcard Intersection. It is processed as `a` is. */
export function wildcardIntersection(a: Wildcard, b: Wildcard): Wildcard {
  const listed = new Set([...listedNames(a), ...listedNames(b)]);
  const defined = a.disallowed?.defined ?? b.disallowed?.defined;
  const disallowed = (a.disallowed ?? b.disallowed) && { listed, defined, siblings: false };
  return { ...a, namespaces: intersection(a.namespaces, b.namespaces), disallowed };
}

/** Attribute Wildcard Union. It is processed as `a` is. */
export function wildcardUnion(a: Wildcard, b: Wildcard): Wildcard {
  const isLeftOut = ({ namespaces, disallowed }: Wildcard, name: number): boolean =>
    disallowed?.listed.has(name) || !allows(namespaces, expandedName(name).uri);
  const listed = new Set(
    [...listedNames(a), ...listedNames(b)].filter((name) => isLeftOut(a, name) && isLeftOut(b, name)),
  );
  const defined = a.disallowed?.defined && b.disallowed?.defined;
  const siblings = Boolean(a.disallowed?.siblings && b.disallowed?.siblings);
  const disallowed = (a.disallowed ?? b.disallowed) && { listed, defined, siblings };
  return { ...a, namespaces: union(a.namespaces, b.namespaces), disallowed };
}

/** Whether `b` allows every name that `a` does ("Wildcard Subset"). */
export function isSubset(a: Wildcard, b: Wildcard): boolean {
  if (overlap(a.namespaces, complement(b.namespaces))) return false;
  if (b.disallowed?.defined && !a.disallowed?.defined) return false;
  if (b.disallowed?.siblings && !a.disallowed?.siblings) return false;
  return listedNames(b).every((name) => !allowsName(a, name));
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

function describeNamespaces({ isNegated, listed }: NamespaceSet, what: string): string {
  const uris = [...listed];
  if (!isNegated) return uris.length === 0 ? `no ${what}` : `any ${what} in ${listOf(uris.map(describeNamespace))}`;
  const others = listOf(uris.filter((uri) => uri !== ""));
  if (listed.has("")) return `any ${what} in a namespace${others && ` other than ${others}`}`;
  return `any ${what}${others && ` outside ${others}`}`;
}

/** "any element in the namespace urn:a" */
export function describeWildcard(wildcard: Wildcard, what: string): string {
  const exceptions = listedNames(wildcard).map((name) => expandedName(name).local);
  if (wildcard.disallowed?.defined) exceptions.push("those declared globally");
  if (wildcard.disallowed?.siblings) exceptions.push("those that the content model names");
  const allowed = describeNamespaces(wildcard.namespaces, what);
  return exceptions.length === 0 ? allowed : `${allowed} (except ${listOf(exceptions, "and")})`;
}
