/** Normalization together with the validation that its parameters ask for. */
import { Fault } from "../diagnostics/finding.ts";
import type { Settings } from "../normalize/parameters.ts";
import type { Handler } from "../parser/handler.ts";
import type { Grammar, SchemaContext } from "../schema/provider.ts";
import { PrologBuffer } from "./prolog-buffer.ts";
import { namedValidators, type ValidatorFactory } from "./validation.ts";

/** `next` behind the validators that the settings ask for, which supply defaults and normalized values to it. */
export function withValidators(
  settings: Settings,
  grammars: readonly Grammar[] | undefined,
  base: SchemaContext,
  next: Handler,
): Handler {
  if (grammars === undefined && !settings.validate && !settings["validate-if-schema"]) return next;
  const context = { ...base, augment: { defaults: true, normalizeValues: settings["datatype-normalization"] } };
  return new PrologBuffer((prolog) => {
    const validators =
      grammars?.map(
        (grammar): ValidatorFactory =>
          (after) =>
            grammar.createValidator(context, after),
      ) ??
      namedValidators(prolog, context, {
        against: "auto",
        requireSchema: settings.validate,
        namespaces: settings.namespaces,
      });
    if (validators.length > 0 || !settings.validate)
      return validators.reduceRight((after, create) => create(after), next);
    throw new Fault({
      code: "normalize/no-schema",
      message: "there is no DTD or schema to validate against",
      help: "name one in the document or with --schema, or use validate-if-schema",
      span: prolog.root.span(),
    });
  });
}
