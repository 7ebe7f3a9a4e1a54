/** Schemas for programs: compile once, validate many. */
import type { Grammar } from "../schema/provider.ts";
import { loadNamed } from "../validation/validate-file.ts";
import { validationSettings } from "../workspace/workspace.ts";
import { goOnWithout, stop, withAsyncResolver } from "./async-resolver.ts";
import { checkOptions } from "./check-options.ts";
import { Compiled } from "./compiled.ts";
import { checkInput, type Input } from "./input.ts";
import { allowingAsync, type WithAsyncResolver, withCommonChecks } from "./options.ts";
import { type ByteStream, checkStream, type WebStream } from "./streams.ts";
import { Call } from "./support.ts";
import {
  checkSchemas,
  DOCUMENT_CHECKS,
  type DocumentOptions,
  SCHEMA_CHECKS,
  type SchemaOptions,
  schemasIn,
  type ValidationResult,
  validatePieces,
  validateWhole,
} from "./validate.ts";
import { workspaceFor } from "./workspace.ts";

/** Options that a call does not give are as they were when the schema was compiled. */
export interface CompiledSchema {
  /** Whatever is wrong with the document is in the result. */
  validate(input: Input, options?: DocumentOptions): ValidationResult;
  /** The same, with a resolver that may be async. */
  validateAsync(input: Input, options?: WithAsyncResolver<DocumentOptions>): Promise<ValidationResult>;
  /** The same for a stream, in constant memory. */
  validateStream(stream: ByteStream | WebStream, options?: DocumentOptions): Promise<ValidationResult>;
}

const COMPILE_CHECKS = withCommonChecks<SchemaOptions>(SCHEMA_CHECKS);
const VALIDATE_CHECKS = withCommonChecks<DocumentOptions>(DOCUMENT_CHECKS);

function compile(
  schemas: readonly Input[],
  given: SchemaOptions,
  original?: WithAsyncResolver<SchemaOptions>,
): CompiledSchema {
  const compiled = new Compiled<Grammar[], SchemaOptions>(given, original, (options, own) => {
    const workspace = workspaceFor(options, validationSettings(options), own.shared);
    const call = new Call(options, workspace);
    const sources = schemas.map((schema) => () => own.source(schema, workspace));
    return call.run(() => loadNamed(sources, workspace, workspace.context(call.environment.report)));
  });
  const { shared } = compiled;
  const run = (input: Input, options: SchemaOptions): ValidationResult =>
    compiled.use((grammars) => validateWhole(input, options, { against: { grammars }, shared }));
  return {
    validate(input, options) {
      checkInput(input);
      return run(input, compiled.optionsFor(options, VALIDATE_CHECKS));
    },
    async validateAsync(input, options) {
      checkInput(input);
      const merged: WithAsyncResolver<SchemaOptions> = compiled.asyncOptionsFor(
        options,
        allowingAsync(VALIDATE_CHECKS),
      );
      return withAsyncResolver<SchemaOptions, ValidationResult>(merged, stop, (attempt) => run(input, attempt));
    },
    async validateStream(stream, options) {
      checkStream(stream);
      const merged = compiled.optionsFor(options, VALIDATE_CHECKS);
      return compiled.use((grammars) => validatePieces(stream, merged, { against: { grammars }, shared }));
    },
  };
}

/**
 * Reads and checks a schema or several, in any known language. Later changes to its files have no effect on it. Throws
 * an `XmlError`.
 */
export function compileSchema(schema: Input | readonly Input[], options: SchemaOptions = {}): CompiledSchema {
  checkSchemas(schema, "the schema");
  checkOptions(options, COMPILE_CHECKS);
  return compile(schemasIn(schema), options);
}

/** `compileSchema` with a resolver that may be async. A schema that is given by URL is asked of it too. */
export async function compileSchemaAsync(
  schema: Input | readonly Input[],
  options: WithAsyncResolver<SchemaOptions> = {},
): Promise<CompiledSchema> {
  checkSchemas(schema, "the schema");
  checkOptions(options, allowingAsync(COMPILE_CHECKS));
  return withAsyncResolver<SchemaOptions, CompiledSchema>(options, goOnWithout, (attempt) =>
    compile(schemasIn(schema), attempt, options),
  );
}
