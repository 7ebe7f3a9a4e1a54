/** Dynamic errors. One does not say where it happened: the dynamic context knows that. */
import type { Note } from "../../diagnostics/finding.ts";
import type { Sequence } from "./sequences.ts";

export const ERRORS_NAMESPACE = "http://www.w3.org/2005/xqt-errors";

export class DynamicError {
  constructor(
    /** A code of the standards, such as FORG0001, or any other name as `Q{uri}local`. */
    readonly rule: string,
    readonly message: string,
    /** What `fn:error` or `xsl:message` attaches for `xsl:catch`, and what its finding says if nothing catches it. */
    readonly attached: {
      readonly value?: Sequence;
      readonly prefix?: string;
      readonly code?: string;
      readonly help?: string | undefined;
      readonly notes?: readonly Note[];
    } = {},
  ) {}
}

export function fail(rule: string, message: string, help?: string): never {
  throw new DynamicError(rule, message, { help });
}

/** The `rule` of an error that has this name. */
export function ruleFor({ uri, local }: { readonly uri: string; readonly local: string }): string {
  return uri === ERRORS_NAMESPACE ? local : `Q{${uri}}${local}`;
}

/** Gives undefined if `compute` raises a dynamic error. */
export function unlessError<T>(compute: () => T): T | undefined {
  try {
    return compute();
  } catch (error) {
    if (error instanceof DynamicError) return undefined;
    throw error;
  }
}
