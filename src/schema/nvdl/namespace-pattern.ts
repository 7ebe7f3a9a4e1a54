/** A rule's `ns`, split at its wildcards, each of which stands for any run of characters. */
export type NamespacePattern = readonly string[];

export function parsePattern(ns: string, wildCard: string): NamespacePattern {
  return wildCard === "" ? [ns] : ns.split(wildCard);
}

export function matches(pattern: NamespacePattern, uri: string): boolean {
  const [first] = pattern;
  if (pattern.length === 1) return uri === first;
  const last = pattern[pattern.length - 1];
  let at = first.length;
  for (const piece of pattern.slice(1, -1)) {
    at = uri.indexOf(piece, at);
    if (at < 0) return false;
    at += piece.length;
  }
  return uri.startsWith(first) && uri.endsWith(last) && at <= uri.length - last.length;
}

/** Whether some namespace matches both. With a wildcard in each, only their two ends can disagree. */
export function compete(a: NamespacePattern, b: NamespacePattern): boolean {
  if (a.length === 1 || b.length === 1) return a.length === 1 ? matches(b, a[0]) : matches(a, b[0]);
  const [endA, endB] = [a[a.length - 1], b[b.length - 1]];
  return (a[0].startsWith(b[0]) || b[0].startsWith(a[0])) && (endA.endsWith(endB) || endB.endsWith(endA));
}
