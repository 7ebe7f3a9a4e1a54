import type { Grammar, Schema } from "../../provider.ts";
import type { SchemaSet } from "../components.ts";
import type { Rules } from "./rules.ts";

export interface XsdGrammar extends Grammar {
  /** What it was compiled from, which is compiled again with more when a document's hints add a namespace. */
  readonly schemas: readonly Schema[];
  readonly set: SchemaSet;
  readonly rules: Rules;
}
