/** A wrong use of xmlsmith that gives one diagnostic code, and its repair. */
export interface Example {
  /** The specification and section that state the rule, or the page of the manual for a rule of our own. */
  readonly source: string;
  /** The files that the repair leaves as they are, by name. */
  readonly given?: Readonly<Record<string, string>>;
  /** The file that the repair changes, if it changes one. */
  readonly file?: { readonly name: string; readonly wrong: string; readonly repaired: string };
  /** The arguments of `xmlsmith`. */
  readonly args: readonly string[];
  /** The arguments after the repair, if it changes them. */
  readonly repairedArgs?: readonly string[];
}

/** Examples by their diagnostic code. */
export type Examples = Readonly<Record<string, Example>>;

/** An example whose fault is in the document. Without a schema, the document is checked against what it names. */
export function inDocument(
  source: string,
  wrong: string,
  repaired: string,
  schema?: { readonly name: string; readonly text: string },
): Example {
  const file = { name: "book.xml", wrong, repaired };
  if (schema === undefined) return { source, file, args: ["validate", file.name] };
  const given = { [schema.name]: schema.text };
  return { source, given, file, args: ["validate", "--schema", schema.name, file.name] };
}

/** An example whose fault is in the schema. */
export function inSchema(source: string, name: string, wrong: string, repaired: string): Example {
  return { source, file: { name, wrong, repaired }, args: ["check-schema", name] };
}

export function indent(text: string): string {
  return text.replace(/^(?=.)/gm, "  ");
}
