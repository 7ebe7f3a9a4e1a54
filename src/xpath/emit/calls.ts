/** Calls of code that a user wrote. In a generator, each yields the callee's frame to the call stack. */
import { dependsOn } from "../ir/analysis/dependencies.ts";
import { Dependency, type Expression } from "../ir/expression.ts";
import { TailCall } from "../runtime/call-stack.ts";
import { functionToCall } from "../runtime/dynamic-calls.ts";
import { Closure } from "../runtime/function-items.ts";
import { firstOf } from "../runtime/sequences.ts";
import type { HasSpan } from "../syntax/expression-text.ts";
import type { Emitter } from "./emitter.ts";
import { evaluateVariablesOf } from "./variables.ts";

/** A call that is ready to be made: a `Callable`, and what it takes after the context. */
export interface PreparedCall {
  readonly site: HasSpan;
  readonly callee: string;
  readonly args: readonly string[];
}

function invocation({ callee, args }: PreparedCall, form: "direct" | "resumable"): string {
  return `${callee}.${form}(${["context", ...args].join(", ")})`;
}

/** The JavaScript expression that makes a call. */
export function callCode(emitter: Emitter, call: PreparedCall): string {
  emitter.blame(call.site);
  return emitter.isResumable ? `yield ${invocation(call, "resumable")}` : invocation(call, "direct");
}

/** Ends the procedure with a call. On the heap, the callee's frame replaces the caller's. */
export function emitTailCall(emitter: Emitter, call: PreparedCall): void {
  const { code } = emitter;
  emitter.blame(call.site);
  if (emitter.isResumable) code.line(`return new ${code.helper(TailCall)}(${invocation(call, "resumable")});`);
  else code.line(`return ${invocation(call, "direct")};`);
}

export function prepareCall(emitter: Emitter, expression: Expression<"user-call" | "dynamic-call">): PreparedCall {
  const { code } = emitter;
  const { site } = expression;
  const values = expression.operands.map((operand) => emitter.value(operand));
  if (expression.kind === "user-call")
    return { site, callee: code.constant(expression.callee.body, expression.callee.name.local), args: values };
  const [target, ...args] = values;
  const callee = emitter.attempt(site, "callee", code.call(functionToCall, target, args.length));
  return { site, callee, args: [`[${args.join(", ")}]`] };
}

export function emitUserCall(emitter: Emitter, expression: Expression<"user-call">): string {
  return emitter.code.define("result", callCode(emitter, prepareCall(emitter, expression)));
}

export function emitDynamicCall(emitter: Emitter, expression: Expression<"dynamic-call">): string {
  const { code } = emitter;
  const result = code.define("result", callCode(emitter, prepareCall(emitter, expression)));
  return expression.type.allowsMany ? result : code.call(firstOf, result);
}

/** A function item captures the values of its free variables, and then the focus if it uses that. */
export function emitClosure(emitter: Emitter, expression: Expression<"function">): string {
  const { code, focus } = emitter;
  const captured = evaluateVariablesOf(emitter, expression);
  if (dependsOn(expression, Dependency.Focus)) captured.push(focus.item.js, focus.position, focus.size);
  const signature = code.constant(expression.signature, "signature");
  const name = expression.name === undefined ? "undefined" : code.constant(expression.name, "name");
  const body = code.constant(emitter.host.closureFor(expression), "body");
  return `new ${code.helper(Closure)}(${signature}, ${name}, ${body}, [${captured.join(", ")}])`;
}
