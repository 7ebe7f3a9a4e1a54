import type { Text } from "../parser/events.ts";
import { Sink } from "../parser/handler.ts";
import type { Write } from "../resources/output-file.ts";
import { Output, type OutputOptions } from "./output.ts";

/** The text output method (XSLT 16.3): character data alone, with no escaping. */
export class TextWriter extends Sink {
  private readonly output: Output;

  constructor(write: Write, options: OutputOptions) {
    super();
    this.output = new Output(write, options);
  }

  override text(text: Text): void {
    if (this.output.mapsCharacters) this.output.mapCharacters(text.toString(), (part) => this.raw(part));
    else if (text.hasBytes && this.output.encoding.isUnicode) this.output.append(text.bytes, text.start, text.end);
    else this.raw(text.toString());
  }

  raw(text: string): void {
    const { output } = this;
    if (output.encoding.isUnicode) output.string(text);
    else output.verbatim(text, "plain text");
  }

  flush(): void {
    this.output.flush();
  }

  override endDocument(): void {
    this.output.flush();
  }
}
