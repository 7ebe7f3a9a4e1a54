import { type Diagnostic, withoutFrame } from "../diagnostics/diagnostic.ts";
import type { Source } from "../resources/source.ts";
import { SpooledSource } from "../resources/spooled-source.ts";
import { DocumentValidation } from "../validation/validate-file.ts";
import { ExitCode, Findings, type Outcome } from "../workspace/outcome.ts";
import { STRICT_SETTINGS, validationSettings, Workspace, type WorkspaceOptions } from "../workspace/workspace.ts";
import { checkOptions, type OptionKind } from "./check-options.ts";
import { type ByteStream, feed, type StreamOptions } from "./parse.ts";
import { documentSource, type Input, type Options, trustedSource } from "./support.ts";

export interface ValidateOptions extends WorkspaceOptions {
  /**
   * A schema or several, in any known language; "dtd" for the document's own DTD; "well-formed" for no schema; or by default
   * "auto", for whatever the document names.
   */
  readonly against?: Input | readonly Input[] | "auto" | "dtd" | "well-formed" | undefined;
  /** The Schematron phase. */
  readonly phase?: string | undefined;
  /** Text for the top-level variables of Schematron schemas, by name. */
  readonly parameters?: Readonly<Record<string, string>> | undefined;
  /** The language in which Schematron's diagnostics are wanted, such as "de". */
  readonly lang?: string | undefined;
  /** Whether the Schematron rules in a grammar's annotations run. They do unless this is false. */
  readonly embeddedRules?: boolean | undefined;
  /** Lets a Schematron variable hide an earlier one. */
  readonly lenient?: boolean | undefined;
  /** Makes it an error that a document has no schema, or a remote one. */
  readonly requireSchema?: boolean | undefined;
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

function toResult({ exitCode, diagnostics }: Outcome): CheckResult {
  return { valid: exitCode === ExitCode.Done, exitCode, diagnostics: Array.from(diagnostics, withoutFrame) };
}

const OPTION_KINDS: Readonly<Record<keyof (ValidateOptions & StreamOptions & Options), OptionKind>> = {
  against: "any",
  phase: "string",
  parameters: "object",
  lang: "string",
  embeddedRules: "boolean",
  lenient: "boolean",
  requireSchema: "boolean",
  xsdVersion: "string",
  name: "string",
  catalogs: "array",
  allowRead: "array",
  sandbox: "boolean",
  limits: "object",
  namespaces: "boolean",
  xinclude: "boolean",
  resolver: "function",
  pool: "object",
  providers: "array",
  onWarning: "function",
  fetched: "string",
  named: "array",
  skipsSystemWebDtds: "boolean",
  searchPath: "array",
  schemaSettings: "object",
};

function isKeyword(against: unknown): against is "auto" | "dtd" | "well-formed" {
  return against === "auto" || against === "dtd" || against === "well-formed";
}

function schemasIn(against: Input | readonly Input[]): readonly Input[] {
  const schemas = Array.isArray(against) ? against : [against];
  if (schemas.length === 0) throw new TypeError('the option "against" names no schema; for none, give "well-formed"');
  return schemas;
}

function begin(source: Source, options: ValidateOptions): DocumentValidation {
  checkOptions(options, OPTION_KINDS);
  const { against = "auto", phase, lang, requireSchema } = options;
  const parameters = Object.entries(options.parameters ?? {}).map(([name, value]) => ({
    name,
    value,
    isExpression: false,
  }));
  const workspace = new Workspace({ ...options, schemaSettings: validationSettings(options) });
  const schemas = isKeyword(against)
    ? against
    : schemasIn(against).map((input) => () => trustedSource(input, workspace));
  return new DocumentValidation(
    source.name,
    () => source,
    { against: schemas, phase, parameters, lang, requireSchema },
    workspace,
  );
}

function end(validation: DocumentValidation): ValidationResult {
  const outcome = validation.outcome();
  return { ...toResult(outcome), checked: outcome.checked };
}

/** Validates a document. Whatever is wrong with it or its schemas is in the result. A wrong option throws. */
export function validate(input: Input, options: ValidateOptions = {}): ValidationResult {
  const validation = begin(documentSource(input), options);
  validation.run();
  return end(validation);
}

/** `validate` for a stream, in constant memory. It rejects only if the stream fails. */
export async function validateStream(
  stream: ByteStream,
  options: ValidateOptions & StreamOptions = {},
): Promise<ValidationResult> {
  const source = new SpooledSource({ name: options.name });
  const validation = begin(source, options);
  await feed(stream, source, () => !validation.run());
  return end(validation);
}

/** Checks a schema on its own, with whatever it includes and imports. */
export function checkSchema(schema: Input, options: WorkspaceOptions = {}): CheckResult {
  const workspace = new Workspace({ ...options, schemaSettings: STRICT_SETTINGS });
  const findings = new Findings("", { compilesInput: true });
  findings.attempt(() => workspace.context(findings.report).load([{ source: trustedSource(schema, workspace) }]));
  return toResult(findings.outcome());
}
