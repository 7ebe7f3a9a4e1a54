/** `fn:function-lookup`, which compiles a named function reference while an expression runs. */
import type { QName } from "../../datatypes/primitives.ts";
import { Procedure } from "../emit/procedure.ts";
import { Binder } from "../ir/binder.ts";
import { callWith, make, uncheckedContextItem } from "../ir/build.ts";
import { type CallSite, type Declarations, LibraryFunction } from "../ir/library-function.ts";
import { UNKNOWN_FOCUS } from "../ir/static-context.ts";
import type { TypedValue } from "../runtime/atomic-values.ts";
import type { DynamicContext } from "../runtime/dynamic-context.ts";
import type { Item, Sequence } from "../runtime/sequences.ts";

function compileReference({ site, expressionText, staticContext }: CallSite, name: QName, arity: number): Procedure {
  const range = { start: 0, end: 0 };
  const written = { ...range, prefix: "", uri: name.uri, local: name.local, text: name.local };
  const binder = new Binder(expressionText, staticContext, UNKNOWN_FOCUS, site);
  const lower = () => ({ parameters: [], body: binder.bind({ ...range, kind: "reference", name: written, arity }) });
  return new Procedure({ site, hasFocus: true, lower });
}

function lookUp(
  context: DynamicContext,
  callSite: CallSite,
  { value: name }: TypedValue<QName>,
  arity: number,
  [item, position, size]: readonly Sequence[],
): Sequence {
  if (arity < 0 || callSite.staticContext.function(name.uri, name.local, arity) === undefined) return undefined;
  const compiled = context.remember(callSite, undefined, () => new Map<string, Procedure>());
  const key = `Q{${name.uri}}${name.local}#${arity}`;
  const reference = compiled.get(key) ?? compileReference(callSite, name, arity);
  compiled.set(key, reference);
  return reference.direct(context, item, position, size);
}

const LOOK_UP_AT_FOCUS = new LibraryFunction(
  "op:function-lookup($name as xs:QName, $arity as xs:integer, $focus as item()*, ...) as function(*)?",
  {
    call: (context: DynamicContext, callSite: CallSite, name: TypedValue<QName>, arity: number, ...focus: Item[]) =>
      lookUp(context, callSite, name, arity, focus),
    usesContext: true,
    usesCallSite: true,
  },
);

export const LOOKUP_FUNCTIONS: Declarations = {
  "fn:function-lookup($name as xs:QName, $arity as xs:integer) as function(*)?": {
    // The focus is passed on unchecked, since it is an error only if the function that is found needs it.
    expand: (args, callSite) => {
      const { site, focus } = callSite;
      const item = uncheckedContextItem(site);
      const position = focus.position ?? make(site, { kind: "position", mayBeAbsent: false, operands: [] });
      const size = focus.size ?? make(site, { kind: "size", mayBeAbsent: false, operands: [] });
      return callWith(site, LOOK_UP_AT_FOCUS, [...args, item, position, size], callSite);
    },
  },
};
