import type { Handler } from "../../parser/handler.ts";
import type { Grammar, Schema, SchemaContext, ValidationContext } from "../provider.ts";
import { withEmbeddedRules } from "../schematron/embedded.ts";
import { compileSchemaSet } from "./compile/schema-set.ts";
import type { SchemaSet } from "./components.ts";
import { Rules } from "./validate/rules.ts";
import { XsdValidator } from "./validate/validator.ts";

export interface XsdGrammar extends Grammar {
  /** What it was compiled from, which is compiled again with more when a document's hints add a namespace. */
  readonly schemas: readonly Schema[];
  readonly set: SchemaSet;
  readonly rules: Rules;
}

export function compileXsd(schemas: readonly Schema[], context: SchemaContext): XsdGrammar {
  const { set, roots } = compileSchemaSet(schemas, context);
  const grammar: XsdGrammar = {
    schemas,
    set,
    rules: new Rules(context.limits, set.version),
    createValidator: (validation: ValidationContext, next?: Handler) => new XsdValidator(grammar, validation, next),
  };
  return withEmbeddedRules(grammar, schemas[0], roots, context);
}
