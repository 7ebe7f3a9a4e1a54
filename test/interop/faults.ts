/** Copies of a valid document with a fault put in, for comparing verdicts with a peer's. */
const EMPTY_ELEMENT = /<[\w:-]+( [^<>]*)?\/>/g;
const TEXT_ELEMENT = /<([\w:-]+)( [^<>]*[^/<>])?>[^<>]+<\/\1>/g;
const ATTRIBUTE = / (?!xmlns|xsi:)(?<!<\?xml[^>]*)([\w:-]+)="[^"<>]*"/g;

/** What to look for, and what to put in its place. Each keeps the document well-formed. */
const FAULTS: [RegExp, string][] = [
  [EMPTY_ELEMENT, ""],
  [EMPTY_ELEMENT, "$&$&"],
  [EMPTY_ELEMENT, "$&stray text"],
  [EMPTY_ELEMENT, "<stray/>$&"],
  [EMPTY_ELEMENT, '<stray xmlns="urn:stray"/>$&'],
  [TEXT_ELEMENT, ""],
  [TEXT_ELEMENT, "$&$&"],
  [TEXT_ELEMENT, "<$1$2>?</$1>"],
  [TEXT_ELEMENT, "<$1$2>$&</$1>"],
  [ATTRIBUTE, ""],
  [ATTRIBUTE, ' $1="not a value!"'],
  [ATTRIBUTE, '$& stray="1"'],
];

/** A copy for each fault at each place where it fits, or at no more than `most` evenly spaced places. */
export function withFaults(text: string, most = Number.POSITIVE_INFINITY): string[] {
  return FAULTS.flatMap(([pattern, replacement]) => {
    const found = [...text.matchAll(pattern)];
    const places = Math.min(most, found.length);
    return Array.from({ length: places }, (_, i) => {
      const { index, 0: whole } = found[Math.floor(((i + 0.5) / places) * found.length)];
      return text.slice(0, index) + whole.replace(pattern, replacement) + text.slice(index + whole.length);
    });
  });
}
