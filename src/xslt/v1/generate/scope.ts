/** The variables and functions that a stylesheet's expressions see, as generated code. */
import { Fault } from "../../../diagnostics/finding.ts";
import { expandedId, expandedName } from "../../../parser/names.ts";
import type { TreeNode } from "../../../tree/node.ts";
import { expand } from "../../../xpath/syntax/expression-text.ts";
import { type Code, Unit, Uses } from "../../../xpath/v1/code.ts";
import type { FunctionDefinition, ParameterType, StaticContext } from "../../../xpath/v1/context.ts";
import { Generator } from "../../../xpath/v1/generator.ts";
import { compilePattern, generatePattern, generateYieldingPattern, type Matcher } from "../../../xpath/v1/patterns.ts";
import type { Value } from "../../../xpath/v1/values.ts";
import { builtInFunction, builtInNames } from "../functions.ts";
import type { Pattern, Select } from "../instructions.ts";
import { raise } from "../run/construct.ts";
import { Fragment } from "../run/fragment.ts";
import type { Run } from "../run/run.ts";
import type { Stylesheet } from "../stylesheet.ts";
import { Form, type Task, type Template } from "../template.ts";

function parameterNames({ body }: Template): number[] {
  return body.flatMap((instruction) => (instruction.kind === "param" ? instruction.binding.name : []));
}

/** A function's arguments in the form that a template takes. */
function named(template: Template, args: readonly string[]): string {
  const names = parameterNames(template);
  return `[${args.map((argument, i) => `${names[i]},${argument}`)}]`;
}

/** A generated function with its local variables. */
export class Scope extends Unit implements StaticContext {
  /** By `Name.expanded`. */
  readonly locals = new Map<number, Code>();

  constructor(
    readonly stylesheet: Stylesheet,
    private readonly form = Form.Direct,
  ) {
    super();
    this.yieldsPerItem = form === Form.FullyResumable;
  }

  get isResumable(): boolean {
    return this.form !== Form.Direct;
  }

  /** `yielding` where that can stand, and otherwise, as in most closures, `plain`. */
  either(yielding: string, plain: string): string {
    if (!this.isResumable || this.closures > 0) return plain;
    this.uses |= Uses.Yield;
    return yielding;
  }

  /** Whether even predicates yield here. */
  get isFullyResumable(): boolean {
    return this.form === Form.FullyResumable && this.closures === 0;
  }

  /** The code for the result of a `Task`. */
  resultOf(task: string): string {
    return this.either(`(yield*${task})`, `r.finish(${task})`);
  }

  variable(name: number): Code | undefined {
    const global = this.stylesheet.globals.get(name);
    if (global === undefined || this.locals.has(name)) return this.locals.get(name);
    const ref = this.ref(global);
    return {
      js: this.either(`(r.known(${ref})??(yield*r.globalResumably(${ref})))`, `r.global(${ref})`),
      type: "object",
    };
  }

  function(uri: string, local: string): FunctionDefinition | undefined {
    if (uri === "") return builtInFunction(uri, local);
    const { functions, libraries } = this.stylesheet;
    const template = functions.get(expandedId(uri, local));
    return template ? this.userFunction(template) : (libraries.get(uri)?.get(local) ?? builtInFunction(uri, local));
  }

  variableNames(): string[] {
    return [...this.locals.keys(), ...this.stylesheet.globals.keys()].map((name) => expandedName(name).local);
  }

  functionNames(uri: string): string[] {
    const declared = Array.from(this.stylesheet.functions.keys(), expandedName).filter((name) => name.uri === uri);
    return [...declared.map(({ local }) => local), ...builtInNames(uri)];
  }

  /** The code for a call of a template. */
  invoke(template: string, result: string, args: string): string {
    const call = `(${template},${result},n,p,s,${args})`;
    return this.either(`(yield r.frame${call})`, `r.call${call}`);
  }

  value({ root, expressionText }: Select): Code {
    if (root instanceof Fault) return { js: this.call(raise, this.ref(root)), type: "object" };
    return new Generator(this, expressionText, this).value(root);
  }

  as(type: ParameterType, select: Select): string {
    if (select.root instanceof Fault) return this.value(select).js;
    return new Generator(this, select.expressionText, this).as(type, select.root);
  }

  pattern({ alternatives, expressionText }: Pattern): string {
    return generatePattern(new Generator(this, expressionText, this), alternatives);
  }

  /** The code for a function from a node to the task of matching it. */
  patternTask({ alternatives, expressionText }: Pattern): string {
    return `function*(n){return ${generateYieldingPattern(new Generator(this, expressionText, this), alternatives)}}`;
  }

  /** The code for a frame, if an expression is nothing but a call of one of the stylesheet's functions. */
  frameOf({ root, expressionText }: Select): string | undefined {
    if (root instanceof Fault || root.kind !== "call") return undefined;
    const template = this.stylesheet.functions.get(expand(root.name, expressionText));
    if (template === undefined || root.args.length > parameterNames(template).length) return undefined;
    const args = root.args.map((argument) => this.value({ root: argument, expressionText }).js);
    return `r.frame(${this.ref(template)},new ${this.ref(Fragment)},n,p,s,${named(template, args)})`;
  }

  private userFunction(template: Template): FunctionDefinition {
    const inline = (args: string[]): string => {
      this.uses |= Uses.Node | Uses.Position | Uses.Size;
      return this.invoke(this.ref(template), `new ${this.ref(Fragment)}`, named(template, args));
    };
    return { returns: "object", parameters: ["object"], fewest: 0, most: parameterNames(template).length, inline };
  }
}

export function generateMatcher({ alternatives, expressionText }: Pattern, stylesheet: Stylesheet): Matcher<Run> {
  const scope = new Scope(stylesheet);
  return compilePattern(new Generator(scope, expressionText, scope), alternatives);
}

/** An expression as a function of the node that is its whole context. */
export function generateSelector(select: Select, stylesheet: Stylesheet): (run: Run, node: TreeNode) => Value {
  const scope = new Scope(stylesheet);
  return scope.link(`function(r,n){const c=n,p=1,s=1;return ${scope.value(select).js}}`);
}

export type NodeTask<T> = (run: Run, node: TreeNode) => Task<T>;

/** Like `generateMatcher`, but the calls in the pattern take no stack. */
export function generateMatcherTask(pattern: Pattern, stylesheet: Stylesheet): NodeTask<boolean> {
  const scope = new Scope(stylesheet, Form.FullyResumable);
  return scope.link(`function(r,c){return ${scope.patternTask(pattern)}(c)}`);
}

export function generateSelectorTask(select: Select, stylesheet: Stylesheet): NodeTask<Value> {
  const scope = new Scope(stylesheet, Form.FullyResumable);
  return scope.link(`function*(r,n){const c=n,p=1,s=1;return ${scope.value(select).js}}`);
}
