import type { Diagnostic } from "../../src/diagnostics/diagnostic.ts";
import { MemorySource, TRUSTED } from "../../src/resources/source.ts";
import { pathToUri } from "../../src/resources/uri.ts";
import { validateFile } from "../../src/validation/validate-file.ts";
import { Findings, settled } from "../../src/workspace/outcome.ts";
import { Workspace, type WorkspaceOptions } from "../../src/workspace/workspace.ts";

type Files = Record<string, string | Uint8Array>;

/** A workspace in which references to `files`, by name, are served from memory. */
export function workspaceWith(files: Files = {}, options: WorkspaceOptions = {}): Workspace {
  const byUri = new Map(Object.entries(files).map(([name, content]) => [pathToUri(name), content]));
  const resolver = ({ uri }) => (byUri.has(uri) ? { content: byUri.get(uri) } : undefined);
  const workspace = new Workspace({ resolver, ...options });
  workspace.openNamed = (name) => new MemorySource(files[name], { name, authority: TRUSTED });
  return workspace;
}

export function source(content: string | Uint8Array, name = "doc.xml"): MemorySource {
  return new MemorySource(content, { name });
}

/** Validates a document in memory: `against` is "auto", "dtd", "well-formed", or names of schemas among `files`. */
export function validateText(
  document: string | Uint8Array,
  against = "auto",
  files: Files = {},
  options: WorkspaceOptions = {},
) {
  return settled(validateFile("doc.xml", () => source(document), { against }, workspaceWith(files, options)));
}

/** Runs `job` with a context over `files`, and returns its value together with its outcome. */
export function attempt(job, files: Files = {}, options: WorkspaceOptions = {}) {
  const findings = new Findings("doc.xml", { compilesInput: true });
  const value = findings.attempt(() => job(workspaceWith(files, options).context(findings.report)));
  return { value, ...settled(findings.outcome()) };
}

/** "code line:column" for each diagnostic, with the file before the line unless it is doc.xml. */
export function places({ diagnostics }: { diagnostics: readonly Diagnostic[] }): string[] {
  return diagnostics.map(
    ({ code, file, line, column }) => `${code} ${file === "doc.xml" ? "" : `${file}:`}${line}:${column}`,
  );
}
