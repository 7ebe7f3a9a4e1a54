/** The symbol table. Names are interned, so grammars can step on their ids. */
import { Buffer } from "../platform/node.ts";
import { isQName } from "../text/characters.ts";
import { type ExpandedName, type Namespace, NameTable } from "./name-table.ts";
import type { NamespaceScope } from "./namespace-scope.ts";

/** @internal What the form of a name means to namespace processing. */
export const enum NameForm {
  Unprefixed,
  Prefixed,
  /** `xmlns` or `xmlns:prefix` */
  Declaration,
  /** Not a QName. */
  Malformed,
}

function formOf(text: string): NameForm {
  if (!text.includes(":")) return text === "xmlns" ? NameForm.Declaration : NameForm.Unprefixed;
  if (!isQName(text)) return NameForm.Malformed;
  return text.startsWith("xmlns:") ? NameForm.Declaration : NameForm.Prefixed;
}

/** Four bytes as a little-endian word. Those past the end are zero. */
function wordAt(octets: string, start: number): number {
  let word = 0;
  for (let i = 0; i < 4 && start + i < octets.length; i++) word |= octets.charCodeAt(start + i) << (8 * i);
  return word;
}

/** A name as it is written, before any namespace is known. */
export class NameSymbol {
  /** @internal Small and dense. */
  readonly id: number;
  readonly text: string;
  /** @internal `bytes.length`, which the scanner reads for every tag. */
  readonly length: number;
  /** @internal The first four of `bytes` as a little-endian word, so that they are compared at once. */
  readonly head: number;
  /** @internal The last four, which may overlap the first. */
  readonly tail: number;
  /** @internal The words from the fifth byte up to `tail`, which a name of up to eight bytes does not have. */
  readonly middle: number[] = [];
  /** @internal The bits of `head` that count: all of them, unless the name is shorter than a word. */
  readonly mask: number;
  /** @internal */
  readonly form: NameForm;
  /** @internal The scope in which it was last resolved, and the name that it had there. */
  lastScope: NamespaceScope | undefined = undefined;
  /** @internal */
  lastName: Name | undefined = undefined;
  /** @internal The serial number of the last tag that had it as an attribute. */
  lastTag = 0;
  /** Most symbols of a large DTD never need these two. */
  private encoded: Buffer | undefined = undefined;
  private plainName: Name | undefined = undefined;

  /** @internal */
  constructor(id: number, text: string) {
    this.id = id;
    this.text = text;
    this.form = formOf(text);
    const octets = /^[!-~]*$/.test(text) ? text : this.bytes.toString("latin1");
    this.length = octets.length;
    this.head = wordAt(octets, 0);
    this.tail = wordAt(octets, Math.max(octets.length - 4, 0));
    for (let at = 4; at < octets.length - 4; at += 4) this.middle.push(wordAt(octets, at));
    this.mask = octets.length < 4 ? ~(-1 << (8 * octets.length)) : -1;
  }

  /** @internal UTF-8. */
  get bytes(): Buffer {
    this.encoded ??= Buffer.from(this.text);
    return this.encoded;
  }

  /** @internal The name taken whole, in no namespace: an unprefixed attribute, or any name when namespaces are off. */
  get plain(): Name {
    this.plainName ??= new Name(this, "", "", this.text);
    return this.plainName;
  }

  /** @internal */
  rememberResolution(scope: NamespaceScope, name: Name): void {
    if (this.lastScope === undefined) resolvedSymbols.push(this);
    this.lastScope = scope;
    this.lastName = name;
  }
}

let table = new NameTable();
const resolvedSymbols: NameSymbol[] = [];

/** @internal */
export function currentNameTable(): NameTable {
  return table;
}

/** @internal */
export function setNameTable(next: NameTable): void {
  // The names are those of the old table, and a scope would keep its whole document alive.
  for (const symbol of resolvedSymbols) symbol.lastScope = symbol.lastName = undefined;
  resolvedSymbols.length = 0;
  table = next;
}

/** @internal For a cache that holds ids and outlives a call: gives the one that belongs to the current table. */
export function perNameTable<T>(create: () => T): () => T {
  const values = new WeakMap<NameTable, T>();
  return () => {
    const value = values.get(table) ?? create();
    values.set(table, value);
    return value;
  };
}

/** An element or attribute name. Within one call, equal names are one object. */
export class Name {
  /** @internal Small and dense. */
  readonly id: number;
  /** @internal Shared by all names with this namespace and local part, whatever their prefix. Small and dense. */
  readonly expanded: number;
  /** @internal */
  readonly symbol: NameSymbol;
  /** As written: `prefix:local`. */
  readonly qualified: string;
  /** Empty if there is none. */
  readonly prefix: string;
  readonly local: string;
  /** Empty if there is none. */
  readonly uri: string;

  /** @internal */
  constructor(symbol: NameSymbol, uri: string, prefix: string, local: string) {
    table.countEntry(local);
    this.id = table.names.push(this) - 1;
    this.expanded = expandedId(uri, local);
    this.symbol = symbol;
    this.qualified = symbol.text;
    this.prefix = prefix;
    this.local = local;
    this.uri = expandedName(this.expanded).uri;
  }
}

export function symbolFor(text: string): NameSymbol {
  const { symbols } = table;
  let symbol = symbols.get(text);
  if (symbol === undefined) {
    table.countEntry(text);
    symbol = new NameSymbol(symbols.size, text);
    symbols.set(text, symbol);
  }
  return symbol;
}

function namespaceFor(uri: string): Namespace {
  let namespace = table.namespaces.get(uri);
  if (namespace === undefined) {
    table.countEntry(uri);
    namespace = { uri, locals: new Map(), names: new Map() };
    table.namespaces.set(uri, namespace);
  }
  return namespace;
}

/** The name that a QName has in a namespace. */
export function qualify(symbol: NameSymbol, uri: string): Name {
  if (uri === "") return symbol.plain;
  const { names } = namespaceFor(uri);
  let name = names.get(symbol);
  if (name === undefined) {
    const colon = symbol.text.indexOf(":");
    name = new Name(symbol, uri, symbol.text.slice(0, Math.max(colon, 0)), symbol.text.slice(colon + 1));
    names.set(symbol, name);
  }
  return name;
}

/** The name written `qualified` (`local` or `prefix:local`) in the namespace `uri`. */
export function nameFor(qualified: string, uri = ""): Name {
  return qualify(symbolFor(qualified), uri);
}

export function nameWithId(id: number): Name {
  return table.names[id];
}

/** The `expanded` of every name with this namespace and local part. */
export function expandedId(uri: string, local: string): number {
  const namespace = namespaceFor(uri);
  let id = namespace.locals.get(local);
  if (id === undefined) {
    table.countEntry(local);
    id = table.expandedNames.push({ uri: namespace.uri, local }) - 1;
    namespace.locals.set(local, id);
  }
  return id;
}

export function expandedName(id: number): ExpandedName {
  return table.expandedNames[id];
}
