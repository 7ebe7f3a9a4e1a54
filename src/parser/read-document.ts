import type { Environment } from "../resources/environment.ts";
import type { Source } from "../resources/source.ts";
import type { Handler } from "./handler.ts";
import { type ParseOptions, Parser } from "./parser.ts";

export interface DocumentOptions extends ParseOptions {
  /** Whether XInclude elements are replaced by what they include. */
  readonly xinclude?: boolean | undefined;
}

/** A parser with the filters that the options ask for. */
export function documentParser(
  source: Source,
  handler: Handler,
  environment: Environment,
  options: DocumentOptions = {},
): Parser {
  return new Parser(source, handler, environment, options);
}

/** Sends a document's events to a handler. The source must not starve. */
export function readDocument(
  source: Source,
  handler: Handler,
  environment: Environment,
  options?: DocumentOptions,
): void {
  documentParser(source, handler, environment, options).run();
}
