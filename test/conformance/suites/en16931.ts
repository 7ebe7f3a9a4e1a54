import { FileSource } from "../../../src/resources/source.ts";
import { validateFile } from "../../../src/validation/validate-file.ts";
import { Workspace } from "../../../src/workspace/workspace.ts";

/** One workspace, so that the rules are compiled once. */
let workspace: Workspace;

export function check({ schemas, document, fires, silent }) {
  workspace ??= new Workspace({});
  const diagnostics = [
    ...validateFile(document, () => new FileSource(document), { against: schemas }, workspace).diagnostics,
  ];
  const stray = diagnostics.find(({ code }) => !code.startsWith("schematron/"));
  if (stray) return `${stray.code}: ${stray.message}`;
  const fired = new Set(diagnostics.map(({ rule }) => rule));
  const wrong = [...fires.filter((id) => !fired.has(id)), ...silent.filter((id) => fired.has(id))];
  return wrong.length === 0 ? undefined : `wrong about ${wrong}`;
}
