import type { Environment } from "../resources/environment.ts";
import type { Source } from "../resources/source.ts";
import type { Handler } from "./handler.ts";
import * as html from "./html.ts"; // deferred
import { type ParseOptions, Parser } from "./parser.ts";
import * as xinclude from "./xinclude/xinclude-filter.ts"; // deferred

export interface DocumentOptions extends ParseOptions {
  /** Whether XInclude elements are replaced by what they include. */
  readonly xinclude?: boolean | undefined;
  /** Whether included elements get `xml:base` and `xml:lang` where they need them. They do unless this is false. */
  readonly xincludeFixup?: boolean | undefined;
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
  if (source.isHtml) html.readHtml(source, handler, environment.limits);
  else documentParser(source, handler, environment, options).run();
}
