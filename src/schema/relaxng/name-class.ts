/** Name classes: the sets of names that element and attribute patterns allow (section 6.1). */
import { listOf, quote } from "../../diagnostics/wording.ts";
import { expandedName } from "../../parser/names.ts";

/** `anyName`, or with a namespace `nsName`. */
export interface Wildcard {
  readonly uri: string | undefined;
  readonly except: NameClass | undefined;
}

/** A choice of names, by their expanded ids, and of wildcards. */
export interface NameClass {
  readonly names: readonly number[];
  readonly wildcards: readonly Wildcard[];
}

export const NO_NAMES: NameClass = { names: [], wildcards: [] };
export const ANY_NAME: NameClass = { names: [], wildcards: [{ uri: undefined, except: undefined }] };

/** Stands for a namespace or a name that no name class mentions. */
const OTHER_URI = "\0";
const OTHER_NAME = -1;

function has({ names, wildcards }: NameClass, uri: string, id: number): boolean {
  return (
    names.includes(id) ||
    wildcards.some((wildcard) => (wildcard.uri ?? uri) === uri && !(wildcard.except && has(wildcard.except, uri, id)))
  );
}

export function contains(nameClass: NameClass, id: number): boolean {
  return has(nameClass, expandedName(id).uri, id);
}

function representatives({ names, wildcards }: NameClass): (readonly [uri: string, id: number])[] {
  return [
    ...names.map((id) => [expandedName(id).uri, id] as const),
    ...wildcards.flatMap(({ uri = OTHER_URI, except = NO_NAMES }) => [
      [uri, OTHER_NAME] as const,
      ...representatives(except),
    ]),
  ];
}

/** Two classes overlap only if they share a name that one mentions, or one that neither does. */
export function overlap(a: NameClass, b: NameClass): boolean {
  return [...representatives(a), ...representatives(b)].some(([uri, id]) => has(a, uri, id) && has(b, uri, id));
}

export function describeNamespace(uri: string): string {
  return uri === "" ? "no namespace" : `the namespace ${quote(uri)}`;
}

export function describeWildcard({ uri, except }: Wildcard, kind: "element" | "attribute"): string {
  const all = uri === undefined ? `any ${kind}` : `any ${kind} in ${describeNamespace(uri)}`;
  if (except === undefined) return all;
  const excepted = [
    ...except.names.map((id) => expandedName(id).local),
    ...except.wildcards.map((wildcard) => `those in ${describeNamespace(wildcard.uri ?? "")}`),
  ];
  return `${all} (except ${listOf(excepted, "and")})`;
}

/** For messages about a schema, where no document lends its prefixes. */
export function describeNames({ names, wildcards }: NameClass, kind: "element" | "attribute"): string {
  const locals = names.map((id) => expandedName(id).local);
  return listOf([
    ...locals.map((local) => (kind === "element" ? `<${local}>` : `the attribute ${local}`)),
    ...wildcards.map((wildcard) => describeWildcard(wildcard, kind)),
  ]);
}
