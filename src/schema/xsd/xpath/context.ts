/** What the XPath in a schema can see (XSD 1.1, 3.13.6.2): typed nodes, `$value`, and nothing outside the element. */
import type { Value } from "../../../datatypes/value.ts";
import { expandedId } from "../../../parser/names.ts";
import type { Environment } from "../../../resources/environment.ts";
import type { Limits } from "../../../resources/limits.ts";
import { standardContext } from "../../../xpath/compile.ts";
import { declare, STANDARD_FUNCTIONS } from "../../../xpath/functions/registry.ts";
import { type StaticContext, withVariable } from "../../../xpath/ir/static-context.ts";
import { DynamicContext, type GlobalVariable } from "../../../xpath/runtime/dynamic-context.ts";
import { fail } from "../../../xpath/runtime/errors.ts";
import { atomicValues } from "../../../xpath/runtime/typed-nodes.ts";
import { FUNCTIONS_NAMESPACE } from "../../../xpath/syntax/namespaces.ts";
import { ANY_ATOMIC, many } from "../../../xpath/types/sequence-types.ts";

/** Where a test stands: in `xs:assert`, in `xs:assertion` or in `xs:alternative`. */
export type TestKind = "assert" | "assertion" | "alternative";

export class TestContext extends DynamicContext {
  constructor(
    environment: Environment,
    readonly value: Value | undefined,
  ) {
    super(environment);
  }
}

const VALUE: GlobalVariable = {
  name: "value",
  type: many(ANY_ATOMIC),
  evaluate(context) {
    const { value } = context as TestContext;
    return value && atomicValues(value);
  },
};

const refuseToRead = (): never => fail("FODC0002", "the XPath in a schema cannot read other documents");

const FUNCTIONS = STANDARD_FUNCTIONS.with(
  declare({
    "fn:doc($uri as xs:string?) as document-node()?": (uri?: string) =>
      uri === undefined ? undefined : refuseToRead(),
    "fn:doc-available($uri as xs:string?) as xs:boolean": () => false,
    "fn:collection($arg as xs:string? := ()) as item()*": (uri?: string) =>
      uri === undefined ? undefined : refuseToRead(),
  }),
);

/** These came after XPath 2.0, which is all that XSD asks for. They read files, or need a tree that is complete. */
const LEFT_OUT = /^(unparsed-text.*|uri-collection|json-doc|parse-xml.*|path)$/;

export function staticContextFor(kind: TestKind, limits: Limits): StaticContext {
  const isLeftOut = (uri: string, local: string): boolean => uri === FUNCTIONS_NAMESPACE && LEFT_OUT.test(local);
  const context: StaticContext = {
    ...standardContext(limits, FUNCTIONS),
    hasTypedNodes: kind === "assert",
    function: (uri, local, arity) => (isLeftOut(uri, local) ? undefined : FUNCTIONS.find(uri, local, arity)),
    functionsIn: (uri) => new Map([...FUNCTIONS.functionsIn(uri)].filter(([local]) => !isLeftOut(uri, local))),
  };
  return kind === "alternative" ? context : withVariable(context, expandedId("", "value"), VALUE);
}
