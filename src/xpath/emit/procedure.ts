/**
 * A procedure is what becomes one JavaScript function: a whole expression, a function or a template. It goes through
 * the compiler's stages when it is first called, and has a second form as a generator only if a call goes to the heap.
 */
import { dependsOn } from "../ir/analysis/dependencies.ts";
import { Dependency, type Expression, type LocalVariable } from "../ir/expression.ts";
import { optimize } from "../ir/optimize.ts";
import { printExpression } from "../ir/print.ts";
import type { Frame } from "../runtime/call-stack.ts";
import type { DynamicContext } from "../runtime/dynamic-context.ts";
import type { Callee } from "../runtime/error-trace.ts";
import type { Callable } from "../runtime/function-items.ts";
import type { Sequence } from "../runtime/sequences.ts";
import type { HasSpan } from "../syntax/expression-text.ts";
import { emitTailCall, prepareCall } from "./calls.ts";
import { CodeBuilder } from "./code-builder.ts";
import { type Destination, write } from "./destinations.ts";
import { Emitter, type ProcedureHost } from "./emitter.ts";
import { type FocusCode, heldItem, NO_FOCUS } from "./item-code.ts";
import { bindName } from "./variables.ts";

export interface Lowered {
  readonly parameters: readonly LocalVariable[];
  readonly body: Expression;
}

export interface ProcedureSource {
  /** What an error's trace calls it. One with no label is left out. */
  readonly label?: string | undefined;
  readonly site: HasSpan;
  /** Whether it takes a context item, position and size before its parameters. */
  readonly hasFocus: boolean;
  /** Whether it is evaluated only once in a run, so that remembering parts of it gains nothing. */
  readonly runsOnce?: boolean;
  /** Whether it is a part of another procedure, which has counted the call already. */
  readonly isPart?: boolean;
  /** The rewrites are applied unless this is false. */
  readonly isOptimized?: boolean | undefined;
  /** Makes its intermediate form. That is not kept after linking, so this may be called again. */
  lower(): Lowered;
}

const GIVEN_FOCUS: FocusCode = { item: heldItem("item"), position: "position", size: "size" };

/** The expressions whose value is the value of the whole. */
function tailsOf(expression: Expression): Expression[] {
  if (expression.kind === "let") return tailsOf(expression.operands[1]);
  if (expression.kind !== "choose") return [expression];
  return expression.operands.flatMap((operand, i, { length }) =>
    i % 2 === 1 || i === length - 1 ? tailsOf(operand) : [],
  );
}

