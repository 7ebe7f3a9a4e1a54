/** The parameters and other names that a user gives a stylesheet. */
import type { Report } from "../diagnostics/finding.ts";
import { didYouMean, quote } from "../diagnostics/wording.ts";
import { expandedName, type Name, nameFor } from "../parser/names.ts";
import type { NamespaceScope } from "../parser/namespace-scope.ts";
import type { Sequence } from "../xpath/runtime/sequences.ts";
import type { Value } from "../xpath/v1/values.ts";

export type GivenParameter = { readonly name: string } & (
  | { readonly expression: string }
  | { readonly value: Value }
  | { readonly sequence: Sequence }
);

/** A name that is written as `local`, `prefix:local` or `{uri}local`. `namespaces` are the principal module's. */
export function givenName(text: string, namespaces: NamespaceScope): Name {
  const [, braced, prefix, local] = /^(?:Q?\{([^}]*)\}|([^:]+):)?(.*)$/s.exec(text) as RegExpExecArray;
  return prefix === undefined ? nameFor(local, braced ?? "") : nameFor(text, namespaces.lookup(prefix) ?? prefix);
}

/**
 * Builds often pass parameters that a stylesheet lacks, so only a likely mistake gets a warning. `globals` tells of each
 * global variable, by `Name.expanded`, whether it is a parameter.
 */
export function checkParameterName(
  text: string,
  name: Name,
  globals: ReadonlyMap<number, { readonly isParameter: boolean }>,
  report: Report,
): void {
  if (globals.get(name.expanded)?.isParameter) return;
  const declared = [...globals].flatMap(([other, { isParameter }]) => (isParameter ? expandedName(other).local : []));
  const help = globals.has(name.expanded)
    ? "it is an <xsl:variable>, which cannot be set"
    : didYouMean(name.local, declared);
  const message = `the stylesheet has no parameter named ${quote(text)}`;
  if (help !== undefined) report({ code: "xslt/unknown-parameter", severity: "warning", message, help });
}
