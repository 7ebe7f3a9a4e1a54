/** The kinds of expression that XSLT adds to the intermediate form. All other instructions become XPath's own kinds. */
import { MAYBE, ONCE } from "../../xpath/ir/analysis/roles.ts";
import { callWith, choose, literal, make, opaque, reference, simpleMap } from "../../xpath/ir/build.ts";
import {
  Dependency,
  type Expression,
  type Instruction,
  LocalVariable,
  type OperandRole,
} from "../../xpath/ir/expression.ts";
import { operation } from "../../xpath/ir/library-function.ts";
import type { Focus } from "../../xpath/ir/static-context.ts";
import type { Callable } from "../../xpath/runtime/function-items.ts";
import type { Sequence } from "../../xpath/runtime/sequences.ts";
import type { HasSpan } from "../../xpath/syntax/expression-text.ts";
import { ANY_ITEM, ANY_NODE, ANYTHING, BOOLEAN, one, type SequenceType } from "../../xpath/types/sequence-types.ts";
import { eitherType } from "../../xpath/types/subtypes.ts";
import { NO_PARAMETERS, Parameters, type State } from "../runtime/state.ts";

/** The variables through which the body of an `xsl:iterate` steers its loop. */
export interface Loop {
  /** For each parameter, by `Name.expanded`, its value for the next item. */
  readonly next: ReadonlyMap<number, LocalVariable>;
  readonly hasStopped: LocalVariable;
}

/** A function of the runtime that is given the outputter, and then an instruction's operands. */
type Writer<Result = void> = (out: never, ...operands: never[]) => Result;

interface ContextUse {
  /** Whether the dynamic context is given too, after the outputter. */
  readonly usesContext?: boolean;
}

export type Form =
  /** Makes a text node of its operand. */
  | { readonly form: "text"; readonly isRaw: boolean }
  /** Makes an attribute of its name and value. */
  | { readonly form: "attribute" }
  | ({ readonly form: "write"; readonly write: Writer } & ContextUse)
  /** Its last operand is the content, and the others are the arguments of `startElement` or `startDocument`. */
  | { readonly form: "element" | "document" }
  /** Its last operand is the content, which is written if `start` says so. `end` is given only the first operand. */
  | ({ readonly form: "copy"; readonly start: Writer<boolean>; readonly end: Writer } & ContextUse)
  /** Calls a template, or what applies templates, with the outputter and its operands. */
  | { readonly form: "invoke"; readonly callee: Callable<never[]>; readonly passesFocus: boolean }
  /** Its last operand is the content, which is written to what `open` gives. */
  | ({ readonly form: "nested"; readonly open: Writer<{ readonly out: unknown; close(): void }> } & ContextUse)
  /** An outputter, which is also its value, and what is written to that. */
  | { readonly form: "write-to" }
  /** Its operands in turn. One that has an entry in `declared` is that variable's value, and any other is written. */
  | { readonly form: "block"; readonly declared: readonly (LocalVariable | undefined)[] }
  /** Its operand is written. An error in it is noted as having come at the context item. */
  | { readonly form: "trace-item" }
  /** Content that is lowered and compiled when it is first reached. The operands are the variables that it may use. */
  | { readonly form: "deferred"; readonly content: () => Expression; readonly procedure: Callable<unknown[]> }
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

export interface XsltInstruction extends Instruction {
  readonly form: Form;
}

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
  const made: XsltInstruction = { form, label, dependencies, roles, variables, typeOf };
  return make(site, { kind: "instruction", instruction: made, operands });
}

export function block(
  site: HasSpan,
  operands: readonly Expression[],
  declared: readonly (LocalVariable | undefined)[],
): Expression {
  const variables = declared.filter((variable) => variable !== undefined);
  return instruction(site, "block", { form: "block", declared }, operands, { variables });
}

export function writeTo(outputter: Expression, content: Expression, type: SequenceType): Expression {
  return instruction(content.site, "write-to", { form: "write-to" }, [outputter, content], { type });
}

