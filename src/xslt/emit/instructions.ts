/** The code for XSLT's own kinds of expression. */
import { callCode, emitTailCall } from "../../xpath/emit/calls.ts";
import { type Destination, write } from "../../xpath/emit/destinations.ts";
import type { Emitter } from "../../xpath/emit/emitter.ts";
import { NO_FOCUS } from "../../xpath/emit/item-code.ts";
import { forEachAsFocus } from "../../xpath/emit/loops.ts";
import { bindName, bindValue, evaluateVariablesOf } from "../../xpath/emit/variables.ts";
import type { Expression } from "../../xpath/ir/expression.ts";
import { firstOf } from "../../xpath/runtime/sequences.ts";
import { isAtomicType, isExactlyOne } from "../../xpath/types/sequence-types.ts";
import { type Form, formOf } from "../ir/instructions.ts";
import { SequenceOutputter } from "../runtime/sequence-outputter.ts";

type Instruction = Expression<"instruction">;
type FormOf<Name extends Form["form"]> = Extract<Form, { form: Name }>;

/** These forms give a value. The others write to an outputter. */
const VALUE_FORMS: readonly Form["form"][] = ["collect-atomized", "try", "steer", "write-to"];

/** The destination that is the `Outputter` in the variable `out`. */
export function outputTo(out: string): Destination {
  return {
    accumulates: true,
    add(emitter, expression, isLast) {
      const form = formOf(expression);
      if (form !== undefined && !VALUE_FORMS.includes(form.form)) {
        emitWriting(emitter, expression as Instruction, form, out, isLast);
        return;
      }
      const value =
        form?.form === "try" ? emitTry(emitter, expression as Instruction, form, out) : emitter.value(expression);
      if (expression.type.item.kind === "none") return;
      emitter.blame(expression.site);
      emitter.code.line(`${out}.append(${value});`);
    },
  };
}

/** The operands that are strings are given as JavaScript's own. */
function argumentsOf(emitter: Emitter, operands: readonly Expression[]): string[] {
  return operands.map((operand) =>
    isExactlyOne(operand.type) && isAtomicType(operand.type.item, "string")
      ? emitter.text(operand)
      : emitter.value(operand),
  );
}

function emitContainer(emitter: Emitter, { operands }: Instruction, out: string, kind: "Element" | "Document"): void {
  const { code } = emitter;
  code.line(`${out}.start${kind}(${argumentsOf(emitter, operands.slice(0, -1)).join(", ")});`);
  write(emitter, operands[operands.length - 1], outputTo(out));
  code.line(`${out}.end${kind}();`);
}

/** What a function of the runtime is given before an instruction's operands. */
function leadingArguments(out: string, { usesContext }: { readonly usesContext?: boolean }): string[] {
  return usesContext ? [out, "context"] : [out];
}

function emitCopy(emitter: Emitter, { operands, site }: Instruction, form: FormOf<"copy">, out: string): void {
  const { code } = emitter;
  const item = code.hold("item", emitter.value(operands[0]));
  const settings = argumentsOf(emitter, operands.slice(1, -1));
  emitter.blame(site);
  code.block(`if (${code.call(form.start, ...leadingArguments(out, form), item, ...settings)})`, () => {
    write(emitter, operands[operands.length - 1], outputTo(out));
    code.line(`${code.call(form.end, out, item)};`);
  });
}

function emitNested(emitter: Emitter, { operands, site }: Instruction, form: FormOf<"nested">, out: string): void {
  const { code } = emitter;
  const args = [...leadingArguments(out, form), ...argumentsOf(emitter, operands.slice(0, -1))];
  const opened = code.define("opened", code.call(form.open, ...args));
  write(emitter, operands[operands.length - 1], outputTo(code.define("out", `${opened}.out`)));
  emitter.blame(site);
  code.line(`${opened}.close();`);
}

function emitBlock(
  emitter: Emitter,
  { operands }: Instruction,
  { declared }: FormOf<"block">,
  out: string,
  isLast: boolean,
): void {
  const destination = outputTo(out);
  for (let i = 0; i < operands.length; i++) {
    const variable = declared[i];
    if (variable === undefined) write(emitter, operands[i], destination, isLast && i === operands.length - 1);
    else bindValue(emitter, variable, operands[i]);
  }
}

function emitInvocation(
  emitter: Emitter,
  { operands, site }: Instruction,
  form: FormOf<"invoke">,
  out: string,
  isLast: boolean,
): void {
  const { code, focus } = emitter;
  const given = operands.map((operand) => emitter.value(operand));
  const args = [...(form.passesFocus ? [focus.item.js, focus.position, focus.size] : []), out, ...given];
  const call = { site, callee: code.constant(form.callee, "templates"), args };
  if (isLast) emitTailCall(emitter, call);
  else code.line(`${callCode(emitter, call)};`);
}

/** On the heap the content is written in place, so that it does not count as a call. */
function emitDeferred(
  emitter: Emitter,
  { operands }: Instruction,
  form: FormOf<"deferred">,
  out: string,
  isLast: boolean,
): void {
  const { code, focus } = emitter;
  if (emitter.isResumable) {
    write(emitter, form.content(), outputTo(out), isLast);
    return;
  }
  const args = [focus.item.js, focus.position, focus.size, out, ...operands.map((operand) => emitter.value(operand))];
  code.line(`${code.constant(form.procedure, "branch")}.direct(context, ${args.join(", ")});`);
}

