/** Expressions that are made at run time. They see the variables in scope where the function is called. */
import { CompileFault } from "../../diagnostics/finding.ts";
import { quote } from "../../diagnostics/wording.ts";
import { nameFor } from "../../parser/names.ts";
import { NO_SOURCE } from "../../resources/source.ts";
import type { TreeNode } from "../../tree/node.ts";
import { callWith, contextItem, contextPosition, contextSize, opaque, reference } from "../../xpath/ir/build.ts";
import { type Expression, LocalVariable } from "../../xpath/ir/expression.ts";
import { LibraryFunction, operation } from "../../xpath/ir/library-function.ts";
import type { Arguments, Callable, Calls } from "../../xpath/runtime/function-items.ts";
import { includesNode, NO_NODES, type NodeSet, union } from "../../xpath/runtime/node-sets.ts";
import type { Sequence } from "../../xpath/runtime/sequences.ts";
import type { Syntax } from "../../xpath/syntax/ast.ts";
import type { ExpressionText, Site } from "../../xpath/syntax/expression-text.ts";
import { Parser } from "../../xpath/syntax/parser.ts";
import { ANY_NODE, one } from "../../xpath/types/sequence-types.ts";
import { AT_NODE, Binder10 } from "../../xpath/v1/binder.ts";
import { checkNames, type FunctionDefinition } from "../../xpath/v1/context.ts";
import { OBJECT, toObject } from "../../xpath/v1/conversions.ts";
import { type CallContext, library } from "../../xpath/v1/library.ts";
import { asNumber, asString, isNodeSet, type Value } from "../../xpath/v1/values.ts";
import { ValueProcedure } from "../emit/procedures.ts";
import { EXSLT_COMMON } from "../v1/instructions.ts";
import { Scope10 } from "../v1/ir/scope.ts";
import type { Run } from "../v1/run/run.ts";
import { elementsOf, NODE_SET_FUNCTION } from "./common.ts";
import { extremeOf } from "./math.ts";

/** It takes a focus, the current node, and then the values of the local variables. */
type Compiled = Callable<[Arguments]>;

/** Beyond this many expressions at one call, the compiled ones are forgotten. */
const MOST_KEPT = 1000;

/** A call as it is written. */
interface WrittenCall {
  readonly site: Site;
  /** The names of the local variables there. */
  readonly locals: readonly number[];
  readonly compiled: Map<string, Compiled>;
}

function compile(run: Run, { site, locals }: WrittenCall, source: string): Compiled {
  const text: ExpressionText = { ...site.expressionText, text: source, form: "computed" };
  const syntax: Syntax = new Parser(text, run.limits).parse();
  const current = new LocalVariable("current", one(ANY_NODE));
  const variables = locals.map(() => new LocalVariable("local", OBJECT));
  let scope = new Scope10(run.linker, site);
  for (const [i, name] of locals.entries()) scope = scope.withVariable(name, variables[i]);
  checkNames(syntax, text, scope);
  const body = toObject(new Binder10(text, scope, AT_NODE, current).bind(syntax.root));
  const procedure = new ValueProcedure({
    site,
    hasFocus: true,
    lower: () => ({ parameters: [current, ...variables], body }),
  });
  return {
    direct: (context, args) => procedure.direct(context, ...args),
    resumable: (context, args) => procedure.resumable(context, ...args),
  };
}

/** A call as it is made. */
class DynamicCall {
  constructor(
    private readonly run: Run,
    private readonly written: WrittenCall,
    private readonly focus: readonly [node: TreeNode, position: number, size: number, current: TreeNode],
    private readonly locals: Arguments,
  ) {}

  *evaluate(text: string): Calls<Value> {
    const code = this.codeFor(text);
    return code === undefined ? NO_NODES : ((yield [code, [...this.focus, ...this.locals]]) as Value);
  }

  /** The expression's value at each node. */
  *map(nodes: NodeSet, text: string): Calls<Value[]> {
    const code = this.codeFor(text);
    const values: Value[] = [];
    if (code === undefined) return values;
    for (const [i, node] of nodes.entries())
      values.push((yield [code, [node, i + 1, nodes.length, node, ...this.locals]]) as Value);
    return values;
  }

