import type { Handler } from "../../parser/handler.ts";
import type { Schema, SchemaContext, ValidationContext } from "../provider.ts";
import { withEmbeddedRules } from "../schematron/embedded.ts";
import { compileSchemaSet } from "./compile/schema-set.ts";
import { Rules } from "./validate/rules.ts";
import { XsdValidator } from "./validate/validator.ts";
import type { XsdGrammar } from "./validate/xsd-grammar.ts";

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
