import { type Location, Locations } from "../diagnostics/diagnostic.ts";
import type { Span } from "../diagnostics/finding.ts";
import type { Parser } from "../parser/parser.ts";
import { documentParser } from "../parser/read-document.ts";
import type { Source } from "../resources/source.ts";
import { SpooledSource } from "../resources/spooled-source.ts";
import { guardHandler } from "./callbacks.ts";
import { checkOptions } from "./check-options.ts";
import { CONTENT_HANDLER_METHODS, type ContentHandler, ContentHandlerAdapter } from "./content-handler.ts";
import { checkInput, checkName, documentSource, type Input, namedAs } from "./input.ts";
import { type Options, withCommonChecks } from "./options.ts";
import { type ByteStream, checkStream, feed, type StreamOptions, type WebStream } from "./streams.ts";
import { Call } from "./support.ts";

const PARSE_CHECKS = withCommonChecks<Options>({});
const STREAM_CHECKS = withCommonChecks<StreamOptions>({ name: checkName });

class Parsing {
  private readonly call: Call;
  private readonly locations = new Locations();
  private readonly parser: Parser;
  private isClosed = false;

  constructor(open: () => Source, given: ContentHandler, options: Options) {
    const handler = guardHandler(given, CONTENT_HANDLER_METHODS);
    this.call = new Call(options);
    const { environment, reader } = this.call;
    // The rest of a stream may never come, so an error cannot wait for it.
    const parseOptions = {
      ...reader.parseOptions,
      stopsAtFirstError: true,
      skipsEntities: handler.skippedEntity !== undefined,
    };
    this.parser = this.call.step(() => {
      const source = open();
      this.call.file = source.name;
      handler.setLocator?.((span) => this.locate(span));
      return documentParser(source, new ContentHandlerAdapter(handler), environment, parseOptions);
    });
  }

  /** Returns whether there is more to parse. */
  run(): boolean {
    const isDone = this.call.step(() => this.parser.run());
    if (isDone) this.call.finish();
    return !isDone;
  }

  close(): void {
    this.isClosed = true;
    this.parser.close();
    this.locations.close();
  }

  private locate(span: Span): Location {
    try {
      return this.locations.locate(span);
    } finally {
      // Once the call has ended, nothing else would close the file.
      if (this.isClosed) this.locations.close();
    }
  }
}

/**
 * Sends a document's events to a handler, and throws an `XmlError` if it is ill-formed. A reference to an entity
 * whose text is not available is an error too, unless the handler has `skippedEntity`.
 */
export function parse(input: Input, handler: ContentHandler, options: Options = {}): void {
  checkInput(input);
  checkOptions(options, PARSE_CHECKS);
  const parsing = new Parsing(() => documentSource(input), handler, options);
  try {
    parsing.run();
  } finally {
    parsing.close();
  }
}

/** `parse` for a stream. Events are sent as its pieces arrive, and are the same whatever their size. */
export async function parseStream(
  stream: ByteStream | WebStream,
  handler: ContentHandler,
  options: Options & StreamOptions = {},
): Promise<void> {
  checkStream(stream);
  checkOptions(options, STREAM_CHECKS);
  const source = new SpooledSource(namedAs(options.name));
  const parsing = new Parsing(() => source, handler, options);
  try {
    await feed(stream, source, () => parsing.run());
  } finally {
    parsing.close();
    source.close();
  }
}
