import { CompileFault } from "../diagnostics/finding.ts";
import { textOf } from "../diagnostics/locator.ts";
import { Buffer } from "../platform/node.ts";
import type { Source } from "../resources/source.ts";
import SOAP_STRINGS from "./soap-dictionary.json" with { type: "json" };

type Entries = readonly (readonly [id: number, text: string])[];

/** Strings by id, and the first id of each. */
class StringTable {
  readonly strings = new Map<number, string>();
  readonly ids = new Map<string, number>();
  /** The size in bytes of its longest string, with a one-letter prefix. */
  longestQName = -1;

  constructor(entries: Entries) {
    for (const [id, text] of entries) this.set(id, text);
  }

  set(id: number, text: string): void {
    this.strings.set(id, text);
    if (!this.ids.has(text)) this.ids.set(text, id);
    this.longestQName = Math.max(this.longestQName, Buffer.byteLength(`a:${text}`));
  }
}

let soapDictionary: Dictionary | undefined;

/** Strings that both sides know, by id: even ids are static (MC-NBFS), and odd ones a session's (MC-NBFSE). */
export class Dictionary {
  private nextSessionId = 1;

  /** Building a table takes longer than decoding a small message, so it is shared until a session adds a string. */
  constructor(
    private readonly entries: Entries = [],
    private table = new StringTable(entries),
  ) {}

  /** .NET numbers strings by their place in a list, and doubles that number on the wire. */
  static of(strings: readonly string[]): Dictionary {
    return new Dictionary(strings.map((text, key) => [2 * key, text]));
  }

  /** The 487 strings of MC-NBFS. */
  static soap(): Dictionary {
    soapDictionary ??= Dictionary.of(SOAP_STRINGS);
    return soapDictionary.forNewSession();
  }

  /** From lines of a decimal id, a tab and a string. Nothing is trimmed, because a string may be empty or start with a space. */
  static read(source: Source): Dictionary {
    source.decoding = { plainText: true };
    const entries = new Map<number, string>();
    let start = 0;
    for (const line of textOf(source).toString().split("\n")) {
      const span = { source, start, end: start + Buffer.byteLength(line) };
      start = span.end + 1;
      if (line === "") continue;
      const [, id, text] = /^(\d{1,9})\t([^\0]*)$/.exec(line) ?? [];
      if (id === undefined || entries.has(Number(id))) {
        const message = id === undefined ? "this is not a dictionary entry in UTF-8" : `the id ${id} is given twice`;
        throw new CompileFault({
          code: "binary/bad-dictionary",
          message,
          help: "each line is an id, a tab and a string",
          span,
        });
      }
      entries.set(Number(id), text);
    }
    return new Dictionary([...entries]);
  }

  /** The same static strings, for a session that has none of its own yet. */
  forNewSession(): Dictionary {
    const staticEntries = this.entries.filter(([id]) => id % 2 === 0);
    const hasOnlyThose = this.nextSessionId === 1 && staticEntries.length === this.entries.length;
    return new Dictionary(staticEntries, hasOnlyThose ? this.table : undefined);
  }

  text(id: number): string | undefined {
    return this.table.strings.get(id);
  }

  id(text: string): number | undefined {
    return this.table.ids.get(text);
  }

  /** Whether a text of so many bytes can be one of its strings, with or without a one-letter prefix. It spares a lookup. */
  mayHold(size: number): boolean {
    return size <= this.table.longestQName;
  }

  /** Gives a string the next odd id. */
  addToSession(text: string): number {
    const id = this.nextSessionId;
    if (id === 1) this.table = new StringTable(this.entries);
    this.nextSessionId += 2;
    this.table.set(id, text);
    return id;
  }
}
