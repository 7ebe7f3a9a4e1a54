import { type Finding, isError } from "../../diagnostics/finding.ts";
import type { Grammar, Schema, SchemaContext } from "../provider.ts";
import { Documents, type Syntax } from "./compile/documents.ts";
import { findIdConflict } from "./compile/id-types.ts";
import { checkRestrictions } from "./compile/restrictions.ts";
import { spanOf } from "./compile/schema-element.ts";
import { Simplifier } from "./compile/simplifier.ts";
import { ANY_NAME } from "./name-class.ts";
import { element } from "./pattern.ts";
import { Automaton } from "./validate/states.ts";
import { RelaxNgValidator } from "./validate/validator.ts";

export function compileRelaxNg([schema]: readonly Schema[], syntax: Syntax, context: SchemaContext): Grammar {
  // A file that is used twice has its faults found twice.
  const reported = new Set<string>();
  let isBroken = false;
  const report = (finding: Finding): void => {
    const key = `${finding.span?.source.uri} ${finding.span?.start} ${finding.message}`;
    isBroken ||= isError(finding);
    if (reported.size < reported.add(key).size) context.report(finding);
  };
  const documents = new Documents(context);
  const main = documents.main(schema, syntax);
  const span = spanOf(main.root);
  let start = new Simplifier(documents, { ...context, report }).simplify(main);
  if (schema.forAttributes) {
    const bearer = element(ANY_NAME, span);
    bearer.content = start;
    start = bearer;
  }
  const elements = isBroken ? [] : checkRestrictions(start, span, report);
  const conflict = isBroken || schema.forAttributes ? undefined : findIdConflict(elements);
  if (conflict !== undefined) report(conflict);
  const compiled = { start, elements, automaton: new Automaton(context.limits), checksIds: conflict === undefined };
  return { createValidator: (validation, next) => new RelaxNgValidator(compiled, validation.report, next) };
}
