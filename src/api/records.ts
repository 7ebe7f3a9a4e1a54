/** XPath over documents of any size, one record at a time. */
import type { Span } from "../diagnostics/finding.ts";
import { documentParser } from "../parser/read-document.ts";
import { Source } from "../resources/source.ts";
import { SpooledSource } from "../resources/spooled-source.ts";
import { RecordQuery } from "../stream/record-query.ts";
import { type ByteReader, STARVED } from "../text/byte-reader.ts";
import { checkOptions, checkString, oneOf } from "./check-options.ts";
import { GivenNodes } from "./given-nodes.ts";
import { checkInput, checkName, documentSource, type Input, namedAs } from "./input.ts";
import { withCommonChecks } from "./options.ts";
import { fromItems, toSequence, type XPathItem } from "./sequences.ts";
import { type ByteStream, isStream, piecesOf, type StreamOptions, type WebStream } from "./streams.ts";
import { Call } from "./support.ts";
import { namesOf, variablesOf, XPATH_CHECKS, type XPath31Options, xpath31With } from "./xpath-options.ts";

const EACH_CHECKS = withCommonChecks<XPath31Options & StreamOptions & { version: unknown }>({
  name: checkName,
  ...XPATH_CHECKS,
  version: oneOf("3.1"),
});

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

  override origin(start: number, end: number): Span {
    return this.inner.origin(start, end);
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
  input: Input | ByteStream | WebStream,
  options: XPath31Options & StreamOptions = {},
): AsyncGenerator<XPathItem[], void> {
  checkString(pattern, "the pattern");
  checkString(expression, "the expression");
  if (!isStream(input)) checkInput(input);
  checkOptions(options, EACH_CHECKS);
  const spooled = new SpooledSource(namedAs(options.name));
  const values: XPathItem[][] = [];
  const call = new Call(options);
  const parser = call.step(() => {
    const { environment, reader } = call;
    const inner = isStream(input) ? spooled : documentSource(input, options.name);
    call.file = inner.name;
    reader.checkCatalogs();
    const { find } = new GivenNodes(environment, reader.parseOptions);
    const variables = variablesOf(options, (value, what) => toSequence(value, what, find));
    const language = xpath31With(options, variables, environment.limits);
    const query = new RecordQuery(pattern, expression, language, namesOf(options));
    const handler = query.handler(environment, (items) => void values.push(fromItems(items)));
    const source = new PausingSource(inner, () => values.length > 0);
    return documentParser(source, handler, environment, { ...reader.parseOptions, stopsAtFirstError: true });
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
    if (isStream(input)) {
      for await (const piece of piecesOf(input)) {
        spooled.append(piece);
        yield* parseOn();
      }
      spooled.end();
    }
    yield* parseOn();
    call.finish();
  } finally {
    parser.close();
    spooled.close();
  }
}
