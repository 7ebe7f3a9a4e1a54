import { compiling } from "../diagnostics/finding.ts";
import { readDocument } from "../parser/read-document.ts";
import type { Source } from "../resources/source.ts";
import type { SchemaContext, ValidationContext } from "../schema/provider.ts";
import { ExitCode, Findings, type Outcome, type OutcomePolicy } from "./outcome.ts";
import { type Against, Validation } from "./validation.ts";
import type { Workspace } from "./workspace.ts";

/** Plain data, so that a worker thread can be given it. */
export interface ValidateRequest extends OutcomePolicy {
  /** Schemas by path or URI, or one of the other things that a document can be checked against. */
  readonly against: Extract<Against, string> | readonly string[];
  readonly phase?: string | undefined;
  readonly requireSchema?: boolean | undefined;
}

export interface ValidateOutcome extends Outcome {
  /** How far the file was checked: against a schema, for well-formedness only, or not to its end. */
  readonly checked: "validated" | "well-formed" | "incomplete";
  readonly bytes: number;
}

export interface ValidateHooks extends Pick<ValidationContext, "explain"> {
  readonly onProgress?: ((offset: number) => void) | undefined;
}

/** The grammars of schemas that the user named. */
export function loadNamed(locations: readonly string[], workspace: Workspace, context: SchemaContext): Against {
  return compiling(() => context.load(locations.map((location) => ({ source: workspace.openNamed(location) }))));
}

export function validateFile(
  source: Source,
  request: ValidateRequest,
  workspace: Workspace,
  hooks: ValidateHooks = {},
): ValidateOutcome {
  const { phase, requireSchema } = request;
  const findings = new Findings(source.name, request);
  const context = { ...workspace.context(findings.report), phase, explain: hooks.explain };
  let bytes = 0;
  const onProgress = (offset: number): void => {
    bytes = offset;
    hooks.onProgress?.(offset);
  };
  const usesSchema = findings.attempt(() => {
    const against =
      typeof request.against === "string" ? request.against : loadNamed(request.against, workspace, context);
    const validation = new Validation(context, {
      against,
      requireSchema,
      namespaces: workspace.parseOptions.namespaces,
    });
    readDocument(source, validation.handler, context, { ...workspace.parseOptions, skipsEntities: true, onProgress });
    return validation.usesSchema;
  });
  const outcome = findings.outcome();
  const isComplete = usesSchema !== undefined && outcome.exitCode !== ExitCode.JobNotDone;
  return { ...outcome, checked: !isComplete ? "incomplete" : usesSchema ? "validated" : "well-formed", bytes };
}
