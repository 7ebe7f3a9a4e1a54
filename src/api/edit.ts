import { type Edit, Editor } from "../edit/editor.ts";
import { withText, type XmlBytes } from "./bytes.ts";
import { arrayOf, checkBoolean, checkOptions, checkRecord, checkString, oneOf } from "./check-options.ts";
import { GivenNodes } from "./given-nodes.ts";
import { checkInput, type Input, textSource } from "./input.ts";
import { withCommonChecks } from "./options.ts";
import { toSequence } from "./sequences.ts";
import { call } from "./support.ts";
import { namesOf, variablesOf, XPATH_CHECKS, type XPath31Options, xpath31With } from "./xpath-options.ts";

export interface EditOptions extends XPath31Options {
  /** Whether an edit may select nothing. */
  readonly allowNoMatch?: boolean | undefined;
}

const EDIT_CHECKS = withCommonChecks<EditOptions & { version: unknown }>({
  allowNoMatch: checkBoolean,
  ...XPATH_CHECKS,
  version: oneOf("3.1"),
});

/** What each action needs beside `select`. */
const FIELDS: Readonly<Record<Edit["action"], readonly string[]>> = {
  set: ["text"],
  "set-expr": ["expression"],
  attribute: ["name", "value"],
  rename: ["name"],
  delete: [],
  append: ["xml"],
  prepend: ["xml"],
  before: ["xml"],
  after: ["xml"],
};

function checkEdit(given: unknown): void {
  checkRecord(given, "an edit");
  const fields = given as Readonly<Record<string, unknown>>;
  oneOf(...Object.keys(FIELDS))(fields.action, "the action of an edit");
  const names = ["action", "select", ...FIELDS[fields.action as Edit["action"]]];
  checkOptions(fields, Object.fromEntries(names.map((name) => [name, checkString])), "field");
  for (const name of names) checkString(fields[name], `the field "${name}" of the action "${fields.action}"`);
}

/** A document's bytes after the edits, which are applied in order. A string gives UTF-8. Throws an `XmlError`. */
export function edit(input: Input, edits: readonly Edit[], options: EditOptions = {}): XmlBytes {
  checkInput(input);
  arrayOf(checkEdit)(edits, "the edits");
  checkOptions(options, EDIT_CHECKS);
  return call(options, (environment, { parseOptions }) => {
    const { find } = new GivenNodes(environment, parseOptions);
    const variables = variablesOf(options, (value, what) => toSequence(value, what, find));
    const language = xpath31With(options, variables, environment.limits);
    const editor = new Editor(edits, language, environment, {
      ...namesOf(options),
      allowNoMatch: options.allowNoMatch,
    });
    const { content, decoding } = editor.apply(textSource(input), environment, parseOptions);
    return withText(content, decoding === "binary" ? {} : decoding);
  });
}
