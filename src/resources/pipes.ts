/** Schemas and stylesheets that come through a pipe, as in `--schema <(curl …)`. */
import { basename, readFileSync, statSync } from "../platform/node.ts";
import { fileFault } from "./file-errors.ts";
import { MemorySource, type Source, TRUSTED } from "./source.ts";
import { pathToUri } from "./uri.ts";

export function isPipe(path: string): boolean {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    return stats !== undefined && (stats.isFIFO() || stats.isSocket());
  } catch {
    // Opening it will say what is wrong.
    return false;
  }
}

/** A pipe can be read only once, so it is kept. The references in one with no folder start from the working folder. */
export function readPipe(path: string): Source {
  const uri = pathToUri(/^\/(dev|proc)\//.test(path) ? `<${basename(path)}>` : path);
  try {
    return new MemorySource(readFileSync(path === "/dev/stdin" ? 0 : path), { name: path, uri, authority: TRUSTED });
  } catch (error) {
    throw fileFault("read", path, error);
  }
}
