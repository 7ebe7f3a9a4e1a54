import { Fault } from "../../diagnostics/finding.ts";
import type { Environment } from "../../resources/environment.ts";
import type { Write } from "../../resources/output-file.ts";
import type { Source } from "../../resources/source.ts";
import { readTree } from "../../tree/builder.ts";
import { TreeNode } from "../../tree/node.ts";
import { type OutputSettings, Serializer } from "./output.ts";
import { ResultStream } from "./run/result.ts";
import { Run, type RunOptions } from "./run/run.ts";
import { type Stylesheet, UNNAMED } from "./stylesheet.ts";

/** Transforms a document, and writes the principal result as it is made. `output` replaces `xsl:output`. */
export function transform(
  stylesheet: Stylesheet,
  source: Source,
  write: Write,
  environment: Environment,
  options: RunOptions & { readonly output?: OutputSettings | undefined },
): void {
  const tree = readTree(source, environment, { ...options.reading, stripsSpace: stylesheet.stripsSpace });
  const root = new TreeNode(tree, 0);
  const run = new Run(stylesheet, root, environment, options);
  const result = new ResultStream(new Serializer(options.output ?? stylesheet.output, write));
  try {
    for (const global of stylesheet.eagerGlobals) run.global(global);
    run.apply(stylesheet.mode(UNNAMED), [root], result, undefined);
  } catch (error) {
    if (!(error instanceof RangeError && error.message.includes("call stack"))) throw error;
    throw new Fault({
      code: "limit/stack",
      message: "the stylesheet recurses too deeply for the call stack",
      help: "recursion through predicates, sort keys or dyn:evaluate() cannot go as deep as templates",
    });
  } finally {
    run.locations.close();
  }
  result.end();
}
