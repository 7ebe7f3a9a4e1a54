import type { Environment } from "../../resources/environment.ts";
import type { Write } from "../../resources/output-file.ts";
import type { Source } from "../../resources/source.ts";
import { readTree } from "../../tree/builder.ts";
import { TreeNode } from "../../tree/node.ts";
import { APPLY_TEMPLATES } from "../runtime/modes.ts";
import type { Outputter } from "../runtime/outputter.ts";
import { EMPTY_STATE, NO_PARAMETERS } from "../runtime/state.ts";
import type { Linker10 } from "./linker.ts";
import { type OutputSettings, Serializer } from "./output.ts";
import type { Global10 } from "./run/globals.ts";
import { ResultStream } from "./run/result.ts";
import { Run, type RunOptions } from "./run/run.ts";
import { UNNAMED } from "./stylesheet.ts";

/** Transforms a document, and writes the principal result as it is made. `output` replaces `xsl:output`. */
export function transform(
  linker: Linker10,
  source: Source,
  write: Write,
  environment: Environment,
  options: RunOptions & { readonly output?: OutputSettings | undefined },
): void {
  const { stylesheet } = linker;
  const tree = readTree(source, environment, { ...options.reading, stripsSpace: stylesheet.stripsSpace });
  const root = new TreeNode(tree, 0);
  const run = new Run(linker, root, environment, options);
  const result = new ResultStream(new Serializer(options.output ?? stylesheet.output, write));
  try {
    for (const { name } of stylesheet.eagerGlobals) run.global(linker.global(name) as Global10);
    // The templates of a 1.0 stylesheet, and the built-in ones, use only what its own kind of result has.
    const out = result as unknown as Outputter;
    APPLY_TEMPLATES.direct(run, out, linker.mode(UNNAMED), root, EMPTY_STATE, NO_PARAMETERS);
  } catch (error) {
    throw run.toFault(error);
  } finally {
    run.locations.close();
  }
  result.end();
}
