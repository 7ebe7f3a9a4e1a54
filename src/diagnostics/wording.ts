/** Phrases that messages share. Text from the input stays raw here; reporters escape it. */

const LONGEST_QUOTE = 60;
const LONGEST_LIST = 8;

let isInFull = false;

/** Whether quotations and lists are left whole from now on. Every engine words findings, so it is set for the thread. */
export function showInFull(wanted: boolean): void {
  isInFull = wanted;
}

/** `text` in double quotes, shortened if it is long. */
export function quote(text: string): string {
  if (isInFull || text.length <= LONGEST_QUOTE) return `"${text}"`;
  return `"${text.slice(0, LONGEST_QUOTE - 1).replace(/[\ud800-\udbff]$/, "")}…"`;
}

/** "a", "a or b", "a, b or c"; a long list ends "or 12 more". */
export function listOf(items: readonly string[], conjunction: "or" | "and" = "or"): string {
  const shown =
    !isInFull && items.length > LONGEST_LIST
      ? [...items.slice(0, LONGEST_LIST - 1), `${items.length - LONGEST_LIST + 1} more`]
      : items;
  return shown.length < 2 ? shown.join("") : `${shown.slice(0, -1).join(", ")} ${conjunction} ${shown.at(-1)}`;
}

/** "1 file", "2,048 files" */
export function count(amount: number, singular: string, plural = `${singular}s`): string {
  return `${groupDigits(amount)} ${amount === 1 ? singular : plural}`;
}

/** By hand, because starting `Intl` takes longer than validating a small file. */
export function groupDigits(amount: number): string {
  return String(amount).replace(/\B(?=(\d{3})+$)/g, ",");
}

/** Names beyond this length are compared by their start, which keeps a suggestion cheap. */
const LONGEST_COMPARED = 64;

/** The last three rows of the table of distances, used in turn. */
const rows = [0, 1, 2].map(() => new Uint8Array(LONGEST_COMPARED + 1));

/** Edits between two words, where swapping neighbours is one edit and letter case is free. */
function editDistance(first: string, second: string): number {
  const a = first.toLowerCase().slice(0, LONGEST_COMPARED);
  const b = second.toLowerCase().slice(0, LONGEST_COMPARED);
  for (let j = 0; j <= b.length; j++) rows[0][j] = j;
  for (let i = 1; i <= a.length; i++) {
    const row = rows[i % 3];
    const previous = rows[(i + 2) % 3];
    const beforePrevious = rows[(i + 1) % 3];
    const letter = a.charCodeAt(i - 1);
    row[0] = i;
    for (let j = 1; j <= b.length; j++) {
      const other = b.charCodeAt(j - 1);
      const best = Math.min(previous[j] + 1, row[j - 1] + 1, previous[j - 1] + (letter === other ? 0 : 1));
      const isSwap = i > 1 && j > 1 && letter === b.charCodeAt(j - 2) && other === a.charCodeAt(i - 2);
      row[j] = isSwap ? Math.min(best, beforePrevious[j - 2] + 1) : best;
    }
  }
  return rows[a.length % 3][b.length];
}

/** Candidates beyond this many are not searched, so that many findings in a huge grammar stay linear. */
const MOST_CANDIDATES = 2000;

/** The candidate that `word` is most likely a misspelling of. */
export function closest(word: string, candidates: Iterable<string>): string | undefined {
  let best: string | undefined;
  let bound = Math.min(3, Math.floor(word.length / 3)) + 1;
  let searched = 0;
  for (const candidate of candidates) {
    if (++searched > MOST_CANDIDATES) break;
    if (candidate === word || Math.abs(candidate.length - word.length) >= bound) continue;
    const distance = editDistance(word, candidate);
    if (distance < bound) [best, bound] = [candidate, distance];
  }
  return best;
}

/** "did you mean <title>?", if a candidate is close enough. */
export function didYouMean(
  word: string,
  candidates: Iterable<string>,
  show: (name: string) => string = quote,
): string | undefined {
  const suggestion = closest(word, candidates);
  return suggestion === undefined ? undefined : `did you mean ${show(suggestion)}?`;
}

/** `candidates`, with those most like `word` first when there are too many to list. */
export function nearestFirst(word: string, candidates: readonly string[]): string[] {
  if (candidates.length <= LONGEST_LIST || candidates.length > MOST_CANDIDATES) return [...candidates];
  return candidates
    .map((candidate) => ({ candidate, distance: editDistance(word, candidate) }))
    .sort((a, b) => a.distance - b.distance)
    .map(({ candidate }) => candidate);
}

/** `<name>` */
export function tagged(name: string): string {
  return `<${name}>`;
}
