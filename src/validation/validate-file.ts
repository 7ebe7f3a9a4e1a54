import { compiling, type Finding } from "../diagnostics/finding.ts";
import type { Parser } from "../parser/parser.ts";
import { documentParser } from "../parser/read-document.ts";
import type { Source } from "../resources/source.ts";
import { type SchemaParameter, SchemaParameters } from "../schema/parameters.ts";
import type { Grammar, SchemaContext, ValidationContext } from "../schema/provider.ts";
import { ExitCode, Findings, type Outcome, type OutcomePolicy } from "../workspace/outcome.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { type Against, Validation } from "./validation.ts";

/** A schema by its path or URI, or a function that opens it. */
export type NamedSchema = string | (() => Source);

export interface ValidateRequest extends OutcomePolicy {
  /** Schemas, their grammars, or one of the other things that a document can be checked against. */
  readonly against: Extract<Against, string> | readonly NamedSchema[] | { readonly grammars: readonly Grammar[] };
  readonly phase?: string | undefined;
  readonly parameters?: readonly SchemaParameter[] | undefined;
  readonly lang?: string | undefined;
  readonly requireSchema?: boolean | undefined;
}

export interface ValidateOutcome extends Outcome {
  /** How far the file was checked: against a schema, for well-formedness only, or not to its end. */
  readonly checked: "validated" | "well-formed" | "incomplete";
  readonly bytes: number;
}

export interface ValidateHooks extends Pick<ValidationContext, "explain" | "svrl"> {
  readonly onProgress?: ((offset: number) => void) | undefined;
}

/** The grammars of schemas that the user named. */
export function loadNamed(schemas: readonly NamedSchema[], workspace: Workspace, context: SchemaContext): Grammar[] {
  const open = (schema: NamedSchema): Source => (typeof schema === "string" ? workspace.openNamed(schema) : schema());
  return compiling(() => context.load(schemas.map((schema) => ({ source: open(schema) }))));
}

function loadAgainst({ against }: ValidateRequest, workspace: Workspace, context: SchemaContext): Against {
  if (typeof against === "string") return against;
  return "grammars" in against ? against.grammars : loadNamed(against, workspace, context);
}

/** The validation of one document, from opening it to its outcome. It throws no fault. */
export class DocumentValidation {
  private readonly findings: Findings;
  private readonly running: { readonly validation: Validation; readonly parser: Parser } | undefined;
  private readonly parameters: SchemaParameters | undefined;
  private isParsed = false;
  private bytes = 0;

  constructor(
    file: string,
    open: () => Source,
    request: ValidateRequest,
    workspace: Workspace,
    hooks: ValidateHooks = {},
  ) {
    const { phase, lang, requireSchema } = request;
    const { parseOptions } = workspace;
    this.findings = new Findings(file, request);
    this.parameters = request.parameters?.length ? new SchemaParameters(request.parameters) : undefined;
    // Spreading an object into a larger one takes V8 microseconds, which thousands of small files add up.
    const { resources, limits, pool, xinclude, report, settings, load } = workspace.context((finding) =>
      this.report(finding),
    );
    const context: ValidationContext = {
      resources,
      limits,
      pool,
      report,
      settings,
      load,
      phase,
      lang,
      requireSchema,
      xinclude,
      parameters: this.parameters,
      explain: hooks.explain,
      svrl: hooks.svrl,
    };
    const onProgress = (offset: number): void => {
      this.bytes = offset;
      hooks.onProgress?.(offset);
    };
    this.running = this.findings.attempt(() => {
      workspace.checkCatalogs();
      const against = loadAgainst(request, workspace, context);
      const validation = new Validation(context, { against, requireSchema, namespaces: parseOptions.namespaces });
      return {
        validation,
        parser: documentParser(open(), validation.handler, context, {
          namespaces: parseOptions.namespaces,
          xinclude: parseOptions.xinclude,
          skipsEntities: true,
          // Where the DTD is the schema, the validation says what became of it.
          warnsOfAbsentDtd: against !== "auto" && against !== "dtd",
          // A schema should not have to allow attributes that the author never wrote.
          xincludeFixup: false,
          onProgress,
        }),
      };
    });
  }

  /** An entity's text may serve many documents, so a finding in it also says where this one used it. */
  private report(finding: Finding): void {
    const reference = finding.span && this.running?.parser.referenceTo(finding.span);
    this.findings.report(reference ? { ...finding, notes: [...(finding.notes ?? []), reference] } : finding);
  }

  /** Goes as far as the input has arrived, and returns whether the validation has ended. */
  run(): boolean {
    const isParsed = this.findings.attempt(() => this.running?.parser.run());
    this.isParsed = isParsed === true;
    if (this.isParsed && this.running?.validation.usesSchema)
      this.parameters?.unclaimed().forEach(this.findings.report);
    return isParsed !== false;
  }

  /** Gives up the files that are open, for a validation that is left before its end. */
  close(): void {
    this.running?.parser.close();
  }

  outcome(): ValidateOutcome {
    const { file, diagnostics, errors, warnings, exitCode } = this.findings.outcome();
    let checked: ValidateOutcome["checked"] = this.running?.validation.usesSchema ? "validated" : "well-formed";
    if (!this.isParsed || exitCode === ExitCode.JobNotDone) checked = "incomplete";
    return { file, diagnostics, errors, warnings, exitCode, checked, bytes: this.bytes };
  }
}

/** Validates a source that does not starve. */
export function validateFile(
  file: string,
  open: () => Source,
  request: ValidateRequest,
  workspace: Workspace,
  hooks?: ValidateHooks,
): ValidateOutcome {
  const validation = new DocumentValidation(file, open, request, workspace, hooks);
  validation.run();
  return validation.outcome();
}
