/** Stops a search by one of JavaScript's regular expressions that backtracks for too long. Only a clock can. */
import { runWithin } from "../../platform/node.ts";
import { type Limits, limitFault } from "../../resources/limits.ts";
import type { HasSpan } from "../syntax/expression-text.ts";

/** A search that cannot take more steps than this is not timed, since that starts a thread. */
const MOST_UNTIMED_STEPS = 1e9;

/** A bound on the steps of a search, by the length of the text. */
export type Cost = (length: number) => number;

function signsIn(pattern: string): number[] {
  return [/[*+}]/g, /\?/g, /\|/g, /\(/g].map((sign) => pattern.match(sign)?.length ?? 0);
}

/** Counts the ways to try the pattern. It takes every metacharacter for one, which only overestimates. */
export function costOf(pattern: string): Cost {
  const [repeats, optionals, bars] = signsIn(pattern);
  const choices = repeats + optionals + bars;
  const repeatsGroup = /\)[*+{]/.test(pattern);
  return choices > 1 && repeatsGroup ? (length) => (choices + 1) ** (length + choices) : polynomialCostOf(pattern);
}

/** The same for a pattern that is known to have no choice inside a repetition. */
export function polynomialCostOf(pattern: string): Cost {
  const [repeats, optionals, bars, groups] = signsIn(pattern);
  // Branches multiply most when they are spread evenly over the groups.
  const branches = 2 ** optionals * (bars / (groups + 1) + 1) ** (groups + 1);
  return (length) => {
    // The start of the match and the end of each repetition may be anywhere, in order.
    let ways = branches;
    for (let cut = 1; cut <= repeats + 1; cut++) ways *= (length + cut) / cut;
    return ways;
  };
}

/** Runs `search`, which takes at most `steps`. */
export function searchInTime<T>(steps: number, limits: Limits, site: HasSpan | undefined, search: () => T): T {
  if (steps <= MOST_UNTIMED_STEPS) return search();
  const finished = runWithin(limits["regex-time"], search);
  if (finished === undefined) throw limitFault("regex-time", limits, site?.span);
  return finished.value;
}
