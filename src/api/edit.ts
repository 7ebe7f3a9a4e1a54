import type { Edit } from "../edit/editor.ts";
import * as editor from "../edit/editor.ts"; // deferred
import { call, documentSource, type Input } from "./support.ts";
import { namesOf, type XPathOptions, xpath31With } from "./xpath.ts";

export interface EditOptions extends XPathOptions {
  /** Whether an edit may select nothing. */
  readonly allowNoMatch?: boolean | undefined;
}

/** A document's bytes after the edits, which are applied in order. A string gives UTF-8. Throws an `XmlError`. */
export function edit(input: Input, edits: readonly Edit[], options: EditOptions = {}): Uint8Array {
  return call(options, (context, { parseOptions }) => {
    const language = xpath31With(options, context.limits);
    const settings = { ...namesOf(options), allowNoMatch: options.allowNoMatch };
    const prepared = new editor.Editor(edits, language, context, settings);
    return prepared.apply(documentSource(input), context, parseOptions).content;
  });
}
