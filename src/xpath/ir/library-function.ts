/** The functions that are written in JavaScript. Each is declared by its signature in the specification. */
import type { Calls } from "../runtime/function-items.ts";
import type { Sequence } from "../runtime/sequences.ts";
import type { ExpressionText, HasSpan } from "../syntax/expression-text.ts";
import { type Declaration, type DeclaredParameter, parseSignature } from "../syntax/signature-parser.ts";
import type { SequenceType } from "../types/sequence-types.ts";
import type { Expression } from "./expression.ts";
import type { Focus, StaticContext } from "./static-context.ts";

/** The place where a function is called. */
export interface CallSite {
  readonly site: HasSpan;
  readonly expressionText: ExpressionText;
  readonly staticContext: StaticContext;
  readonly focus: Focus;
  /** Whether the call is in the body of a function item, and whether that item is only a reference to the function. */
  readonly isInFunctionItem: boolean;
  readonly isReference: boolean;
}

/**
 * A function is given its arguments already converted. An xs:string comes as a string, and an xs:double or xs:integer
 * as a number; an empty sequence as undefined; `item()*` as a `Sequence`, and any other list as an array. It gives an
 * xs:double as a number, and anything else as a `Sequence`.
 */
type Body = (...args: never[]) => Sequence;

export interface Implementation {
  readonly call?: Body;
  /** Stands in place of `call`, for a function that calls function items. */
  readonly calls?: (...args: never[]) => Calls;
  /** Stands in place of `call`, for a function that is written in the intermediate form. */
  readonly expand?: (args: readonly Expression[], callSite: CallSite) => Expression;
  /** It is given the `DynamicContext` before its arguments. */
  readonly usesContext?: boolean;
  /** It is given the `CallSite` before its arguments, and after the context. */
  readonly usesCallSite?: boolean;
  /** Its xs:integer arguments come as they are, since a number could lose digits. */
  readonly takesExactIntegers?: boolean;
  readonly cannotFail?: boolean;
  /** It gives its argument as it comes, and only changes the static type, so no call is needed. */
  readonly isIdentity?: boolean;
  /** A set of `Dependency` flags. */
  readonly dependencies?: number;
  /** The nodes that it gives are distinct and in document order. */
  readonly isSorted?: boolean;
  /** The items that it gives are among those of so many of its first arguments. */
  readonly selectsFrom?: number;
}

/** Functions by their signatures. */
export type Declarations = Readonly<Record<string, Body | Implementation>>;

export function infallible(call: Body): Implementation {
  return { call, cannotFail: true };
}

export function withContext(call: Body): Implementation {
  return { call, usesContext: true };
}

export function withContextAndCallSite(call: Body): Implementation {
  return { call, usesContext: true, usesCallSite: true };
}

export class LibraryFunction {
  /** With the specification's prefix, as in "map:get". */
  readonly name: string;
  readonly implementation: Implementation;
  private parsed: Declaration | undefined = undefined;

  constructor(
    readonly signature: string,
    implementation: Body | Implementation,
  ) {
    this.name = signature.slice(0, signature.indexOf("("));
    this.implementation = typeof implementation === "function" ? { call: implementation } : implementation;
  }

  /** A run needs few of the functions, so a signature is parsed only when its function is named. */
  get declaration(): Declaration {
    this.parsed ??= parseSignature(this.signature);
    return this.parsed;
  }

  get result(): SequenceType {
    return this.declaration.result;
  }

  accepts(arity: number): boolean {
    const { parameters, isVariadic } = this.declaration;
    if (arity >= parameters.length) return isVariadic || arity === parameters.length;
    return parameters[arity].fallback !== undefined;
  }

  parameter(index: number): DeclaredParameter {
    const { parameters } = this.declaration;
    return parameters[Math.min(index, parameters.length - 1)];
  }
}

/** A function of the runtime that instructions are made of. It may take and give opaque objects as `item()`. */
export function operation(
  signature: string,
  call: (...args: never[]) => unknown,
  traits: Implementation = {},
): LibraryFunction {
  return new LibraryFunction(`op:${signature}`, { ...traits, call: call as Implementation["call"] });
}
