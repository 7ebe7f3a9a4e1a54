/** Expressions that are made at run time. They see the variables in scope where the function is called. */
import { CompileFault } from "../../diagnostics/finding.ts";
import { quote } from "../../diagnostics/wording.ts";
import { nameFor } from "../../parser/names.ts";
import { NO_SOURCE } from "../../resources/source.ts";
import type { TreeNode } from "../../tree/node.ts";
import type { ExpressionText, Site } from "../../xpath/syntax/expression-text.ts";
import { Parser } from "../../xpath/syntax/parser.ts";
import { type Unit, Uses } from "../../xpath/v1/code.ts";
import { type CallContext, checkNames, library } from "../../xpath/v1/context.ts";
import { includesNode, NO_NODES, type NodeSet, union } from "../../xpath/v1/node-sets.ts";
import { asNumber, asString, isNodeSet, type Value } from "../../xpath/v1/values.ts";
import { Scope } from "../v1/generate/scope.ts";
import { EXSLT_COMMON } from "../v1/instructions.ts";
import type { Run } from "../v1/run/run.ts";
import { Form, type Frame, type Task } from "../v1/template.ts";
import { elementsOf, NODE_SET_FUNCTION } from "./common.ts";
import { extremeOf } from "./math.ts";

type Compiled = (run: Run, node: TreeNode, position: number, size: number, current: TreeNode, values: Value[]) => Frame;

/** Beyond this many expressions at one call, the compiled ones are forgotten. */
const MOST_KEPT = 1000;

/** A call as it is written. */
interface Place {
  readonly site: Site;
  /** The names of the local variables there. */
  readonly locals: readonly number[];
  readonly compiled: Map<string, Compiled>;
}

/** A call as it is made. */
class DynamicCall {
  constructor(
    private readonly run: Run,
    private readonly place: Place,
    private readonly values: Value[],
    private readonly focus: [node: TreeNode, position: number, size: number, current: TreeNode],
  ) {}

  *evaluate(text: string): Task<Value> {
    const code = this.compile(text);
    return code === undefined ? NO_NODES : ((yield code(this.run, ...this.focus, this.values)) as Value);
  }

  /** The expression's value at each node. */
  *map(nodes: NodeSet, text: string): Task<Value[]> {
    const code = this.compile(text);
    const values: Value[] = [];
    if (code === undefined) return values;
    for (const [i, node] of nodes.entries())
      values.push((yield code(this.run, node, i + 1, nodes.length, node, this.values)) as Value);
    return values;
  }

  /** Undefined if the text is no valid expression, which by EXSLT gives an empty result. */
  private compile(text: string): Compiled | undefined {
    const { run, place } = this;
    const { site, locals, compiled } = place;
    const form = run.isStackShort ? Form.FullyResumable : Form.Resumable;
    const key = form + text;
    if (text === "" || compiled.has(key)) return compiled.get(key);
    const scope = new Scope(run.stylesheet, form);
    for (const [i, name] of locals.entries()) scope.locals.set(name, { js: `v[${i}]`, type: "object" });
    const expressionText: ExpressionText = { ...site.expressionText, text, form: "computed" };
    try {
      const syntax = new Parser(expressionText, run.limits).parse();
      checkNames(syntax, expressionText, scope, () => false);
      if (compiled.size === MOST_KEPT) compiled.clear();
      const { js } = scope.value({ root: syntax.root, expressionText });
      compiled.set(key, scope.link(`function*(r,n,p,s,c,v){return ${js}}`));
    } catch (error) {
      if (!(error instanceof CompileFault)) throw error;
      const [finding] = error.findings;
      const message = `${quote(text)} cannot be evaluated: ${finding.message}`;
      run.recover({ ...finding, message, label: undefined }, this.focus[3], "it gives an empty node-set");
    }
    return compiled.get(key);
  }
}

function dynamic(implementation: (call: DynamicCall, ...args: never[]) => Task<Value>) {
  const inline = (args: string[], unit: Unit, site: Site): string => {
    const scope = unit as Scope;
    const place: Place = { site, locals: [...scope.locals.keys()], compiled: new Map() };
    const values = Array.from(scope.locals.values(), ({ js }) => js);
    scope.uses |= Uses.Node | Uses.Position | Uses.Size | Uses.Variables;
    const call = `new ${scope.ref(DynamicCall)}(r,${scope.ref(place)},[${values}],[n,p,s,c])`;
    return scope.resultOf(scope.call(implementation, call, ...args));
  };
  return { inline };
}

function asNodes(value: Value): NodeSet {
  if (isNodeSet(value)) return value;
  const type = typeof value === "object" ? "string" : typeof value;
  const finite = typeof value === "number" ? Math.max(-Number.MAX_VALUE, Math.min(value, Number.MAX_VALUE)) : value;
  return elementsOf(nameFor(`exsl:${type}`, EXSLT_COMMON), [value === false ? "" : asString(finite)]);
}

function* closure(call: DynamicCall, start: NodeSet, text: string): Task<NodeSet> {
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
