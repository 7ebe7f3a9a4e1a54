/** XPath over documents of any size, one record at a time. */
import { documentParser } from "../parser/read-document.ts";
import { Source } from "../resources/source.ts";
import { SpooledSource } from "../resources/spooled-source.ts";
import * as records from "../stream/record-query.ts"; // deferred
import { type ByteReader, STARVED } from "../text/byte-reader.ts";
import { type ByteStream, requireBytes, type StreamOptions } from "./parse.ts";
import { Call, documentSource, type Input } from "./support.ts";
import { exportedItems, namesOf, type XPathItem, type XPathOptions, xpath31With } from "./xpath.ts";

/** Starves the parser while `isPaused` says so, which keeps it from running ahead of the program. */
class PausingSource extends Source {
  private hasParser = false;

  constructor(
    private readonly inner: Source,
    private readonly isPaused: () => boolean,
  ) {
    super(inner.uri, inner.name, inner.authority);
    this.decoding = inner.decoding;
  }

  override open(): ByteReader {
    const reader = this.inner.open();
    // Later readers locate findings, and cannot wait.
    if (this.hasParser) return reader;
    this.hasParser = true;
    return {
      read: (into, at, length) => (this.isPaused() ? STARVED : reader.read(into, at, length)),
      close: () => reader.close(),
    };
  }
}

/**
 * The value of an XPath 3.1 expression at each element that matches `pattern`, as `xpath --each` gives it. The input is
 * read as the values are asked for. An `XmlError` is thrown after the values that came before the fault.
 */
export async function* evaluateEach(
  pattern: string,
  expression: string,
  input: Input | ByteStream,
  options: XPathOptions & StreamOptions = {},
): AsyncGenerator<XPathItem[], void> {
  const isStream = typeof input === "object" && Symbol.asyncIterator in input;
  const inner = isStream ? new SpooledSource({ name: options.name }) : documentSource(input);
  const values: XPathItem[][] = [];
  const call = new Call(options, inner.name);
  const parser = call.step(() => {
    const { context, workspace } = call;
    workspace.checkCatalogs();
    const query = new records.RecordQuery(pattern, expression, xpath31With(options, context.limits), namesOf(options));
    const handler = query.handler(context, (items) => void values.push(exportedItems(items)));
    const source = new PausingSource(inner, () => values.length > 0);
    return documentParser(source, handler, context, { ...workspace.parseOptions, stopsAtFirstError: true });
  });
  /** Parses until the document ends or has to wait for the stream. */
  function* parseOn(): Generator<XPathItem[]> {
    for (let isPaused = true; isPaused; ) {
      try {
        isPaused = !call.step(() => parser.run()) && values.length > 0;
      } catch (error) {
        yield* values;
        throw error;
      }
      yield* values.splice(0);
    }
  }
  try {
    if (isStream && inner instanceof SpooledSource) {
      for await (const piece of input) {
        inner.append(requireBytes(piece));
        yield* parseOn();
      }
      inner.end();
    }
    yield* parseOn();
    call.finish();
  } finally {
    parser.close();
  }
}
