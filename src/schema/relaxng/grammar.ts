import { type Finding, isError } from "../../diagnostics/finding.ts";
import { withoutRepeats } from "../loader.ts";
import type { Grammar, Schema, SchemaContext } from "../provider.ts";
import { withEmbeddedRules } from "../schematron/embedded.ts";
import { Documents, type Syntax } from "./compile/documents.ts";
import { findIdConflict } from "./compile/id-types.ts";
import { checkRestrictions } from "./compile/restrictions.ts";
import { spanOf } from "./compile/schema-element.ts";
import { Simplifier } from "./compile/simplifier.ts";
import { ANY_NAME } from "./name-class.ts";
import { element } from "./pattern.ts";
import { Automaton } from "./validate/states.ts";
import { RelaxNgValidator } from "./validate/validator.ts";

/** The NVDL option, under the name that scripts written for Jing use. */
const CHECK_IDS = "http://www.thaiopensource.com/validate/check-id-idref";

export function compileRelaxNg([schema]: readonly Schema[], syntax: Syntax, context: SchemaContext): Grammar {
  const reportOnce = withoutRepeats(context.report);
  let isBroken = false;
  const report = (finding: Finding): void => {
    isBroken ||= isError(finding);
    reportOnce(finding);
  };
  const documents = new Documents(context);
  const main = documents.main(schema, syntax);
  const span = spanOf(main.root);
  let start = new Simplifier(documents, { ...context, report }).simplify(main);
  if (schema.forAttributes) {
    const virtualElement = element(ANY_NAME, span);
    virtualElement.content = start;
    start = virtualElement;
  }
  const elements = isBroken ? [] : checkRestrictions(start, span, report);
  const conflict = isBroken ? undefined : findIdConflict(elements);
  if (conflict !== undefined && !schema.isSubschema) report(conflict);
  const compiled = { start, elements, automaton: new Automaton(context.limits) };
  const grammar: Grammar = {
    supportedOptions: conflict === undefined ? [CHECK_IDS] : [],
    createValidator({ report, options }, next) {
      // A section of a compound document may refer to IDs in another, so under NVDL the checks must be asked for.
      const checksIds = conflict === undefined && (options?.has(CHECK_IDS) ?? true);
      return new RelaxNgValidator(compiled, { report, checksIds }, next);
    },
  };
  return schema.forAttributes ? grammar : withEmbeddedRules(grammar, schema, documents.roots, context);
}
