/** The procedures of a stylesheet. A template pushes its result into an outputter, and anything else gives a value. */
import { write } from "../../xpath/emit/destinations.ts";
import type { Emitter } from "../../xpath/emit/emitter.ts";
import { Procedure } from "../../xpath/emit/procedure.ts";
import type { Expression } from "../../xpath/ir/expression.ts";
import { emitInstructionValue, outputTo } from "./instructions.ts";

export class ValueProcedure<Parameters extends readonly unknown[] = unknown[]> extends Procedure<Parameters> {
  override emitInstruction(emitter: Emitter, expression: Expression<"instruction">): string {
    return emitInstructionValue(emitter, expression);
  }
}

export class TemplateProcedure<Parameters extends readonly unknown[] = unknown[]> extends ValueProcedure<Parameters> {
  /** The outputter comes straight after the focus. */
  protected override enter(outer: Emitter): { readonly names: string[]; readonly emitter: Emitter } {
    const { names, emitter } = super.enter(outer);
    return { names: names.toSpliced(3, 0, "out"), emitter };
  }

  protected override emitBody(emitter: Emitter, body: Expression): void {
    write(emitter, body, outputTo("out"), true);
  }
}
