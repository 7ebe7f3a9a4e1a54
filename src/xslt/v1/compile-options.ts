import type { Library } from "../../xpath/v1/library.ts";

export interface CompileOptions {
  /** Extension functions, by namespace. */
  readonly libraries?: ReadonlyMap<string, Library> | undefined;
  /** Whether XInclude applies to the stylesheet's own modules. */
  readonly xinclude?: boolean | undefined;
  /** Makes an error of an attribute that XSLT does not have. */
  readonly strict?: boolean | undefined;
  /** Passes over the static faults that xsltproc does: each is ignored, or fails only when it is reached. */
  readonly lenient?: boolean | undefined;
}
