/** The functions that tell of the instructions around their call: the current item, group, merge group and output. */

import { quote } from "../../diagnostics/wording.ts";
import { shortFileUri } from "../../resources/uri.ts";
import { callWith, opaque } from "../../xpath/ir/build.ts";
import type { Expression } from "../../xpath/ir/expression.ts";
import type { CallSite, Declarations, Implementation } from "../../xpath/ir/library-function.ts";
import { operation } from "../../xpath/ir/library-function.ts";
import { anyUri } from "../../xpath/runtime/atomic-values.ts";
import { fail } from "../../xpath/runtime/errors.ts";
import type { XsltContext } from "../ir/scope.ts";
import { failure } from "../ir/values.ts";
import { EMPTY_STATE, type Enclosing, type State } from "../runtime/state.ts";

/** A function item cannot see the state of the place where it was made. */
function stateAt({ staticContext, site, isInFunctionItem }: CallSite): Expression {
  return (isInFunctionItem ? undefined : (staticContext as XsltContext).state) ?? opaque(site, EMPTY_STATE);
}

/** `parameters` are those that `read` takes after the state. */
function fromState<Args extends unknown[]>(
  name: string,
  parameters: string,
  result: string,
  read: (enclosing: Enclosing, ...args: Args) => unknown,
): Implementation {
  const callee = operation(`${name}($state as item()${parameters}) as ${result}`, (state: State, ...args: never[]) =>
    read(state.enclosing, ...(args as unknown[] as Args)),
  );
  return { expand: (args, callSite) => callWith(callSite.site, callee, [stateAt(callSite), ...args]) };
}

function currentMergeGroup({ mergeGroup }: Enclosing, source?: string): unknown {
  if (mergeGroup === undefined) return fail("XTDE3480", "there is no current merge group");
  if (source === undefined) return mergeGroup.items;
  return mergeGroup.bySource.get(source) ?? fail("XTDE3490", `there is no merge source ${quote(source)}`);
}

export const STATE_FUNCTIONS: Declarations = {
  "fn:current() as item()": {
    expand: (_, { staticContext, site, isReference }) =>
      (isReference ? undefined : (staticContext as XsltContext).current) ??
      failure(site, "XTDE1360", "current() has no value here"),
  },
  "fn:current-group() as item()*": fromState(
    "current-group",
    "",
    "item()*",
    ({ group }) => group?.items ?? fail("XTDE1061", "there is no current group"),
  ),
  "fn:current-grouping-key() as xs:anyAtomicType*": fromState(
    "current-grouping-key",
    "",
    "xs:anyAtomicType*",
    ({ group }) => group?.key ?? fail("XTDE1071", "there is no current grouping key"),
  ),
  "fn:current-merge-group($source as xs:string := ()) as item()*": fromState(
    "current-merge-group",
    ", $source as xs:string?",
    "item()*",
    currentMergeGroup,
  ),
  "fn:current-merge-key() as xs:anyAtomicType*": fromState(
    "current-merge-key",
    "",
    "xs:anyAtomicType*",
    ({ mergeGroup }) => mergeGroup?.key ?? fail("XTDE3510", "there is no current merge key"),
  ),
  "fn:regex-group($group-number as xs:integer) as xs:string": fromState(
    "regex-group",
    ", $group as xs:integer",
    "xs:string",
    ({ capturedSubstrings }, group: number) => capturedSubstrings[group] ?? "",
  ),
  "fn:current-output-uri() as xs:anyURI?": fromState("current-output-uri", "", "xs:anyURI?", ({ outputUri }) =>
    outputUri ? anyUri(shortFileUri(outputUri)) : undefined,
  ),
};
