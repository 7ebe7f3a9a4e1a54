/** Finds the symbol for a name in the window without making a string. */
import { currentNameTable, type NameSymbol, symbolFor } from "./names.ts";

const enum Slots {
  Bits = 11,
  Count = 1 << Bits,
}

/**
 * Recently seen names, two for each hash. It is only a cache in front of the symbol table, so names that collide cost
 * a string each and nothing worse.
 */
const recent: NameSymbol[] = new Array(Slots.Count).fill(symbolFor(""));

/** Where among the recent names the one with these bytes belongs. */
export function nameSlot(view: DataView, start: number, length: number): number {
  let hash = view.getInt32(start + (length & ~3), true) & ~(-1 << ((length & 3) * 8));
  for (let at = start; at + 4 <= start + length; at += 4) hash = Math.imul(hash, 0x01000193) ^ view.getInt32(at, true);
  return Math.imul(hash, 0x9e3779b1) >>> (32 - Slots.Bits);
}

/** Whether the bytes at `at` start with the symbol's. A mismatch is found before any read passes the padding. */
export function startsWithSymbol(view: DataView, at: number, symbol: NameSymbol): boolean {
  const { length } = symbol;
  if ((view.getInt32(at, true) & symbol.mask) !== symbol.head) return false;
  if (length <= 4) return true;
  return (length <= 8 || hasMiddleOf(view, at, symbol)) && view.getInt32(at + length - 4, true) === symbol.tail;
}

function hasMiddleOf(view: DataView, at: number, { middle }: NameSymbol): boolean {
  for (let i = 0; i < middle.length; i++) {
    if (view.getInt32(at + 4 + 4 * i, true) !== middle[i]) return false;
  }
  return true;
}

export function findName(view: DataView, start: number, length: number, slot: number): NameSymbol | undefined {
  const first = recent[slot];
  if (first.length === length && startsWithSymbol(view, start, first)) return first;
  const second = recent[slot ^ 1];
  return second.length === length && startsWithSymbol(view, start, second) ? second : undefined;
}

export function rememberName(symbol: NameSymbol, slot: number): void {
  if (recent[slot].length > 0) recent[slot ^ 1] = recent[slot];
  recent[slot] = symbol;
}

/**
 * Documents repeat themselves: the name before and two bytes nearly always tell which name comes next, and checking a
 * guess is much faster than hashing.
 */
export const guesses: NameSymbol[] = new Array(Slots.Count).fill(symbolFor("xml"));

export function guessSlot(previousId: number, view: DataView, at: number): number {
  return Math.imul((previousId << 16) | view.getUint16(at, true), 0x9e3779b1) >>> (32 - Slots.Bits);
}

/** The serial number of the table whose symbols are remembered here. */
let owner = currentNameTable().serial;

/** Forgets them if another table has become the current one. */
export function followNameTable(): void {
  if (owner === currentNameTable().serial) return;
  owner = currentNameTable().serial;
  recent.fill(symbolFor(""));
  guesses.fill(symbolFor("xml"));
}
