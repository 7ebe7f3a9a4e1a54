import type { Environment } from "../resources/environment.ts";
import { MemorySource, type Source } from "../resources/source.ts";
import type { Handler } from "./handler.ts";
import type { DocumentOptions } from "./options.ts";
import { Parser } from "./parser.ts";
import * as xinclude from "./xinclude/xinclude-filter.ts"; // deferred

/** Text whose events need not come from the XML parser. */
export abstract class EventSource extends MemorySource {
  /** Returns false, having sent nothing, if the text has to be parsed after all. */
  abstract sendEvents(handler: Handler, environment: Environment, options: DocumentOptions | undefined): boolean;
}

/** A parser with the filters that the options ask for. */
export function documentParser(
  source: Source,
  handler: Handler,
  environment: Environment,
  options: DocumentOptions = {},
): Parser {
  return options.xinclude
    ? xinclude.includingParser(source, handler, environment, options)
    : new Parser(source, handler, environment, options);
}

/** Sends a document's events to a handler. The source must not starve. */
export function readDocument(
  source: Source,
  handler: Handler,
  environment: Environment,
  options?: DocumentOptions,
): void {
  if (source instanceof EventSource && source.sendEvents(handler, environment, options)) return;
  documentParser(source, handler, environment, options).run();
}