export class Procedure<Parameters extends readonly unknown[] = unknown[]>
  implements Callable<Parameters>, Callee, ProcedureHost
{
  readonly label: string | undefined;
  readonly site: HasSpan;
  /** Each of these two replaces itself with generated code. */
  direct: (context: DynamicContext, ...parameters: Parameters) => Sequence;
  resumable: (context: DynamicContext, ...parameters: Parameters) => Frame;
  private lowered: Lowered | undefined = undefined;
  private closures: Map<Expression, Procedure> | undefined = undefined;

  constructor(protected readonly source: ProcedureSource) {
    this.label = source.label;
    this.site = source.site;
    this.direct = (context, ...parameters) => {
      this.direct = this.link(false);
      return this.direct(context, ...parameters);
    };
    this.resumable = (context, ...parameters) => {
      this.resumable = this.link(true);
      return this.resumable(context, ...parameters);
    };
  }

  get intermediateForm(): Lowered {
    if (this.lowered === undefined) {
      const { isOptimized = true, runsOnce = false } = this.source;
      const { parameters, body } = this.source.lower();
      this.lowered = { parameters, body: isOptimized ? optimize(body, !runsOnce) : body };
    }
    return this.lowered;
  }

  explain(): string {
    return printExpression(this.intermediateForm.body);
  }

  /** The generated code, followed by that of the function items in it. */
  explainCode(): string {
    const code = new CodeBuilder();
    const header = this.generate(code, false);
    const own = code.explain(header);
    return [own, ...Array.from(this.closures?.values() ?? [], (closure) => closure.explainCode())].join("\n");
  }

  emitInstruction(_emitter: Emitter, { instruction }: Expression<"instruction">): string {
    throw new TypeError(`XPath has no instruction ${instruction.label}`);
  }

  closureFor(expression: Expression<"function">): Procedure {
    this.closures ??= new Map();
    const closure = this.closures.get(expression) ?? new ClosureProcedure(expression, this);
    this.closures.set(expression, closure);
    return closure;
  }

  /** Binds the parameters. It gives their names, and the emitter for the body. */
  protected enter(emitter: Emitter): { readonly names: string[]; readonly emitter: Emitter } {
    const names = this.intermediateForm.parameters.map((parameter) => {
      const name = emitter.code.name(parameter.name);
      bindName(emitter, parameter, name);
      return name;
    });
    if (!this.source.hasFocus) return { names, emitter };
    return { names: ["item", "position", "size", ...names], emitter: emitter.withFocus(GIVEN_FOCUS) };
  }

  /** A call of the procedure itself in tail position becomes a loop. */
  protected emitBody(emitter: Emitter, body: Expression, parameterNames: readonly string[]): void {
    const { code } = emitter;
    const isSelfCall = (tail: Expression): boolean =>
      tail.kind === "user-call" && (tail.callee.body as object) === this;
    const destination: Destination = {
      accumulates: false,
      add: (inner, tail) => {
        if (isSelfCall(tail)) {
          const values = tail.operands.map((operand) => code.define("next", inner.value(operand)));
          for (const [i, value] of values.entries()) code.line(`${parameterNames[i]} = ${value};`);
          code.line("continue loop;");
        } else if (tail.kind === "user-call" || (tail.kind === "dynamic-call" && tail.type.allowsMany)) {
          emitTailCall(inner, prepareCall(inner, tail));
        } else {
          code.line(`return ${inner.value(tail)};`);
        }
      },
    };
    if (!tailsOf(body).some(isSelfCall)) {
      write(emitter, body, destination, true);
      return;
    }
    code.block("loop: for (let calls = 0; calls <= context.mostTailCalls; calls++)", () =>
      write(emitter, body, destination, true),
    );
    code.line("context.refuseEndlessLoop();");
  }

  private link<F>(isResumable: boolean): F {
    const code = new CodeBuilder();
    const header = this.generate(code, isResumable);
    // Few procedures need their second form, and a kept intermediate form costs time in every collection.
    this.lowered = undefined;
    return code.link(header);
  }

  /** Writes the function's body, and returns its header. */
  private generate(code: CodeBuilder, isResumable: boolean): string {
    const { body } = this.intermediateForm;
    const { names, emitter } = this.enter(new Emitter(code, this, isResumable, NO_FOCUS));
    const parameters = ["context", ...names].join(", ");
    const countsDepth = !isResumable && !this.source.isPart && dependsOn(body, Dependency.CallsUserCode);
    if (countsDepth) {
      const onHeap = `context.runOnHeap(${code.constant(this, "self")}.resumable(${parameters}))`;
      code.line(`if (context.depth >= context.nativeDepth) return ${onHeap};`);
      code.line("context.depth++;");
    }
    const emitBody = (): void => this.emitBody(emitter, body, names);
    if (this.label === undefined && !countsDepth) emitBody();
    else code.block("try", emitBody);
    if (this.label !== undefined) {
      const args = [code.constant(this, "self"), ...(this.source.hasFocus ? ["item"] : [])].join(", ");
      code.block("catch (error)", () => code.line(`throw context.trace(error, ${args});`));
    }
    if (countsDepth) code.block("finally", () => code.line("context.depth--;"));
    return `function${isResumable ? "*" : ""} ${code.name(this.label ?? "evaluate")}(${parameters})`;
  }
}

/** The body of a function item. It takes the values that the item has captured, and then its arguments. */
class ClosureProcedure extends Procedure {
  constructor(
    private readonly expression: Expression<"function">,
    private readonly owner: ProcedureHost,
  ) {
    const { site, parameters, operands } = expression;
    // The body was optimized with the expression that it stands in.
    super({ site, hasFocus: false, isOptimized: false, lower: () => ({ parameters, body: operands[0] }) });
  }

  override emitInstruction(emitter: Emitter, expression: Expression<"instruction">): string {
    return this.owner.emitInstruction(emitter, expression);
  }

  protected override enter(emitter: Emitter): { readonly names: string[]; readonly emitter: Emitter } {
    const { code } = emitter;
    const { variables, parameters } = this.expression;
    for (const [i, variable] of variables.entries())
      bindName(emitter, variable, code.define(variable.name, `captured[${i}]`));
    for (const [i, parameter] of parameters.entries())
      bindName(emitter, parameter, code.define(parameter.name, `args[${i}]`));
    const names = ["captured", "args"];
    if (!dependsOn(this.expression, Dependency.Focus)) return { names, emitter };
    const [item, position, size] = ["item", "position", "size"].map((part, i) =>
      code.define(part, `captured[${variables.length + i}]`),
    );
    return { names, emitter: emitter.withFocus({ item: heldItem(item), position, size }) };
  }
}
