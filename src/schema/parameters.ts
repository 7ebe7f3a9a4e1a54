/** The values that a user gives to the top-level variables of Schematron schemas. */
import type { Finding } from "../diagnostics/finding.ts";
import { didYouMean, quote } from "../diagnostics/wording.ts";

export interface SchemaParameter {
  readonly name: string;
  readonly value: string;
  /** Whether the value is an XPath expression, and not the text itself. */
  readonly isExpression: boolean;
}

/** The parameters for one document. Several schemas may share them, so only all together show that one is unknown. */
export class SchemaParameters {
  private readonly declared = new Set<string>();

  constructor(private readonly given: readonly SchemaParameter[]) {}

  /** The value given for a variable that a schema declares. */
  claim(name: string): SchemaParameter | undefined {
    this.declared.add(name);
    return this.given.findLast((parameter) => parameter.name === name);
  }

  /** A warning for each parameter that no schema has claimed. */
  unclaimed(): Finding[] {
    return this.given
      .filter(({ name }) => !this.declared.has(name))
      .map(({ name }) => ({
        code: "schematron/unknown-parameter",
        severity: "warning",
        message: `no Schematron schema in use has a top-level variable named ${quote(name)}`,
        help: didYouMean(name, this.declared),
        file: "",
      }));
  }
}
