/** The numbers that one instruction has given, by node. A count stops at the first of them, so numbering is linear. */
export type KnownNumbers = Map<number, number>;

/** Counts from `start` back along `previous`, and notes the number of each counted node on the way. */
export function countBack(
  start: number,
  previous: (at: number) => number,
  counts: (at: number) => boolean,
  known: KnownNumbers,
): number {
  const counted: number[] = [];
  let before = 0;
  for (let at = start; at >= 0; at = previous(at)) {
    if (!counts(at)) continue;
    before = known.get(at) ?? 0;
    if (before > 0) break;
    counted.push(at);
  }
  for (let i = 0; i < counted.length; i++) known.set(counted[i], before + counted.length - i);
  return before + counted.length;
}
