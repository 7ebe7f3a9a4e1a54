import { type Diagnostic, withoutFrame } from "../diagnostics/diagnostic.ts";
import { Fault } from "../diagnostics/finding.ts";
import { type Source, UNNAMED } from "../resources/source.ts";
import { SpooledSource } from "../resources/spooled-source.ts";
import { DocumentValidation, type ValidateRequest } from "../validation/validate-file.ts";
import { ExitCode, Findings, type Outcome } from "../workspace/outcome.ts";
import { STRICT_SETTINGS, validationSettings } from "../workspace/workspace.ts";
import { unwrapping } from "./callbacks.ts";
import { checkBoolean, checkOptions, checkString, recordOf } from "./check-options.ts";
import { checkInput, checkName, documentSource, type Input, namedAs, trustedSource } from "./input.ts";
import { nameTableForCall, withNames, withNameTable } from "./name-tables.ts";
import { type FurtherChecks, type Options, type Shared, withCommonChecks } from "./options.ts";
import { type ByteStream, checkStream, feed, type StreamOptions, type WebStream } from "./streams.ts";
import { workspaceFor } from "./workspace.ts";

/** What may differ from one document to the next. */
export interface DocumentOptions extends Options, StreamOptions {
  /** The Schematron phase. */
  readonly phase?: string | undefined;
  /** Text for the top-level variables of Schematron schemas, by name. */
  readonly parameters?: Readonly<Record<string, string>> | undefined;
  /** The language in which Schematron's diagnostics are wanted, such as "de". */
  readonly lang?: string | undefined;
  /** Makes it an error that a document has no schema, or a remote one. */
  readonly requireSchema?: boolean | undefined;
}

export interface SchemaOptions extends DocumentOptions {
  /** Whether the Schematron rules in a grammar's annotations run. They do unless this is false. */
  readonly embeddedRules?: boolean | undefined;
  /** Lets a Schematron variable hide an earlier one. */
  readonly lenient?: boolean | undefined;
}

export interface ValidateOptions extends SchemaOptions {
  /**
   * A schema or several, in any known language; "dtd" for the document's own DTD; "well-formed" for no schema; or by default
   * "auto", for whatever the document names.
   */
  readonly against?: Input | readonly Input[] | "auto" | "dtd" | "well-formed" | undefined;
}

export interface CheckResult {
  /** Whether no error was found. Warnings are allowed. */
  readonly valid: boolean;
  /** What the command would exit with: 1 if the input is at fault, 2 if the job could not be done. */
  readonly exitCode: 0 | 1 | 2;
  readonly diagnostics: readonly Diagnostic[];
}

export interface ValidationResult extends CheckResult {
  /** How far the document was checked: against a schema, for well-formedness only, or not to its end. */
  readonly checked: "validated" | "well-formed" | "incomplete";
}

/** @internal */
export const DOCUMENT_CHECKS: FurtherChecks<DocumentOptions> = {
  lang: checkString,
  name: checkName,
  parameters: recordOf(checkString),
  phase: checkString,
  requireSchema: checkBoolean,
};

/** @internal */
export const SCHEMA_CHECKS: FurtherChecks<SchemaOptions> = {
  embeddedRules: checkBoolean,
  lenient: checkBoolean,
  ...DOCUMENT_CHECKS,
};

const VALIDATE_CHECKS = withCommonChecks<ValidateOptions>({ against: checkSchemas, ...SCHEMA_CHECKS });
const CHECK_SCHEMA_CHECKS = withCommonChecks<Options>({});

/** @internal */
export function schemasIn(given: Input | readonly Input[]): readonly Input[] {
  return Array.isArray(given) ? Array.from(given) : [given as Input];
}

/** @internal */
export function checkSchemas(given: unknown, what: string): void {
  const schemas = schemasIn(given as Input);
  if (schemas.length === 0)
    throw new TypeError(`${what} names no schema; to check without one, validate against "well-formed"`);
  for (const schema of schemas) checkInput(schema, what);
}

