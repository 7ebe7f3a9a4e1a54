/** XPath for programs. */
import { expandedId } from "../parser/names.ts";
import { NamespaceScope } from "../parser/namespace-scope.ts";
import type { Environment } from "../resources/environment.ts";
import type { Limits } from "../resources/limits.ts";
import type { TreeNode } from "../tree/node.ts";
import type { Reader } from "../workspace/reader.ts";
import { type Language, Query } from "../xpath/query.ts";
import type { Items } from "../xpath/runtime/sequences.ts";
import { plainText } from "../xpath/syntax/expression-text.ts";
import { xpath10 } from "../xpath/v1/compile.ts";
import type { Value } from "../xpath/v1/values.ts";
import { stop, withAsyncResolver } from "./async-resolver.ts";
import { checkOptions, checkRecord, checkString, oneOf } from "./check-options.ts";
import { Compiled } from "./compiled.ts";
import { isDomNode } from "./dom-text.ts";
import { GivenNodes } from "./given-nodes.ts";
import { checkInput, type Input, isXmlNode } from "./input.ts";
import { allowingAsync, type Options, type WithAsyncResolver, withCommonChecks } from "./options.ts";
import { fromItems, toSequence, type XPath31Argument, type XPathItem } from "./sequences.ts";
import { call } from "./support.ts";
import {
  definitionOf,
  type FindNode,
  fromValue,
  librariesOf,
  toValue,
  type XPathArgument,
  type XPathValue,
} from "./values.ts";
import {
  namesOf,
  variablesOf,
  XPATH_CHECKS,
  type XPath31Options,
  type XPathOptions,
  xpath31With,
} from "./xpath-options.ts";

export interface EvaluateOptions<Argument> extends Options {
  /** By name, or as `{uri}name`. They are added to those that were given at compiling. */
  readonly variables?: Readonly<Record<string, Argument>> | undefined;
}

/** Options that a call does not give are as they were when the expression was compiled. */
export interface CompiledXPath<Result = XPathValue, Argument = XPathArgument> {
  /** The value for a document, at a node, or with no context. Throws an `XmlError`. */
  evaluate(context?: Input, options?: EvaluateOptions<Argument>): Result;
  /** The same, with a resolver that may be async. */
  evaluateAsync(context?: Input, options?: WithAsyncResolver<EvaluateOptions<Argument>>): Promise<Result>;
}

type AnyOptions = XPath31Options & { readonly version?: "1.0" | "3.1" | undefined };
type AnyResult = XPathValue | XPathItem[];

const COMPILE_CHECKS = withCommonChecks<AnyOptions>({ version: oneOf("1.0", "3.1"), ...XPATH_CHECKS });
const EVALUATE_CHECKS = withCommonChecks<EvaluateOptions<unknown>>({ variables: checkRecord });

/** A version of XPath, whose values have the type `V`. */
interface Version<V> {
  language(options: AnyOptions, variables: ReadonlyMap<number, V>, limits: Limits): Language<V>;
  take(value: unknown, what: string, findNode: FindNode): V;
  give(value: V): AnyResult;
}

const VERSION_1_0: Version<Value> = {
  language: ({ functions }, variables, limits) =>
    xpath10(limits, { variables, libraries: librariesOf(functions, definitionOf) }),
  take: toValue,
  give: fromValue,
};

const VERSION_3_1: Version<Items> = { language: xpath31With, take: toSequence, give: fromItems };

function versionFor({ version }: AnyOptions): Version<unknown> {
  return version === "3.1" ? VERSION_3_1 : VERSION_1_0;
}

/** An expression whose variables get their values at each evaluation. */
class Expression {
  private readonly version: Version<unknown>;
  /** The compiled code reads its variables from here. */
  private readonly variables = new Map<number, unknown>();
  private query: Query<unknown> | undefined = undefined;

  constructor(
    private readonly text: string,
    private readonly options: AnyOptions,
    private readonly limits: Limits,
  ) {
    this.version = versionFor(options);
  }

  /** Throws the static errors, taking every variable that the text uses as declared. */
  prepare(): this {
    const { prefixes = {} } = this.options;
    const language = this.version.language(this.options, this.variables, this.limits);
    const { variables } = language.parse(plainText(this.text, "<expression>", NamespaceScope.EMPTY));
    const used = variables.map(({ prefix, uri = "", local }) =>
      expandedId(prefix ? (prefixes[prefix] ?? "") : uri, local),
    );
    this.query = this.compile(new Map(used.map((name) => [name, undefined])));
    return this;
  }

  evaluate(context: Input | undefined, options: AnyOptions, environment: Environment, reader: Reader): AnyResult {
    const nodes = new GivenNodes(environment, reader.parseOptions);
    const given = variablesOf(options, (value, what) => this.version.take(value, what, nodes.find));
    const hasAll = this.query !== undefined && [...this.variables.keys()].every((name) => given.has(name));
    // Compiling with just the variables that there are gives the usual error for one that is missing.
    const query = hasAll ? (this.query as Query<unknown>) : this.compileWith(given);
    const node = context === undefined ? undefined : nodes.contextOf(context);
    return this.version.give(this.binding(given, () => valueAt(query, node, environment)));
  }