export function tracingItem(content: Expression): Expression {
  const dependencies = Dependency.CreatesNodes | Dependency.ContextItem;
  return instruction(content.site, "trace-item", { form: "trace-item" }, [content], { dependencies });
}

export const CALLS_TEMPLATE = Dependency.CallsUserCode | Dependency.Effects;
export const PASSES_FOCUS = Dependency.ContextItem | Dependency.Position | Dependency.Size;

/** A call of a template, or of what applies templates. */
export function invocation(
  site: HasSpan,
  label: string,
  callee: object,
  operands: readonly Expression[],
  passesFocus: boolean,
): Expression {
  const form = { form: "invoke", callee: callee as Callable<never[]>, passesFocus } as const;
  return instruction(site, label, form, operands, { dependencies: CALLS_TEMPLATE | (passesFocus ? PASSES_FOCUS : 0) });
}

const CANNOT_FAIL = { cannotFail: true };

const PARAMETERS = operation(
  "parameters($name-or-value as item()*, ...) as item()",
  (...entries: Sequence[]) => new Parameters(entries),
  CANNOT_FAIL,
);
export const IS_SUPPLIED = operation(
  "is-supplied($parameters as item(), $name as xs:integer) as xs:boolean",
  (given: Parameters, name: number) => given.has(name),
  CANNOT_FAIL,
);
const SUPPLIED_OR = operation(
  "supplied-or($parameters as item(), $name as xs:integer, $otherwise as item()) as item()",
  (given: Parameters, name: number, otherwise?: Sequence) => given.get(name) ?? otherwise,
  CANNOT_FAIL,
);
export const WITHOUT_RULE = operation(
  "without-rule($state as item()) as item()",
  (state: State) => state.withoutRule(),
  CANNOT_FAIL,
);
const SETTINGS = operation(
  "settings($names as item(), $value as xs:string, ...) as item()",
  ({ names }: { names: readonly string[] }, ...values: string[]) =>
    Object.fromEntries(names.map((name, i) => [name, values[i]])),
  CANNOT_FAIL,
);

/** Opaque `Parameters`. `entries` has a `Name.expanded` and its value in turn. */
export function parameterList(site: HasSpan, entries: readonly Expression[]): Expression {
  return entries.length === 0 ? opaque(site, NO_PARAMETERS) : callWith(site, PARAMETERS, entries);
}

/** A parameter whose value is one item, or `otherwise` if it is not among those that are `supplied`. */
export function parameterOr(supplied: Expression, name: number, otherwise: Expression): Expression {
  const { site } = otherwise;
  const operands = [supplied, literal(site, name)];
  if (otherwise.kind === "literal") return callWith(site, SUPPLIED_OR, [...operands, otherwise]);
  return choose(site, callWith(site, IS_SUPPLIED, operands), callWith(site, SUPPLIED_OR, operands), otherwise);
}

/** An opaque record of the values of an instruction's attributes. */
export function settingsRecord(site: HasSpan, names: readonly string[], values: readonly Expression[]): Expression {
  if (values.every((value) => value.kind === "literal"))
    return opaque(site, Object.fromEntries(names.map((name, i) => [name, values[i].value])));
  return callWith(site, SETTINGS, [opaque(site, { names }), ...values]);
}

/** A function item that tells whether a node passes `test`, which has that node as its focus. */
export function nodeTestFunction(site: HasSpan, test: (focus: Focus) => Expression): Expression {
  const node = new LocalVariable("node", one(ANY_NODE));
  return make(site, {
    kind: "function",
    signature: { parameters: [node.type], result: BOOLEAN },
    name: undefined,
    parameters: [node],
    keepsFocus: false,
    operands: [simpleMap(site, reference(site, node), test)],
  });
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
  return expression.kind === "instruction" ? (expression.instruction as XsltInstruction).form : undefined;
}

/** The roles of an instruction whose operands are all evaluated once, but for the last. */
export function rolesEndingIn(count: number, last: OperandRole): OperandRole[] {
  return [...Array.from({ length: count - 1 }, () => ONCE), last];
}