  /** Undefined if the text is no valid expression, which by EXSLT gives an empty result. */
  private codeFor(text: string): Compiled | undefined {
    const { run, written } = this;
    const { compiled } = written;
    if (text === "" || compiled.has(text)) return compiled.get(text);
    if (compiled.size === MOST_KEPT) compiled.clear();
    try {
      compiled.set(text, compile(run, written, text));
    } catch (error) {
      if (!(error instanceof CompileFault)) throw error;
      const [finding] = error.findings;
      const message = `${quote(text)} cannot be evaluated: ${finding.message}`;
      run.recover({ ...finding, message, label: undefined }, this.focus[3], "it gives an empty node-set");
    }
    return compiled.get(text);
  }
}

const DYNAMIC_CALL = operation(
  "dynamic-call($written as item(), $node as node(), $position as xs:integer, $size as xs:integer, $current as node(), $local as item(), ...) as item()",
  (
    run: Run,
    written: WrittenCall,
    node: TreeNode,
    position: number,
    size: number,
    current: TreeNode,
    ...locals: Sequence[]
  ) => new DynamicCall(run, written, [node, position, size, current], locals),
  { usesContext: true },
);

function dynamic(
  implementation: (call: DynamicCall, ...args: never[]) => Calls<Value>,
): Pick<FunctionDefinition, "expand"> {
  const callee = new LibraryFunction("op:evaluate($call as item(), $argument as item(), ...) as item()", {
    calls: implementation as () => Calls,
  });
  return {
    expand(args, site, { context, focus, current }): Expression {
      const locals = (context as Scope10).locals();
      const written: WrittenCall = { site, locals: [...locals.keys()], compiled: new Map() };
      const call = callWith(site, DYNAMIC_CALL, [
        opaque(site, written),
        contextItem(site, focus),
        contextPosition(site, focus),
        contextSize(site, focus),
        reference(site, current),
        ...Array.from(locals.values(), (variable) => toObject(reference(site, variable))),
      ]);
      return callWith(site, callee, [call, ...args.map(toObject)]);
    },
  };
}

function asNodes(value: Value): NodeSet {
  if (isNodeSet(value)) return value;
  const type = typeof value === "object" ? "string" : typeof value;
  const finite = typeof value === "number" ? Math.max(-Number.MAX_VALUE, Math.min(value, Number.MAX_VALUE)) : value;
  return elementsOf(nameFor(`exsl:${type}`, EXSLT_COMMON), [value === false ? "" : asString(finite)]);
}

function* closure(call: DynamicCall, start: NodeSet, text: string): Calls<NodeSet> {
  let all = NO_NODES;
  for (let added = start; added.length > 0; all = union([all, added])) {
    const values = yield* call.map(added, text);
    if (!values.every(isNodeSet)) return NO_NODES;
    added = union([NO_NODES, ...values]).filter((node) => !includesNode(all, node));
  }
  return all;
}

function overValues(combine: (values: Value[]) => Value): ReturnType<typeof dynamic> {
  return dynamic(function* (call, nodes: NodeSet, text: string) {
    return combine(yield* call.map(nodes, text));
  });
}

const evaluate = dynamic((call, text: string) => call.evaluate(text));

export const DYNAMIC_FUNCTIONS = library({
  "object evaluate(string)": evaluate,
  "node-set map(node-set, string)": overValues((values) => union([NO_NODES, ...values.map(asNodes)])),
  "node-set closure(node-set, string)": dynamic(closure),
  "number min(node-set, string)": overValues((values) => extremeOf(values.map(asNumber), Math.min)),
  "number max(node-set, string)": overValues((values) => extremeOf(values.map(asNumber), Math.max)),
  "number sum(node-set, string)": overValues((values) => values.map(asNumber).reduce((a, b) => a + b, 0)),
});

function lineNumber({ run }: CallContext<Run>, node: TreeNode | undefined): number {
  return node === undefined || node.span.source === NO_SOURCE ? -1 : run.locations.locate(node.span).line;
}

export const SAXON_FUNCTIONS = new Map([
  ...NODE_SET_FUNCTION,
  ...library({
    "object evaluate(string)": evaluate,
    "object eval(string)": evaluate,
    "string expression(string)": (text: string) => text,
    "number line-number(node?)": { call: lineNumber, contextual: true, defaultsToContext: true },
    "string systemId()": { call: ({ node }: CallContext) => node.tree.baseUri(node.index), contextual: true },
  }),
]);
