/** Runs a stylesheet as XSLT 1.0. */
import { Fault } from "../../diagnostics/finding.ts";
import type { Environment } from "../../resources/environment.ts";
import type { Write } from "../../resources/output-file.ts";
import type { Source } from "../../resources/source.ts";
import type { Encoding } from "../../text/encodings.ts";
import { DocumentCache } from "../../tree/document-cache.ts";
import { plainText } from "../../xpath/syntax/expression-text.ts";
import { xpath10 } from "../../xpath/v1/compile.ts";
import { checkParameterName, type GivenParameter, givenName } from "../parameters.ts";
import { type Processor, type ProcessorOptions, type TransformOptions, USE_VERSION_3 } from "../processor.ts";
import { compileStylesheet } from "./compile.ts";
import { Linker10 } from "./linker.ts";
import type { Module } from "./read/modules.ts";
import type { RunOptions } from "./run/run.ts";
import type { Stylesheet } from "./stylesheet.ts";
import { transform } from "./transform.ts";

type Parameters = RunOptions["parameters"];

function needsVersion3(what: string): never {
  throw new Fault({
    code: "usage/invalid",
    message: `${what} needs XSLT 3.0, and this stylesheet runs as 1.0`,
    help: USE_VERSION_3,
  });
}

export class Processor10 implements Processor {
  private readonly stylesheet: Stylesheet;
  private readonly linker: Linker10;
  private readonly parameters: Parameters;
  private readonly documents = new DocumentCache();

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
    const parameters = new Map([...this.parameters, ...this.read(options.parameters ?? [], environment)]);
    this.documents.use((readTree) =>
      transform(this.linker, source, write, environment, { ...options, parameters, readTree }),
    );
    return this.stylesheet.output.encoding;
  }

  private read(parameters: readonly GivenParameter[], { limits, report }: Environment): Parameters {
    const { namespaces, globals } = this.stylesheet;
    const entries = parameters.map((given) => {
      if ("sequence" in given)
        throw new TypeError(`$${given.name} must be a string, a number, a boolean or an array of nodes in XSLT 1.0`);
      const value =
        "expression" in given
          ? xpath10(limits).compile(plainText(given.expression, `<--param ${given.name}>`, namespaces), true)
          : given.value;
      const name = givenName(given.name, namespaces);
      checkParameterName(given.name, name, globals, report);
      return [name.expanded, value] as const;
    });
    return new Map(entries);
  }
}
