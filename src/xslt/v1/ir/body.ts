/** Turns the content of an XSLT 1.0 template into the intermediate form. */
import type { Fault } from "../../../diagnostics/finding.ts";
import { expandedName } from "../../../parser/names.ts";
import type { Lowered } from "../../../xpath/emit/procedure.ts";
import { callWith, choose, literal, opaque, reference, sequence, variableFor } from "../../../xpath/ir/build.ts";
import { Dependency, type Expression, type LocalVariable } from "../../../xpath/ir/expression.ts";
import { operation } from "../../../xpath/ir/library-function.ts";
import { OBJECT, toCondition, toObject } from "../../../xpath/v1/conversions.ts";
import { TemplateProcedure } from "../../emit/procedures.ts";
import { block, CALLS_TEMPLATE, instruction, PASSES_FOCUS, parameterOr, writeTo } from "../../ir/instructions.ts";
import type { Binding, Body, Branch, Content, Instruction, InstructionOf, ValueTemplate } from "../instructions.ts";
import { Fragment } from "../run/fragment.ts";
import type { Result } from "../run/result.ts";
import { lowerCall, lowerForEach } from "./calls.ts";
import { lowerResult } from "./functions.ts";
import { lowerNode } from "./nodes.ts";
import { lowerNumber } from "./numbering.ts";
import type { Scope10 } from "./scope.ts";

const MAKES_NODES = { cannotFail: true, dependencies: Dependency.CreatesNodes };
const NEW_FRAGMENT = operation("fragment() as item()", () => new Fragment(), MAKES_NODES);
const TEXT_FRAGMENT = operation("text-fragment($text as xs:string) as item()", Fragment.of, MAKES_NODES);

const EMPTY_BRANCH: Branch = { test: undefined, body: [], size: 0 };

function raise(_out: Result, fault: Fault): never {
  throw fault;
}

/** A body as the text that it writes, if it is plain that it writes nothing else. */
export function asValueTemplate(body: Body): ValueTemplate | undefined {
  const isText = (item: Instruction): item is InstructionOf<"text"> => item.kind === "text" && !item.isRaw;
  return body.every(isText) ? body.map(({ value }) => value) : undefined;
}

/** The result tree fragment that a body makes. */
export function lowerFragment(body: Body, scope: Scope10): Expression {
  const { site } = scope;
  const text = asValueTemplate(body);
  if (text !== undefined) return callWith(site, TEXT_FRAGMENT, [scope.valueTemplate(text)]);
  return writeTo(callWith(site, NEW_FRAGMENT, []), lowerBody(body, scope), OBJECT);
}

/** The value of a variable, a parameter or a function's result. */
export function lowerContent({ select, body }: Content, scope: Scope10): Expression {
  if (select !== undefined) return scope.select(select);
  return body.length === 0 ? literal(scope.site, "") : lowerFragment(body, scope);
}

/** The variable that a declaration makes, and its value. `supplied` are the template's parameters. */
export function lowerDeclaration(
  { kind, binding }: { readonly kind: "variable" | "param"; readonly binding: Binding },
  scope: Scope10,
  supplied: Expression | undefined,
): { readonly variable: LocalVariable; readonly value: Expression } {
  const own = lowerContent(binding, scope);
  const value = kind === "param" && supplied !== undefined ? parameterOr(supplied, binding.name, toObject(own)) : own;
  return { variable: variableFor(expandedName(binding.name).local, value), value };
}

/** The tests of an `xsl:choose` or an `xsl:if`, with what `lowerBranch` makes of each branch. */
export function lowerChoice(
  { branches }: InstructionOf<"choose">,
  scope: Scope10,
  lowerBranch: (branch: Branch) => Expression,
): Expression {
  const operands: Expression[] = [];
  for (const branch of branches) {
    if (branch.test !== undefined) operands.push(scope.select(branch.test, toCondition));
    operands.push(lowerBranch(branch));
  }
  if (operands.length % 2 === 0) operands.push(lowerBranch(EMPTY_BRANCH));
  return choose(scope.site, ...operands);
}

/** A smaller branch costs less to compile than to put off. */
const SMALLEST_DEFERRED = 50;
/** Each deferred branch around a call takes more of JavaScript's stack, and each variable is an argument. */
const MOST_NESTED = 4;
const MOST_VARIABLES = 64;

/** Most branches of a large stylesheet are never taken, and compiling them would be most of a short run. */
function lowerWhenTaken({ body, size }: Branch, scope: Scope10): Expression {
  const { site, state, deferredBranches, result } = scope;
  if (size < SMALLEST_DEFERRED || deferredBranches === MOST_NESTED || result !== undefined)
    return lowerBody(body, scope);
  const parameters = [...state.variables, ...scope.locals().values()];
  if (parameters.length > MOST_VARIABLES) return lowerBody(body, scope);
  const lower = (): Lowered => ({ parameters, body: lowerBody(body, scope.inDeferredBranch()) });
  const procedure = new TemplateProcedure({ site, hasFocus: true, isPart: true, lower });
  const form = { form: "deferred", procedure, content: () => procedure.intermediateForm.body } as const;
  const operands = parameters.map((variable) => reference(site, variable));
  return instruction(site, "deferred", form, operands, { dependencies: CALLS_TEMPLATE | PASSES_FOCUS });
}

export function lowerInstruction(item: Exclude<Instruction, { binding: Binding }>, scope: Scope10): Expression {
  const { site } = scope;
  switch (item.kind) {
    case "choose":
      return lowerChoice(item, scope, (branch) => lowerWhenTaken(branch, scope));
    case "block":
      return lowerBody(item.body, scope);
    case "for-each":
      return lowerForEach(item, scope);
    case "apply-templates":
    case "apply-imports":
    case "call-template":
    case "attribute-sets":
      return lowerCall(item, scope);
    case "number":
      return lowerNumber(item, scope);
    case "result":
      return lowerResult(item, scope);
    case "fail":
      return instruction(site, "fail", { form: "write", write: raise }, [opaque(site, item.fault)]);
    default:
      return lowerNode(item, scope);
  }
}

/** In XSLT 1.0 a variable is evaluated where it is declared, so that its messages come in order. */
export function lowerBody(body: Body, outer: Scope10, supplied?: Expression): Expression {
  let scope = outer;
  const operands: Expression[] = [];
  const declared: (LocalVariable | undefined)[] = [];
  for (let i = 0; i < body.length; i++) {
    const item = body[i];
    if (item.kind === "variable" || item.kind === "param") {
      const { variable, value } = lowerDeclaration(item, scope, supplied);
      scope = scope.withVariable(item.binding.name, variable);
      operands.push(value);
      declared.push(variable);
    } else {
      operands.push(lowerInstruction(item, scope));
      declared.push(undefined);
    }
  }
  return scope === outer ? sequence(outer.site, operands) : block(outer.site, operands, declared);
}
