/** The workspace of a call that uses schemas. */
import type { Handler } from "../parser/handler.ts";
import type { Grammar, SchemaProvider, SchemaSettings } from "../schema/provider.ts";
import { Workspace } from "../workspace/workspace.ts";
import { abandon, guard, guardHandler, isPromise } from "./callbacks.ts";
import { wrongValue } from "./check-options.ts";
import { HANDLER_METHODS } from "./content-handler.ts";
import { type Options, readerOptions, type Shared } from "./options.ts";

/** The pool knows a provider by its identity, so each has one guarded form. */
const guardedProviders = new WeakMap<SchemaProvider, SchemaProvider>();

function guardGrammar(grammar: Grammar): Grammar {
  if (isPromise(grammar)) abandon(grammar);
  if (isPromise(grammar)) throw wrongValue("what a provider compiles", "a grammar", grammar);
  return {
    supportedOptions: grammar?.supportedOptions,
    createValidator: guard(
      (context, next): Handler => guardHandler(grammar.createValidator(context, next), HANDLER_METHODS),
    ),
  };
}

function guardProvider(provider: SchemaProvider): SchemaProvider {
  const { language, extensions, namespaces, mediaTypes, combinesSchemas } = provider;
  const guarded = guardedProviders.get(provider) ?? {
    language,
    extensions,
    namespaces,
    mediaTypes,
    combinesSchemas,
    compile: guard((schemas, context) => guardGrammar(provider.compile(schemas, context))),
  };
  guardedProviders.set(provider, guarded);
  return guarded;
}

export function workspaceFor(options: Options, schemaSettings?: SchemaSettings, shared?: Shared): Workspace {
  const providers = options.providers?.map(guardProvider);
  return new Workspace(
    Object.assign(readerOptions(options, shared), { providers, schemaSettings, xsdVersion: options.xsdVersion }),
  );
}
