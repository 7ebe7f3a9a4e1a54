/** What all functions of the library share: their input, their options and their error. */

import { type Diagnostic, withoutFrame } from "../diagnostics/diagnostic.ts";
import { Fault } from "../diagnostics/finding.ts";
import { contentHash } from "../platform/node.ts";
import { FileSource, MemorySource, Source, TRUSTED } from "../resources/source.ts";
import { pathToUri, uriToPath } from "../resources/uri.ts";
import type { SchemaContext } from "../schema/provider.ts";
import { ExitCode, Findings, type Outcome, settled } from "../workspace/outcome.ts";
import { Workspace, type WorkspaceOptions } from "../workspace/workspace.ts";

/**
 * A file by its path or `file:` URL, bytes, or content in memory. A string is always a path. `name` is what
 * diagnostics call the content, and the path that its relative references start from.
 */
export type Input =
  string | URL | Uint8Array | { readonly content: string | Uint8Array; readonly name?: string } | Source;

export interface Options extends WorkspaceOptions {
  /** Receives the warnings of a function that returns no diagnostics of its own. */
  readonly onWarning?: ((diagnostic: Diagnostic) => void) | undefined;
}

/** Thrown when a function cannot give its result. */
export class XmlError extends Error {
  override readonly name = "XmlError";
  /** At least one is an error. */
  readonly diagnostics: readonly Diagnostic[];
  /** What the command would exit with: 1 if the input is at fault, 2 if the job could not be done. */
  readonly exitCode: 1 | 2;

  /** @internal */
  constructor(outcome: Outcome) {
    const { diagnostics, exitCode } = settled(outcome);
    const { file, line, column, message } = diagnostics.find(({ severity }) => severity === "error") as Diagnostic;
    super(file === "" ? message : `${file}:${line}:${column}: ${message}`);
    this.diagnostics = diagnostics.map(withoutFrame);
    this.exitCode = exitCode === ExitCode.JobNotDone ? 2 : 1;
  }
}

function pathOf(url: URL): string {
  const path = uriToPath(url.href);
  if (path === undefined) throw new TypeError("the URL of an input must be that of a local file");
  return path;
}

/** @internal The source of an input document. */
export function documentSource(input: Input): Source {
  if (input instanceof Source) return input;
  if (input instanceof Uint8Array) return new MemorySource(input);
  if (typeof input === "string") return new FileSource(input);
  return input instanceof URL ? new FileSource(pathOf(input)) : new MemorySource(input.content, { name: input.name });
}

/** @internal The source of a schema or stylesheet, whose references may read any local file. */
export function trustedSource(input: Input, workspace: Workspace): Source {
  if (input instanceof Source) return input;
  if (typeof input === "string" || input instanceof URL) return workspace.openNamed(String(input));
  const { content, name } = input instanceof Uint8Array ? { content: input, name: undefined } : input;
  // Schemas are told apart by their URIs, so one with no name gets a URI from its content.
  const uri = pathToUri(name ?? `<input ${contentHash(content)}>`);
  return new MemorySource(content, { name, uri, authority: TRUSTED });
}

/** @internal One call of a library function, which may take several steps. */
export class Call {
  readonly workspace: Workspace;
  readonly context: SchemaContext;
  private readonly findings: Findings;

  constructor(
    private readonly options: Options,
    file = "",
  ) {
    this.workspace = new Workspace(options);
    this.findings = new Findings(file);
    this.context = this.workspace.context(this.findings.report);
  }

  /** Runs `action`. A fault becomes an `XmlError`; an exception from the caller's own code passes unchanged. */
  step<T>(action: () => T): T {
    try {
      return action();
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      this.findings.fail(error);
      throw new XmlError(this.findings.outcome());
    }
  }

  /** Throws if an error was reported, and otherwise hands over the warnings. */
  finish(): void {
    const { onWarning } = this.options;
    if (this.findings.hasErrors) throw new XmlError(this.findings.outcome());
    if (onWarning !== undefined)
      for (const warning of this.findings.outcome().diagnostics) onWarning(withoutFrame(warning));
  }
}

/** @internal Does a job in one step, and returns its value unless it reported an error. */
export function call<T>(options: Options, job: (context: SchemaContext, workspace: Workspace) => T): T {
  const one = new Call(options);
  const value = one.step(() => {
    one.workspace.checkCatalogs();
    return job(one.context, one.workspace);
  });
  one.finish();
  return value;
}
