import { Locations } from "../diagnostics/diagnostic.ts";
import type { Parser } from "../parser/parser.ts";
import { documentParser } from "../parser/read-document.ts";
import type { Source } from "../resources/source.ts";
import { SpooledSource } from "../resources/spooled-source.ts";
import { type ContentHandler, ContentHandlerAdapter } from "./content-handler.ts";
import { Call, documentSource, type Input, type Options } from "./support.ts";

/** Any readable stream of bytes, Node's or the web's. */
export type ByteStream = AsyncIterable<Uint8Array>;

export interface StreamOptions {
  /** What diagnostics call the stream, and the path that its relative references start from. */
  readonly name?: string | undefined;
}

/** @internal */
export function requireBytes(piece: Uint8Array | string): Uint8Array {
  if (typeof piece === "string") throw new TypeError("the stream must give bytes, so that its encoding can be found");
  return piece;
}

/** @internal Feeds a stream to `source`, calling `run` after each piece until it returns false. */
export async function feed(stream: ByteStream, source: SpooledSource, run: () => boolean): Promise<void> {
  for await (const piece of stream) {
    source.append(requireBytes(piece));
    if (!run()) return;
  }
  source.end();
  run();
}

class Parsing {
  private readonly call: Call;
  private readonly locations = new Locations();
  private readonly parser: Parser;

  constructor(source: Source, handler: ContentHandler, options: Options) {
    this.call = new Call(options, source.name);
    const { context, workspace } = this.call;
    // The rest of a stream may never come, so an error cannot wait for it.
    const parseOptions = {
      ...workspace.parseOptions,
      stopsAtFirstError: true,
      skipsEntities: handler.skippedEntity !== undefined,
    };
    handler.setLocator?.((span) => this.locations.locate(span));
    this.parser = this.call.step(() =>
      documentParser(source, new ContentHandlerAdapter(handler), context, parseOptions),
    );
  }

  /** Returns whether there is more to parse. */
  run(): boolean {
    const isDone = this.call.step(() => this.parser.run());
    if (isDone) this.call.finish();
    return !isDone;
  }

  close(): void {
    this.parser.close();
    this.locations.close();
  }
}

/**
 * Sends a document's events to a handler, and throws an `XmlError` if it is ill-formed. A reference to an entity
 * whose text is not available is an error too, unless the handler has `skippedEntity`.
 */
export function parse(input: Input, handler: ContentHandler, options: Options = {}): void {
  const parsing = new Parsing(documentSource(input), handler, options);
  try {
    parsing.run();
  } finally {
    parsing.close();
  }
}

/** `parse` for a stream. Events are sent as its pieces arrive, and are the same whatever their size. */
export async function parseStream(
  stream: ByteStream,
  handler: ContentHandler,
  options: Options & StreamOptions = {},
): Promise<void> {
  const source = new SpooledSource({ name: options.name });
  const parsing = new Parsing(source, handler, options);
  try {
    await feed(stream, source, () => parsing.run());
  } finally {
    parsing.close();
  }
}
