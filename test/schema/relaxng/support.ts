import { loadNamed } from "../../../src/validation/validate-file.ts";
import { attempt, validateText, workspaceWith } from "../../support/engine.ts";

export const RNG = 'xmlns="http://relaxng.org/ns/structure/1.0"';

export function validate(compact: string, document: string, files = {}) {
  return validateText(document, ["s.rnc"], { "s.rnc": compact, ...files });
}

/** Checks the first of `files`. */
export function checkFiles(files) {
  return attempt((context) => loadNamed([Object.keys(files)[0]], workspaceWith(files), context), files);
}

export const checkCompact = (compact: string | Uint8Array) => checkFiles({ "s.rnc": compact });
export const codes = ({ diagnostics }) => diagnostics.map(({ code }) => code);
export const messages = ({ diagnostics }) => diagnostics.map(({ message }) => message);
export const times = (count: number, make: (i: number) => string, separator = "") =>
  Array.from({ length: count }, (_, i) => make(i)).join(separator);
