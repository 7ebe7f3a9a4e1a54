/** The static context: what the names in an expression mean, and what its host has decided for it. */
import type { QName } from "../../datatypes/primitives.ts";
import { expandedName } from "../../parser/names.ts";
import type { Limits } from "../../resources/limits.ts";
import type { DecimalFormat } from "../formatting/decimal-format.ts";
import type { GlobalVariable } from "../runtime/dynamic-context.ts";
import type { Callable } from "../runtime/function-items.ts";
import type { Sequence } from "../runtime/sequences.ts";
import { ANY_ITEM, type ItemType, type Signature } from "../types/sequence-types.ts";
import type { Expression, LocalVariable } from "./expression.ts";
import type { LibraryFunction } from "./library-function.ts";

/** A function that the host language defines, such as an `xsl:function`. */
export interface UserFunction {
  readonly name: QName;
  readonly signature: Signature;
  /** The error code for an argument of the wrong type. */
  readonly argumentRule: string;
  /** It takes arguments that are already converted. */
  readonly body: Callable<Sequence[]>;
}

export interface StaticContext {
  readonly limits: Limits;
  /** The URI of the default collation. */
  readonly defaultCollation: string;
  /** Whether XPath 1.0 compatibility mode is on. */
  readonly isBackwardsCompatible: boolean;
  /** Whether nodes may have types from a schema. If not, the compiler takes their values to be untyped. */
  readonly hasTypedNodes?: boolean;
  /** Whether functions give a file's URI as `file:/path`, which stylesheets that were written for Saxon take apart. */
  readonly hasShortFileUris?: boolean;
  /** `name` is a `Name.expanded`. */
  variable(name: number): LocalVariable | GlobalVariable | undefined;
  function(uri: string, local: string, arity: number): LibraryFunction | UserFunction | undefined;
  /** `name` is a `Name.expanded`, or undefined for the default format. */
  decimalFormat(name: number | undefined): DecimalFormat | undefined;
  /** These two are for suggestions. The second gives the signatures of the functions in a namespace, by local name. */
  variableNames(): Iterable<string>;
  functionsIn(uri: string): ReadonlyMap<string, readonly { readonly signature: string }[]>;
}

/** What is known of the focus at some place in an expression. */
export interface Focus {
  readonly itemType: ItemType;
  readonly mayBeAbsent: boolean;
  /** In a pattern these are computed from the node, since there is no sequence that it is taken from. */
  readonly position?: Expression;
  readonly size?: Expression;
}

export const UNKNOWN_FOCUS: Focus = { itemType: ANY_ITEM, mayBeAbsent: true };

export function focusOn(itemType: ItemType): Focus {
  return { itemType, mayBeAbsent: false };
}

/** A context in which `name` is one more variable, which may hide another. */
export function withVariable(
  outer: StaticContext,
  name: number,
  variable: LocalVariable | GlobalVariable,
): StaticContext {
  return {
    ...outer,
    variable: (wanted) => (wanted === name ? variable : outer.variable(wanted)),
    variableNames: () => [expandedName(name).local, ...outer.variableNames()],
  };
}
