/** Package versions, and the ranges that `xsl:use-package` asks for (XSLT 3.0, 3.5.1). */
import { compareCodePoints, isNCName } from "../../text/characters.ts";

/** Integers, and last perhaps a name. */
export type Version = readonly (number | string)[];

/** Undefined if the text is no version. */
export function parseVersion(text: string): Version | undefined {
  const [, numbers, name] = /^(\d+(?:\.\d+)*)(?:-(.+))?$/s.exec(text.trim()) ?? [];
  if (numbers === undefined || (name !== undefined && !isNCName(name))) return undefined;
  return [...numbers.split(".").map(Number), ...(name === undefined ? [] : [name])];
}

function withoutTrailingZeros(version: Version): Version {
  const numbers = version.filter((part) => typeof part === "number");
  while (numbers.length > 1 && numbers.at(-1) === 0) numbers.pop();
  return [...numbers, ...version.filter((part) => typeof part === "string")];
}

/** A name comes before any number, and before no part at all: 1-beta is earlier than 1. */
export function compareVersions(first: Version, second: Version): number {
  const [a, b] = [withoutTrailingZeros(first), withoutTrailingZeros(second)];
  for (let i = 0; i < Math.max(a.length, b.length); i++) {
    const [x = -1, y = -1] = [a[i], b[i]];
    if (x === y) continue;
    if (typeof x === "string") return typeof y === "string" ? compareCodePoints(x, y) : -1;
    return typeof y === "string" ? 1 : x - y;
  }
  return 0;
}

type VersionTest = (version: Version) => boolean;

/** A test for one version, or with `.*` for all that start with it. `atMost` also lets earlier versions pass. */
function parseBound(text: string, atMost: boolean): VersionTest | undefined {
  const isPrefix = text.endsWith(".*");
  const bound = parseVersion(isPrefix ? text.slice(0, -2) : text);
  if (bound === undefined) return undefined;
  return (version) => {
    if (isPrefix && bound.every((part, i) => (version[i] ?? 0) === part)) return true;
    const order = compareVersions(version, bound);
    return atMost ? order <= 0 : order === 0;
  };
}

function parseRange(text: string): VersionTest | undefined {
  if (text === "*") return () => true;
  const [, from, to] = /^(?:(\S+)\s+)?to\s+(\S+)$/.exec(text) ?? /^(\S+)\+$/.exec(text) ?? [];
  if (from === undefined && to === undefined) return parseBound(text, false);
  const lowest = from === undefined ? [] : parseVersion(from);
  const isLowEnough = to === undefined ? () => true : parseBound(to, true);
  if (lowest === undefined || isLowEnough === undefined) return undefined;
  return (version) => (from === undefined || compareVersions(version, lowest) >= 0) && isLowEnough(version);
}

/** Undefined if the text is no list of ranges. */
export function parseVersionRanges(text: string): VersionTest | undefined {
  const tests = text.split(",").map((range) => parseRange(range.trim()));
  return tests.includes(undefined) ? undefined : (version) => tests.some((test) => test?.(version));
}
