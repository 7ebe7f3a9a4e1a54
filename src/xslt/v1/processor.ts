/** Runs a stylesheet as XSLT 1.0. */
import { Fault } from "../../diagnostics/finding.ts";
import type { Environment } from "../../resources/environment.ts";
import type { Write } from "../../resources/output-file.ts";
import type { Source } from "../../resources/source.ts";
import type { Encoding } from "../../text/encodings.ts";
import { readTree } from "../../tree/builder.ts";
import { TreeNode } from "../../tree/node.ts";
import { plainText } from "../../xpath/syntax/expression-text.ts";
import { xpath10 } from "../../xpath/v1/compile.ts";
import type { Value } from "../../xpath/v1/values.ts";
import { checkParameterName, type GivenParameter, givenName } from "../parameters.ts";
import type { Processor, ProcessorOptions, TransformOptions } from "../processor.ts";
import { APPLY_TEMPLATES } from "../runtime/modes.ts";
import type { Outputter } from "../runtime/outputter.ts";
import { EMPTY_STATE, NO_PARAMETERS } from "../runtime/state.ts";
import { compileStylesheet } from "./compile.ts";
import { Linker10 } from "./linker.ts";
import { Serializer } from "./output.ts";
import type { Module } from "./read/modules.ts";
import type { Global10 } from "./run/globals.ts";
import { ResultStream } from "./run/result.ts";
import { Run } from "./run/run.ts";
import { type Stylesheet, UNNAMED } from "./stylesheet.ts";

/** By `Name.expanded`, what gives each value at the root of a document. */
type Parameters = ReadonlyMap<number, (root: TreeNode, environment: Environment) => Value>;

function needsVersion3(what: string): never {
  throw new Fault({
    code: "usage/invalid",
    message: `${what} needs XSLT 3.0, and this stylesheet runs as 1.0`,
    help: 'give it version="3.0", or pass --xslt-version 3.0',
  });
}

export class Processor10 implements Processor {
  private readonly stylesheet: Stylesheet;
  private readonly linker: Linker10;
  private readonly parameters: Parameters;

  constructor(module: Module, environment: Environment, options: ProcessorOptions) {
    this.stylesheet = compileStylesheet(module, environment, options);
    this.linker = new Linker10(this.stylesheet, options.profile);
    if (options.packages?.length) needsVersion3("a package");
    if (options.serialization?.size) needsVersion3("a serialization parameter");
    this.parameters = this.read(options.parameters ?? [], environment);
  }

  get method(): string | undefined {
    return this.stylesheet.output.method;
  }

  transform(source: Source | undefined, write: Write, environment: Environment, options: TransformOptions): Encoding {
    if (options.initialTemplate !== undefined) needsVersion3("an initial template");
    if (options.initialMode !== undefined) needsVersion3("an initial mode");
    if (source === undefined) needsVersion3("a run without an input");
    const { stylesheet, linker } = this;
    const given = new Map([...this.parameters, ...this.read(options.parameters ?? [], environment)]);
    const tree = readTree(source, environment, { ...options.reading, stripsSpace: stylesheet.stripsSpace });
    const root = new TreeNode(tree, 0);
    const parameters = new Map<number, Value>();
    for (const [name, valueAt] of given)
      if (stylesheet.globals.get(name)?.isParameter) parameters.set(name, valueAt(root, environment));
    const run = new Run(linker, root, environment, { ...options, parameters });
    const result = new ResultStream(new Serializer(stylesheet.output, write));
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
    return stylesheet.output.encoding;
  }

  private read(parameters: readonly GivenParameter[], { limits, report }: Environment): Parameters {
    const { namespaces, globals } = this.stylesheet;
    const entries = parameters.map((given) => {
      if ("sequence" in given)
        throw new TypeError(`$${given.name} must be a string, a number, a boolean or an array of nodes in XSLT 1.0`);
      const value =
        "expression" in given
          ? xpath10(limits).compile(plainText(given.expression, `<--param ${given.name}>`, namespaces), true)
          : () => (given as { readonly value: Value }).value;
      const name = givenName(given.name, namespaces);
      checkParameterName(given.name, name, globals, report);
      return [name.expanded, value] as const;
    });
    return new Map(entries);
  }
}