function emitIterate(
  emitter: Emitter,
  { operands }: Instruction,
  { loop, parameters }: FormOf<"iterate">,
  out: string,
): void {
  const { code } = emitter;
  const [input, body, completion, ...initialValues] = operands;
  const nextNames = Array.from(loop.next.values(), (variable, i) => {
    const name = code.declare(`next ${variable.name}`, emitter.value(initialValues[i]));
    bindName(emitter, variable, name);
    return name;
  });
  const bindParameters = (): void => {
    for (const [i, parameter] of parameters.entries())
      bindName(emitter, parameter, code.define(parameter.name, nextNames[i]));
  };
  const hasStopped = code.declare("hasStopped", "false");
  bindName(emitter, loop.hasStopped, hasStopped);
  code.escapable("iterate", (exit) => {
    forEachAsFocus(emitter, input, body.dependencies, (inner) => {
      bindParameters();
      write(inner, body, outputTo(out));
      code.line(`if (${hasStopped}) ${exit}`);
    });
    bindParameters();
    write(emitter.withFocus(NO_FOCUS), completion, outputTo(out));
  });
}

function emitWriting(emitter: Emitter, expression: Instruction, form: Form, out: string, isLast: boolean): void {
  const { code } = emitter;
  const { operands, site } = expression;
  switch (form.form) {
    case "text":
      code.line(`${out}.${form.isRaw ? "raw" : "text"}(${emitter.text(operands[0])});`);
      break;
    case "attribute":
      code.line(`${out}.attribute(${argumentsOf(emitter, operands).join(", ")});`);
      break;
    case "write": {
      const js = code.call(form.write, ...leadingArguments(out, form), ...argumentsOf(emitter, operands));
      emitter.blame(site);
      code.line(`${js};`);
      break;
    }
    case "element":
    case "document":
      emitContainer(emitter, expression, out, form.form === "element" ? "Element" : "Document");
      break;
    case "copy":
      emitCopy(emitter, expression, form, out);
      break;
    case "invoke":
      emitInvocation(emitter, expression, form, out, isLast);
      break;
    case "deferred":
      emitDeferred(emitter, expression, form, out, isLast);
      break;
    case "iterate":
      emitIterate(emitter, expression, form, out);
      break;
    case "without-focus":
      write(emitter.withFocus(NO_FOCUS), operands[0], outputTo(out), isLast);
      break;
    case "nested":
      emitNested(emitter, expression, form, out);
      break;
    case "block":
      emitBlock(emitter, expression, form, out, isLast);
      break;
    case "trace-item":
      code.block("try", () => write(emitter, operands[0], outputTo(out)));
      code.block("catch (error)", () => code.line(`throw context.trace(error, undefined, ${emitter.focus.item.js});`));
      break;
  }
}

/**
 * The body's value is held back until it is whole, so that nothing of it is written if it fails. `out` is where
 * the value will go, if that is known.
 */
function emitTry(
  emitter: Emitter,
  { operands: [body, handler], type }: Instruction,
  { caught, catchesAll }: FormOf<"try">,
  out?: string,
): string {
  const { code } = emitter;
  if (!catchesAll) evaluateVariablesOf(emitter, body);
  const result = code.declare("result");
  code.block("try", () => {
    code.line(`${result} = ${emitter.value(body)};`);
    if (out !== undefined) code.line(`${out}.checkOrder(${result});`);
  });
  const thrown = code.name("thrown");
  code.block(`catch (${thrown})`, () => {
    bindName(emitter, caught, code.define("caught", `context.caught(${thrown})`));
    code.line(`${result} = ${emitter.value(handler)};`);
  });
  return type.allowsMany ? result : code.call(firstOf, result);
}

function emitSteering(emitter: Emitter, { operands }: Instruction, { targets }: FormOf<"steer">): string {
  const values = operands.map((operand) => emitter.code.hold("value", emitter.value(operand)));
  for (const [i, target] of targets.entries()) emitter.code.line(`${emitter.binding(target).value()} = ${values[i]};`);
  return values[values.length - 1];
}

export function emitInstructionValue(emitter: Emitter, expression: Instruction): string {
  const { code } = emitter;
  const form = formOf(expression) as Form;
  if (form.form === "try") return emitTry(emitter, expression, form);
  if (form.form === "steer") return emitSteering(emitter, expression, form);
  if (form.form === "write-to") {
    const outputter = code.hold("out", emitter.value(expression.operands[0]));
    write(emitter, expression.operands[1], outputTo(outputter));
    return outputter;
  }
  const isAtomized = form.form === "collect-atomized";
  const out = code.define("out", `new ${code.helper(SequenceOutputter)}(context, ${isAtomized})`);
  write(emitter, isAtomized ? expression.operands[0] : expression, outputTo(out));
  return expression.type.allowsMany ? `${out}.items` : `${out}.items[0]`;
}
