import { Fault, type Report } from "../../diagnostics/finding.ts";
import { didYouMean, quote } from "../../diagnostics/wording.ts";
import { expandedId, expandedName } from "../../parser/names.ts";
import type { Environment } from "../../resources/environment.ts";
import type { Write } from "../../resources/output-file.ts";
import type { Source } from "../../resources/source.ts";
import { readTree } from "../../tree/builder.ts";
import { TreeNode } from "../../tree/node.ts";
import { Serializer } from "./output.ts";
import { ResultStream } from "./run/result.ts";
import { Run, type RunOptions } from "./run/run.ts";
import { type Stylesheet, UNNAMED } from "./stylesheet.ts";

/** Transforms a document, and writes the principal result as it is made. */
export function transform(
  stylesheet: Stylesheet,
  source: Source,
  write: Write,
  environment: Environment,
  options: RunOptions,
): void {
  const tree = readTree(source, environment, { ...options.reading, stripsSpace: stylesheet.stripsSpace });
  const root = new TreeNode(tree, 0);
  const run = new Run(stylesheet, root, environment, options);
  const result = new ResultStream(new Serializer(stylesheet.output, write));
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

/**
 * The `Name.expanded` of a parameter that a user names as `local`, `prefix:local` or `{uri}local`. Builds often pass
 * parameters that a stylesheet lacks, so only a likely mistake gets a warning.
 */
export function parameterName({ globals, namespaces }: Stylesheet, text: string, report: Report): number {
  const [, braced, prefix, local] = /^(?:Q?\{([^}]*)\}|([^:]+):)?(.*)$/s.exec(text) as RegExpExecArray;
  const name = expandedId(braced ?? (prefix === undefined ? "" : (namespaces.lookup(prefix) ?? prefix)), local);
  if (globals.get(name)?.isParameter) return name;
  const declared = [...globals].flatMap(([other, { isParameter }]) => (isParameter ? expandedName(other).local : []));
  const help = globals.has(name) ? "it is an <xsl:variable>, which cannot be set" : didYouMean(local, declared);
  const message = `the stylesheet has no parameter named ${quote(text)}`;
  if (help !== undefined) report({ code: "xslt/unknown-parameter", severity: "warning", message, help });
  return name;
}
