/** EXSLT's `func:function` and `func:result`. */
import {
  bindEagerly,
  callWith,
  contextItem,
  contextPosition,
  contextSize,
  literal,
  make,
  opaque,
  reference,
  variableFor,
} from "../../../xpath/ir/build.ts";
import { Dependency, type Expression } from "../../../xpath/ir/expression.ts";
import { operation } from "../../../xpath/ir/library-function.ts";
import type { UserFunction } from "../../../xpath/ir/static-context.ts";
import type { FunctionDefinition } from "../../../xpath/v1/context.ts";
import { OBJECT, toObject } from "../../../xpath/v1/conversions.ts";
import { instruction, parameterList, writeTo } from "../../ir/instructions.ts";
import { EMPTY_STATE } from "../../runtime/state.ts";
import type { Body, InstructionOf, Template } from "../instructions.ts";
import { checkNoResult, FunctionResult, functionValue, setResult } from "../run/function-result.ts";
import { lowerBody, lowerChoice, lowerContent, lowerDeclaration, lowerInstruction } from "./body.ts";
import { Scope10 } from "./scope.ts";

const HAS_EFFECTS = { dependencies: Dependency.Effects };
const NEW_RESULT = operation("function-result() as item()", () => new FunctionResult(), HAS_EFFECTS);
const FUNCTION_VALUE = operation("function-value($result as item()) as item()", functionValue, HAS_EFFECTS);
const NO_RESULT = operation(
  "check-no-result($result as item(), $span as item()) as item()",
  checkNoResult,
  HAS_EFFECTS,
);

/** A `func:result` that is not the last thing that its function does. */
export function lowerResult(item: InstructionOf<"result">, scope: Scope10): Expression {
  const value = toObject(lowerContent(item.content, scope));
  const operands = [scope.result as Expression, value, opaque(item, item.span)];
  return instruction(item, "result", { form: "write", write: setResult }, operands, HAS_EFFECTS);
}

/** Evaluates `effect`, and then gives `value`. */
function after(effect: Expression, value: Expression): Expression {
  return bindEagerly(variableFor("done", effect), effect, value);
}

/** The function's value, if `body` is all that is left of it. A last `func:result` is the value, so a call there is a tail call. */
function remainingValue(body: Body, scope: Scope10, supplied?: Expression): Expression {
  const { site } = scope;
  const result = scope.result as Expression;
  if (body.length === 0) return callWith(site, FUNCTION_VALUE, [result]);
  const [first, ...rest] = body;
  if (first.kind === "variable" || first.kind === "param") {
    const { variable, value } = lowerDeclaration(first, scope, supplied);
    return bindEagerly(
      variable,
      value,
      remainingValue(rest, scope.withVariable(first.binding.name, variable), supplied),
    );
  }
  if (rest.length === 0 && first.kind === "choose")
    return lowerChoice(first, scope, (branch) => remainingValue(branch.body, scope));
  if (rest.length === 0 && first.kind === "result") {
    const check = callWith(first, NO_RESULT, [result, opaque(site, first.span)]);
    return after(check, toObject(lowerContent(first.content, scope)));
  }
  return after(writeTo(result, lowerInstruction(first, scope), OBJECT), remainingValue(rest, scope, supplied));
}

/** Each step before the result nests the intermediate form one level deeper. */
const MOST_STEPS = 100;

export function lowerFunction({ body }: Template, outer: Scope10, supplied: Expression): Expression {
  const { linker, site, state } = outer;
  const made = callWith(site, NEW_RESULT, []);
  const variable = variableFor("result", made);
  const result = reference(site, variable);
  const scope = new Scope10(linker, site, state, result);
  if (body.length <= MOST_STEPS) return bindEagerly(variable, made, remainingValue(body, scope, supplied));
  const written = writeTo(result, lowerBody(body, scope, supplied), OBJECT);
  return bindEagerly(variable, made, callWith(site, FUNCTION_VALUE, [written]));
}

/** A function is given its caller's focus and state, and takes its arguments as a template takes its parameters. */
export function definitionOf({ body }: Template, callee: UserFunction): FunctionDefinition {
  const names = body.flatMap((item) => (item.kind === "param" ? item.binding.name : []));
  return {
    returns: "object",
    parameters: ["object"],
    fewest: 0,
    most: names.length,
    expand(args, site, { focus, context }) {
      const entries = args.flatMap((argument, i) => [literal(site, names[i]), argument]);
      const state = context instanceof Scope10 ? context.state : opaque(site, EMPTY_STATE);
      const given = [contextItem(site, focus), contextPosition(site, focus), contextSize(site, focus)];
      return make(site, { kind: "user-call", callee, operands: [...given, state, parameterList(site, entries)] });
    },
  };
}
