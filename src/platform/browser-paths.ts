/** POSIX paths. A browser has no files, but the names of inputs are still resolved as paths, from the folder `/`. */

export const sep = "/";

function segmentsOf(path: string): string[] {
  const segments: string[] = [];
  for (const segment of path.split(sep)) {
    if (segment === "..") segments.pop();
    else if (segment !== "" && segment !== ".") segments.push(segment);
  }
  return segments;
}

export function isAbsolute(path: string): boolean {
  return path.startsWith(sep);
}

export function resolve(...paths: string[]): string {
  const fromLastRoot = paths.slice(Math.max(paths.findLastIndex(isAbsolute), 0));
  return sep + segmentsOf(fromLastRoot.join(sep)).join(sep);
}

export function join(...paths: string[]): string {
  return resolve(paths.join(sep));
}

export function dirname(path: string): string {
  return resolve(path, "..");
}

export function basename(path: string): string {
  return segmentsOf(path).at(-1) ?? "";
}

export function relative(folder: string, path: string): string {
  const from = segmentsOf(folder);
  const to = segmentsOf(path);
  let shared = 0;
  while (shared < from.length && from[shared] === to[shared]) shared++;
  return [...from.slice(shared).map(() => ".."), ...to.slice(shared)].join(sep);
}

export const posix = { resolve };
/** A path with a drive letter can be written in a document, and is then only made into a URI. */
export const win32 = { resolve: (path: string): string => path };
