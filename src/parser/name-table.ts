/** Where names are interned. The command has one table. The library starts a new one whenever its table is full. */
import type { Name, NameSymbol } from "./names.ts";

export interface ExpandedName {
  readonly uri: string;
  readonly local: string;
}

export interface Namespace {
  readonly uri: string;
  /** `Name.expanded`, by local part. */
  readonly locals: Map<string, number>;
  readonly names: Map<NameSymbol, Name>;
}

/** Roughly what an entry takes, apart from its text. */
const ENTRY_BYTES = 160;
const BYTES_PER_CHARACTER = 4;
/** The room for the names of documents, beyond what schemas and stylesheets need. */
const SPARE_BYTES = 8 * 1024 * 1024;
/** A stylesheet makes further names as its templates are first called. */
const GROWTH_AFTER_COMPILING = 3;

let tablesMade = 0;

/** The ids of one table mean nothing in another. */
export class NameTable {
  readonly serial = tablesMade++;
  readonly symbols: Map<string, NameSymbol>;
  /** By `Name.id`. */
  readonly names: Name[];
  readonly namespaces = new Map<string, Namespace>();
  /** By `Name.expanded`. */
  readonly expandedNames: ExpandedName[];
  /** What its model held when it was copied. */
  private readonly modelBytes: number | undefined;
  private bytes = 0;
  private largestCompilation = 0;
  private recompiledBytes = 0;

  /** It starts with the names of `model`, under the same ids. */
  constructor(model?: NameTable) {
    this.modelBytes = model?.bytes;
    this.symbols = new Map(model?.symbols);
    this.names = model?.names.slice() ?? [];
    this.expandedNames = model?.expandedNames.slice() ?? [];
    for (const { uri, locals, names } of model?.namespaces.values() ?? [])
      this.namespaces.set(uri, { uri, locals: new Map(locals), names: new Map(names) });
  }

  get isFull(): boolean {
    return this.bytes > SPARE_BYTES + GROWTH_AFTER_COMPILING * (this.largestCompilation + this.recompiledBytes);
  }

  /** Whether it is a copy of `model`, and that has not grown since. */
  startsWithAllOf(model: NameTable): boolean {
    return this.modelBytes === model.bytes;
  }

  countEntry(text: string): void {
    this.bytes += ENTRY_BYTES + BYTES_PER_CHARACTER * text.length;
  }

  /**
   * Runs a compilation, and makes room for its names. What is compiled again after a change of table is plainly in
   * use, so all of that gets room. Of the rest, which may be used only once, just the largest does.
   */
  makingRoomFor<T>(compile: () => T, isAgain: boolean): T {
    const before = this.bytes;
    const compiled = compile();
    if (isAgain) this.recompiledBytes += this.bytes - before;
    else this.largestCompilation = Math.max(this.largestCompilation, this.bytes - before);
    return compiled;
  }
}