function isKeyword(against: unknown): against is "auto" | "dtd" | "well-formed" {
  return against === "auto" || against === "dtd" || against === "well-formed";
}

function toResult({ exitCode, diagnostics }: Outcome): CheckResult {
  return { valid: exitCode === ExitCode.Done, exitCode, diagnostics: [...diagnostics].map(withoutFrame) };
}

/** @internal What a compiled schema brings to a validation. */
export interface Prepared {
  readonly against: ValidateRequest["against"];
  readonly shared: Shared;
}

/** A document that cannot be opened is a finding like any other, so its fault is thrown when the validation asks. */
function opening(input: Input, name: StreamOptions["name"]): [file: string, open: () => Source] {
  try {
    const source = documentSource(input, name);
    return [source.name, () => source];
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    const fail = (): never => {
      throw error;
    };
    return [UNNAMED, fail];
  }
}

function begin(input: Input, options: ValidateOptions, prepared: Prepared | undefined): DocumentValidation {
  const { against: given = "auto", phase, lang, requireSchema, maxErrors } = options;
  const parameters = Object.entries(options.parameters ?? {}).map(([name, value]) => ({
    name,
    value,
    isExpression: false,
  }));
  const workspace = workspaceFor(options, validationSettings(options), prepared?.shared);
  const named = isKeyword(given) ? given : schemasIn(given).map((schema) => () => trustedSource(schema, workspace));
  const request = { against: prepared?.against ?? named, phase, parameters, lang, requireSchema, maxErrors };
  const [file, open] = opening(input, options.name);
  return new DocumentValidation(file, open, request, workspace);
}

function end(validation: DocumentValidation): ValidationResult {
  const outcome = validation.outcome();
  const { valid, exitCode, diagnostics } = toResult(outcome);
  return { valid, exitCode, diagnostics, checked: outcome.checked };
}

/** @internal */
export function validateWhole(input: Input, options: ValidateOptions, prepared?: Prepared): ValidationResult {
  return unwrapping(() =>
    withNames(() => {
      const validation = begin(input, options, prepared);
      validation.run();
      return end(validation);
    }),
  );
}

/** @internal */
export async function validatePieces(
  stream: ByteStream | WebStream,
  options: ValidateOptions,
  prepared?: Prepared,
): Promise<ValidationResult> {
  const nameTable = nameTableForCall();
  const step = <T>(action: () => T): T => unwrapping(() => withNameTable(nameTable, action));
  const source = new SpooledSource(namedAs(options.name));
  const validation = step(() => begin(source, options, prepared));
  try {
    await feed(stream, source, () => !step(() => validation.run()));
    return step(() => end(validation));
  } finally {
    validation.close();
    source.close();
  }
}

/** Validates a document. Whatever is wrong with it or its schemas is in the result. A wrong option throws. */
export function validate(input: Input, options: ValidateOptions = {}): ValidationResult {
  checkInput(input);
  checkOptions(options, VALIDATE_CHECKS);
  return validateWhole(input, options);
}

/** `validate` for a stream, in constant memory. It rejects where `validate` throws, and if the stream fails. */
export async function validateStream(
  stream: ByteStream | WebStream,
  options: ValidateOptions = {},
): Promise<ValidationResult> {
  checkStream(stream);
  checkOptions(options, VALIDATE_CHECKS);
  return validatePieces(stream, options);
}

/** Checks a schema on its own, with whatever it includes and imports. */
export function checkSchema(schema: Input, options: Options = {}): CheckResult {
  checkInput(schema, "the schema");
  checkOptions(options, CHECK_SCHEMA_CHECKS);
  const workspace = workspaceFor(options, STRICT_SETTINGS);
  const findings = new Findings("", { compilesInput: true, maxErrors: options.maxErrors });
  return unwrapping(() =>
    withNames(() => {
      findings.attempt(() => workspace.context(findings.report).load([{ source: trustedSource(schema, workspace) }]));
      return toResult(findings.outcome());
    }),
  );
}
