/** What an expression's host supplies: variables and functions, and the state of a run. */
import type { Finding } from "../../diagnostics/finding.ts";
import { count, didYouMean } from "../../diagnostics/wording.ts";
import type { TreeNode } from "../../tree/node.ts";
import type { Items, Sequence } from "../runtime/sequences.ts";
import type { Call, Syntax } from "../syntax/ast.ts";
import { type ExpressionText, expand, namespaceOf, Site, unknownVariable } from "../syntax/expression-text.ts";
import type { Code, Type, Unit } from "./code.ts";

export interface DynamicContext {
  /** What generated code remembers during one run, by site. */
  readonly memo: Map<object, unknown>;
}

/** "node" is the first node of a node-set, or undefined. */
export type ParameterType = Exclude<Type, "fragment"> | "node";

/** The first argument of a `contextual` function. */
export interface CallContext<R extends DynamicContext = DynamicContext> {
  readonly run: R;
  readonly site: Site;
  readonly node: TreeNode;
}

interface Behaviour {
  /** Is given the converted arguments. */
  readonly call?: (...args: never[]) => unknown;
  readonly contextual?: boolean;
  /** Whether a missing argument is the context node. */
  readonly defaultsToContext?: boolean;
  /** Replaces `call`: gives the code for a call, from that for the converted arguments. */
  readonly inline?: (args: string[], unit: Unit, site: Site) => string | Code;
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

/** Functions by local name. */
export type Library = ReadonlyMap<string, FunctionDefinition>;

/** Declares functions by their signatures in the specification, such as `string concat(string, string, string*)`. */
export function library(functions: Readonly<Record<string, Behaviour | NonNullable<Behaviour["call"]>>>): Library {
  const definitions = new Map<string, FunctionDefinition>();
  for (const [signature, given] of Object.entries(functions)) {
    const [returns, name, ...expressionText] = signature.match(/[\w?*-]+/g) as string[];
    const { call, contextual, defaultsToContext, inline }: Behaviour =
      typeof given === "function" ? { call: given } : given;
    definitions.set(name, {
      call,
      contextual,
      defaultsToContext,
      inline,
      returns: returns as Type,
      parameters: expressionText.map((type) => type.replace(/[?*]/, "") as ParameterType),
      fewest: expressionText.filter((type) => !/[?*]/.test(type)).length,
      most: signature.includes("*") ? Number.POSITIVE_INFINITY : expressionText.length,
    });
  }
  return definitions;
}

export interface StaticContext {
  /** By `Name.expanded`. */
  variable(name: number): Code | undefined;
  function(uri: string, local: string): FunctionDefinition | undefined;
  /** For suggestions. */
  variableNames(): Iterable<string>;
  functionNames(uri: string): Iterable<string>;
}

/** What is wrong with a call, if anything. */
export function callProblem({ name, args }: Call, uri: string, context: StaticContext): Finding | undefined {
  const definition = context.function(uri, name.local);
  if (definition === undefined) {
    return {
      code: "xpath/unknown-function",
      message: `there is no function ${name.text}()${uri === "" ? " in XPath 1.0" : ` in the namespace ${uri}`}`,
      help: didYouMean(name.local, context.functionNames(uri), (other) => `${other}()`),
      rule: "XPST0017",
    };
  }
  const { fewest, most } = definition;
  if (args.length >= fewest && args.length <= most) return undefined;
  const takes = fewest === most ? fewest : Number.isFinite(most) ? `${fewest} to ${most}` : `${fewest} or more`;
  return {
    code: "xpath/argument-count",
    message: `${name.text}() is given ${count(args.length, "argument")}`,
    label: `expected ${takes}`,
    rule: "XPST0017",
  };
}

/** Throws the first static error in an expression. The calls that `mayFail` lets pass fail only if they are made. */
export function checkNames(
  syntax: Syntax,
  expressionText: ExpressionText,
  context: StaticContext,
  mayFail: (uri: string) => boolean,
): void {
  const { tested, variables, calls } = syntax;
  for (let i = 0; i < tested.length; i++) namespaceOf(tested[i], expressionText);
  for (let i = 0; i < variables.length; i++) {
    const name = variables[i];
    if (context.variable(expand(name, expressionText)) === undefined)
      throw new Site(expressionText, { start: name.start - 1, end: name.end }).staticFault(
        unknownVariable(name, context.variableNames()),
      );
  }
  for (let i = 0; i < calls.length; i++) {
    const call = calls[i];
    const uri = namespaceOf(call.name, expressionText);
    const problem = mayFail(uri) ? undefined : callProblem(call, uri, context);
    if (problem !== undefined) throw new Site(expressionText, call.name).staticFault(problem);
  }
}
