/**
 * Keeps the documents that a stylesheet or a schema looks things up in, such as code lists and translations, from one
 * evaluation to the next. Reading them again can take longer than the work on each small input.
 */
import { currentNameTable } from "../parser/names.ts";
import { fileVersion } from "../resources/disk.ts";
import type { Environment } from "../resources/environment.ts";
import { FileSource } from "../resources/source.ts";
import { readTree } from "./builder.ts";
import type { Tree } from "./tree.ts";

export type ReadTree = typeof readTree;

/** The most memory that the kept trees take in all. */
const MOST_BYTES = 128 * 1024 * 1024;

interface Entry {
  readonly tree: Tree;
  /** What the file was, and how it was read. */
  readonly version: string;
}

export class DocumentCache {
  /** By URI, the documents that the last evaluation used. */
  private kept = new Map<string, Entry>();

  /** Runs one evaluation, which reads its documents with `read`. */
  use<T>(evaluate: (read: ReadTree) => T): T {
    const earlier = this.kept;
    const used = new Map<string, Entry>();
    let bytes = 0;
    // An evaluation that starts inside this one must not take its trees.
    this.kept = new Map();

    const read: ReadTree = (source, environment, options) => {
      // What an input refers to is read with that input's rights, so it is never shared.
      if (!(source instanceof FileSource && source.authority.trusted)) return readTree(source, environment, options);
      const version = JSON.stringify([
        fileVersion(source.path),
        currentNameTable().serial,
        environment.limits,
        options,
      ]);
      const known = earlier.get(source.uri);
      earlier.delete(source.uri);
      const { tree, standsAlone } =
        known?.version === version ? reuse(known.tree) : readAfresh(source, environment, options);
      bytes += tree.byteLength;
      if (standsAlone && bytes <= MOST_BYTES) used.set(source.uri, { tree, version });
      return tree;
    };

    try {
      return evaluate(read);
    } finally {
      this.kept = used;
    }
  }
}

interface Reading {
  readonly tree: Tree;
  /** Whether reading it opened no other file and reported nothing, so that nothing is lost by skipping that. */
  readonly standsAlone: boolean;
}

function reuse(tree: Tree): Reading {
  tree.moveToEndOfOrder();
  return { tree, standsAlone: true };
}

function readAfresh(source: FileSource, environment: Environment, options: Parameters<ReadTree>[2]): Reading {
  let standsAlone = true;
  const report: Environment["report"] = (finding) => {
    standsAlone = false;
    environment.report(finding);
  };
  const onReference = (): void => {
    standsAlone = false;
  };
  const tree = environment.resources.observe(onReference, () => readTree(source, { ...environment, report }, options));
  return { tree, standsAlone };
}
