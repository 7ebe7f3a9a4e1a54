/**
 * Keeps a long-running process flat. Calls intern their names in a table that is replaced when it is full, and that
 * goes when its last user does. Whatever holds its ids is compiled again or moved when it is next used, but for a
 * stream that is under way, which keeps its table to its end.
 */
import { followNameTable } from "../parser/name-cache.ts";
import { NameTable } from "../parser/name-table.ts";
import { currentNameTable, setNameTable } from "../parser/names.ts";
import type { Tree } from "../tree/tree.ts";

/**
 * The table outside any call, which gets the names that modules make as they load. Those are constants in the code, so
 * every other table starts as a copy of it.
 */
const builtIn = currentNameTable();
let latest: NameTable | undefined;
/** The trees that were moved away from a table. A stream that comes back to it may still hold them. */
const movedTrees = new WeakMap<NameTable, Set<Tree>>();

function copyOfBuiltIn(): NameTable {
  const outer = currentNameTable();
  setNameTable(builtIn);
  // A symbol makes its plain name on demand, which for one that all tables share has to happen now.
  for (const symbol of builtIn.symbols.values()) void symbol.plain;
  setNameTable(outer);
  return new NameTable(builtIn);
}

/** The table for a call that starts now: `wanted`, unless a bundler has loaded further modules since that was made. */
export function nameTableForCall(wanted = currentNameTable()): NameTable {
  if (wanted.startsWithAllOf(builtIn)) return wanted;
  if (!latest?.startsWithAllOf(builtIn)) latest = copyOfBuiltIn();
  return latest;
}

/** Makes a tree from an earlier call fit for this one. */
export function adoptTree(tree: Tree): void {
  const { nameTable } = tree;
  if (nameTable === currentNameTable()) return;
  movedTrees.set(nameTable, (movedTrees.get(nameTable) ?? new Set<Tree>()).add(tree));
  tree.moveToCurrentNameTable();
}

function switchTo(table: NameTable): void {
  if (table === currentNameTable()) return;
  setNameTable(table);
  if (table === builtIn) return;
  followNameTable();
  for (const tree of movedTrees.get(table) ?? []) adoptTree(tree);
  movedTrees.delete(table);
}

/** Runs one step of a call, with its names in `table`. */
export function withNameTable<T>(table: NameTable, action: () => T): T {
  const outer = currentNameTable();
  switchTo(table);
  try {
    return action();
  } finally {
    switchTo(outer);
    if (latest?.isFull) latest = undefined;
  }
}

/** Runs a whole call. Any call inside it has the same table. */
export function withNames<T>(action: () => T): T {
  return withNameTable(nameTableForCall(), action);
}
