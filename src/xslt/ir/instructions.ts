/** The kinds of expression that XSLT adds to the intermediate form. All other instructions become XPath's own kinds. */
import { MAYBE, ONCE } from "../../xpath/ir/analysis/roles.ts";
import { literal, make, reference } from "../../xpath/ir/build.ts";
import {
  Dependency,
  type Expression,
  type Instruction,
  LocalVariable,
  type OperandRole,
} from "../../xpath/ir/expression.ts";
import { type Implementation, LibraryFunction } from "../../xpath/ir/library-function.ts";
import type { Callable } from "../../xpath/runtime/function-items.ts";
import type { Item } from "../../xpath/runtime/sequences.ts";
import type { HasSpan } from "../../xpath/syntax/expression-text.ts";
import { ANY_ITEM, ANYTHING, one, type SequenceType } from "../../xpath/types/sequence-types.ts";
import { eitherType } from "../../xpath/types/subtypes.ts";
import type { Outputter } from "../runtime/outputter.ts";

/** The variables through which the body of an `xsl:iterate` steers its loop. */
export interface Loop {
  /** For each parameter, by `Name.expanded`, its value for the next item. */
  readonly next: ReadonlyMap<number, LocalVariable>;
  readonly hasStopped: LocalVariable;
}

export type Form =
  /** Makes a text node of its operand. */
  | { readonly form: "text"; readonly isRaw: boolean }
  /** Calls a function with the outputter and its operands. */
  | { readonly form: "write"; readonly write: (out: Outputter, ...args: never[]) => void }
  /** Its last operand is the content, and the others are the arguments of `startElement` or `startDocument`. */
  | { readonly form: "element" | "document" }
  /** Its last operand is the content, and the others are the arguments of `startCopy`. */
  | { readonly form: "copy" }
  /** Calls a template, or what applies templates, with the outputter and its operands. */
  | { readonly form: "invoke"; readonly callee: Callable<never[]>; readonly passesFocus: boolean }
  /** An open result, and its content. */
  | { readonly form: "result-document" }
  /** Its operand has no focus. */
  | { readonly form: "without-focus" }
  /** The items of its operand, of which text and attributes may already be atomized. */
  | { readonly form: "collect-atomized" }
  /** The body, and the handler, which sees the error in `caught`. */
  | { readonly form: "try"; readonly caught: LocalVariable; readonly catchesAll: boolean }
  /** The input, the body, what is done on completion, and then the initial value of each parameter. */
  | { readonly form: "iterate"; readonly loop: Loop; readonly parameters: readonly LocalVariable[] }
  /** Sets the variables of a loop to all but its last operand, which is its value. */
  | { readonly form: "steer"; readonly targets: readonly LocalVariable[] };

export type XsltInstruction = Instruction & Form;

interface Traits {
  readonly type?: SequenceType | ((operands: readonly Expression[]) => SequenceType);
  readonly dependencies?: number;
  readonly roles?: readonly OperandRole[];
  readonly variables?: readonly LocalVariable[];
}

export function instruction(
  site: HasSpan,
  label: string,
  form: Form,
  operands: readonly Expression[],
  traits: Traits = {},
): Expression {
  const { type = ANYTHING, dependencies = Dependency.CreatesNodes, roles, variables } = traits;
  const typeOf = typeof type === "function" ? type : () => type;
  const made: XsltInstruction = { ...form, label, dependencies, roles, variables, typeOf };
  return make(site, { kind: "instruction", instruction: made, operands });
}

/**
 * `body`, or if that raises an error, what `handler` makes of it. Errors in the variables that the body is the first
 * to use are caught only with "all errors".
 */
export function guarded(
  site: HasSpan,
  body: Expression,
  catches: "own errors" | "all errors",
  handler: (caught: Expression) => Expression,
): Expression {
  const caught = new LocalVariable("caught", one(ANY_ITEM));
  const catchesAll = catches === "all errors";
  const roles = [catchesAll ? MAYBE : { ...ONCE, isEnclosed: true }, MAYBE];
  const type = (operands: readonly Expression[]): SequenceType => eitherType(operands[0].type, operands[1].type);
  return instruction(site, "try", { form: "try", caught, catchesAll }, [body, handler(reference(site, caught))], {
    type,
    roles,
    variables: [caught],
    dependencies: 0,
  });
}

export function withoutFocus(site: HasSpan, body: Expression): Expression {
  return instruction(site, "without-focus", { form: "without-focus" }, [body], {
    roles: [{ ...ONCE, hasOwnFocus: true }],
  });
}

export function formOf(expression: Expression): Form | undefined {
  return expression.kind === "instruction" ? (expression.instruction as XsltInstruction) : undefined;
}

/** The roles of an instruction whose operands are all evaluated once, but for the last. */
export function rolesEndingIn(count: number, last: OperandRole): OperandRole[] {
  return [...Array.from({ length: count - 1 }, () => ONCE), last];
}

/** A constant of the runtime, such as a mode, passed through the intermediate form as if it were one item. */
export function opaque(site: HasSpan, value: object): Expression {
  return literal(site, value as Item);
}

/** A function of the runtime that instructions are made of. It may take and give opaque objects as `item()`. */
export function operation(
  signature: string,
  call: (...args: never[]) => unknown,
  traits: Implementation = {},
): LibraryFunction {
  return new LibraryFunction(`op:${signature}`, { ...traits, call: call as Implementation["call"] });
}