  private compile(variables: ReadonlyMap<number, unknown>): Query<unknown> {
    for (const name of variables.keys()) this.variables.set(name, undefined);
    return this.compileWith(this.variables);
  }

  private compileWith(variables: ReadonlyMap<number, unknown>): Query<unknown> {
    return new Query(this.text, this.version.language(this.options, variables, this.limits), namesOf(this.options));
  }

  /** The earlier values are put back, since an extension function may evaluate the same expression again. */
  private binding<T>(given: ReadonlyMap<number, unknown>, action: () => T): T {
    const earlier = [...this.variables];
    for (const [name] of earlier) this.variables.set(name, given.get(name));
    try {
      return action();
    } finally {
      for (const [name, value] of earlier) this.variables.set(name, value);
    }
  }
}

function valueAt<V>(query: Query<V>, node: TreeNode | undefined, environment: Environment): V {
  return node === undefined ? query.evaluateWithoutNode(environment) : query.evaluate(node, environment);
}

/** Any kind of node can be the context. */
function checkContext(context: unknown): void {
  if (context !== undefined && !isXmlNode(context) && !isDomNode(context)) checkInput(context, "the context");
}

/** The value of an expression for a document, at a node, or with no context. Throws an `XmlError`. */
export function evaluateXPath(
  expression: string,
  context: Input | undefined,
  options?: XPathOptions & { readonly version?: "1.0" | undefined },
): XPathValue;
/** In XPath 3.1 every value is a sequence. */
export function evaluateXPath(
  expression: string,
  context: Input | undefined,
  options: XPath31Options & { readonly version: "3.1" },
): XPathItem[];
export function evaluateXPath(expression: string, context: Input | undefined, options: AnyOptions = {}): AnyResult {
  checkString(expression, "the expression");
  checkContext(context);
  checkOptions(options, COMPILE_CHECKS);
  return call(options, (environment, reader) =>
    new Expression(expression, options, environment.limits).evaluate(context, options, environment, reader),
  );
}

function compile(
  text: string,
  given: AnyOptions,
  original?: WithAsyncResolver<AnyOptions>,
): CompiledXPath<AnyResult, XPath31Argument> {
  const compiled = new Compiled<Expression, AnyOptions>(given, original, (options, { shared }) =>
    call(options, ({ limits }) => new Expression(text, options, limits).prepare(), shared),
  );
  const run = (context: Input | undefined, options: AnyOptions): AnyResult => {
    const variables = { ...given.variables, ...options.variables };
    return compiled.use((expression) =>
      call(
        options,
        (environment, reader) => expression.evaluate(context, { variables }, environment, reader),
        compiled.shared,
      ),
    );
  };
  return {
    evaluate(context, options) {
      checkContext(context);
      return run(context, compiled.optionsFor(options, EVALUATE_CHECKS));
    },
    async evaluateAsync(context, options) {
      checkContext(context);
      const merged: WithAsyncResolver<AnyOptions> = compiled.asyncOptionsFor(options, allowingAsync(EVALUATE_CHECKS));
      return withAsyncResolver<AnyOptions, AnyResult>(merged, stop, (attempt) => run(context, attempt));
    },
  };
}

/** Reads and checks an expression. Its variables may be given later, at each evaluation. Throws an `XmlError`. */
export function compileXPath(
  expression: string,
  options?: XPathOptions & { readonly version?: "1.0" | undefined },
): CompiledXPath;
/** In XPath 3.1 every value is a sequence. */
export function compileXPath(
  expression: string,
  options: XPath31Options & { readonly version: "3.1" },
): CompiledXPath<XPathItem[], XPath31Argument>;
export function compileXPath(expression: string, options: AnyOptions = {}): CompiledXPath<AnyResult, never> {
  checkString(expression, "the expression");
  checkOptions(options, COMPILE_CHECKS);
  return compile(expression, options);
}

/** `compileXPath` with a resolver that may be async, which then serves `evaluateAsync`. */
export function compileXPathAsync(
  expression: string,
  options?: WithAsyncResolver<XPathOptions> & { readonly version?: "1.0" | undefined },
): Promise<CompiledXPath>;
/** In XPath 3.1 every value is a sequence. */
export function compileXPathAsync(
  expression: string,
  options: WithAsyncResolver<XPath31Options> & { readonly version: "3.1" },
): Promise<CompiledXPath<XPathItem[], XPath31Argument>>;
export async function compileXPathAsync(
  expression: string,
  options: WithAsyncResolver<AnyOptions> = {},
): Promise<CompiledXPath<AnyResult, never>> {
  checkString(expression, "the expression");
  checkOptions(options, allowingAsync(COMPILE_CHECKS));
  // An expression reads nothing until it is evaluated.
  return compile(expression, { ...options, resolver: undefined }, options);
}
