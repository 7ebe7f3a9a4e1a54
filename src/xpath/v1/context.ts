/** The names that an expression of XPath 1.0 can use, and the static errors in its use of them. */
import type { Finding } from "../../diagnostics/finding.ts";
import { count, didYouMean } from "../../diagnostics/wording.ts";
import type { Expression, LocalVariable } from "../ir/expression.ts";
import type { Focus, StaticContext } from "../ir/static-context.ts";
import type { Items, Sequence } from "../runtime/sequences.ts";
import type { Call, Syntax } from "../syntax/ast.ts";
import { type ExpressionText, expand, namespaceOf, Site, unknownVariable } from "../syntax/expression-text.ts";
import type { ParameterType, Type } from "./conversions.ts";

export type Body = (...args: never[]) => unknown;

/** What is in force where a call is written. */
export interface CallScope {
  readonly context: StaticContext10;
  readonly focus: Focus;
  /** What `current()` gives. */
  readonly current: LocalVariable;
}

export interface Behaviour {
  /** It is given the converted arguments. */
  readonly call?: Body;
  readonly contextual?: boolean;
  /** Whether a missing argument is the context node. */
  readonly defaultsToContext?: boolean;
  /** Whether it makes no nodes and has no effects, so that a call may be moved or left out. */
  readonly isPure?: boolean;
  /** For a function that is written in the intermediate form. If it gives undefined, `call` is used. */
  readonly expand?: (args: readonly Expression[], site: Site, scope: CallScope) => Expression | undefined;
}

export interface FunctionDefinition extends Behaviour {
  readonly returns: Type;
  /** The last stands for any further ones. */
  readonly parameters: readonly ParameterType[];
  readonly fewest: number;
  readonly most: number;
  /** What XSLT 3.0 calls instead, if the function takes the values of XPath 3.1 too. */
  readonly callWithItems?: (...args: Items[]) => Sequence;
}

/** In XPath 1.0 a function is known by its name alone, whatever its number of arguments. */
export interface StaticContext10 extends Pick<StaticContext, "variable" | "variableNames"> {
  function(uri: string, local: string): FunctionDefinition | undefined;
  /** For suggestions. */
  functionNames(uri: string): Iterable<string>;
}

function describeArity({ fewest, most }: FunctionDefinition): string {
  if (fewest === most) return String(fewest);
  return Number.isFinite(most) ? `${fewest} to ${most}` : `${fewest} or more`;
}

/** What is wrong with a call, if anything. */
export function callProblem({ name, args }: Call, uri: string, context: StaticContext10): Finding | undefined {
  const definition = context.function(uri, name.local);
  if (definition === undefined) {
    return {
      code: "xpath/unknown-function",
      message: `there is no function ${name.text}()${uri === "" ? " in XPath 1.0" : ` in the namespace ${uri}`}`,
      help: didYouMean(name.local, context.functionNames(uri), (other) => `${other}()`),
      rule: "XPST0017",
    };
  }
  if (args.length >= definition.fewest && args.length <= definition.most) return undefined;
  return {
    code: "xpath/argument-count",
    message: `${name.text}() is given ${count(args.length, "argument")}`,
    label: `expected ${describeArity(definition)}`,
    rule: "XPST0017",
  };
}

/** Throws the first static error in an expression. The calls that `mayFail` lets pass fail only if they are made. */
export function checkNames(
  syntax: Syntax,
  text: ExpressionText,
  context: StaticContext10,
  mayFail?: (uri: string) => boolean,
): void {
  const { tested, variables, calls } = syntax;
  for (let i = 0; i < tested.length; i++) namespaceOf(tested[i], text);
  for (let i = 0; i < variables.length; i++) {
    const name = variables[i];
    if (context.variable(expand(name, text)) !== undefined) continue;
    const withDollar = { start: name.start - 1, end: name.end };
    throw new Site(text, withDollar).staticFault(unknownVariable(name, context.variableNames()));
  }
  for (let i = 0; i < calls.length; i++) {
    const call = calls[i];
    const uri = namespaceOf(call.name, text);
    const problem = mayFail?.(uri) ? undefined : callProblem(call, uri, context);
    if (problem !== undefined) throw new Site(text, call.name).staticFault(problem);
  }
}
