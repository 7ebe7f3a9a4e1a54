/** The configurations of a counting automaton: a position and its counts. Merging them keeps their number small. */
import type { Move, Position } from "./position-graph.ts";

export interface Configuration<Term> {
  readonly position: Position<Term>;
  /** Two numbers for each counted loop around the position: the fewest and the most rounds that may still follow. */
  readonly counts: readonly number[];
}

/** After sorting, a configuration is compared with this many before it. */
const MERGE_WINDOW = 16;

/** Whether all the loops inside the first `keptLoops` have had their least number of rounds. */
export function mayLeave(counts: readonly number[], keptLoops: number): boolean {
  for (let i = 2 * keptLoops; i < counts.length; i += 2) {
    if (counts[i] > 0) return false;
  }
  return true;
}

/** The configuration after reading a move's term; undefined if the counts forbid the move. */
export function advance<Term>(from: Configuration<Term>, move: Move<Term>): Configuration<Term> | undefined {
  const { target, keptLoops, repeats } = move;
  const last = 2 * keptLoops - 2;
  if (!mayLeave(from.counts, keptLoops) || (repeats && from.counts[last + 1] === 0)) return undefined;
  const counts = from.counts.slice(0, 2 * keptLoops);
  if (repeats) {
    counts[last] = Math.max(counts[last] - 1, 0);
    counts[last + 1]--;
  }
  for (let i = keptLoops; i < target.counters.length; i++) {
    counts.push(Math.max(target.counters[i].min - 1, 0), target.counters[i].max - 1);
  }
  return { position: target.next[0] ?? target, counts };
}

function compare<Term>(a: Configuration<Term>, b: Configuration<Term>): number {
  if (a.position !== b.position) return b.position.id - a.position.id;
  for (let i = 0; i < a.counts.length; i++) {
    if (a.counts[i] !== b.counts[i]) return a.counts[i] < b.counts[i] ? -1 : 1;
  }
  return 0;
}

/** Counts that allow exactly what `a` or `b` does: if one contains the other, or they differ in one range that joins up. */
function union(a: readonly number[], b: readonly number[]): readonly number[] | undefined {
  let aContains = true;
  let bContains = true;
  let differences = 0;
  let at = 0;
  for (let i = 0; i < a.length; i += 2) {
    if (a[i] === b[i] && a[i + 1] === b[i + 1]) continue;
    aContains &&= a[i] <= b[i] && a[i + 1] >= b[i + 1];
    bContains &&= b[i] <= a[i] && b[i + 1] >= a[i + 1];
    differences++;
    at = i;
  }
  if (aContains || bContains) return aContains ? a : b;
  if (differences > 1 || a[at] > b[at + 1] + 1 || b[at] > a[at + 1] + 1) return undefined;
  return a.toSpliced(at, 2, Math.min(a[at], b[at]), Math.max(a[at + 1], b[at + 1]));
}

/** Sorts and merges configurations, so that nested repetitions keep a few and not one for each way to count. */
export function simplify<Term>(configurations: Configuration<Term>[]): Configuration<Term>[] {
  if (configurations.length < 2) return configurations;
  const kept: Configuration<Term>[] = [];
  for (const { position, counts } of configurations.sort(compare)) {
    let merged = counts;
    for (let i = kept.length - 1; i >= 0 && i >= kept.length - MERGE_WINDOW && kept[i].position === position; i--) {
      const both = union(kept[i].counts, merged);
      if (both === undefined) continue;
      merged = both;
      kept.splice(i, 1);
    }
    kept.push({ position, counts: merged });
  }
  return kept;
}
