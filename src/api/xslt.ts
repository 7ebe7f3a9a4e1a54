/** XSLT for programs: compile once, transform many. */
import { Buffer, relative, workingFolder } from "../platform/node.ts";
import type { Environment } from "../resources/environment.ts";
import { folderToUri, toSlashes } from "../resources/uri.ts";
import type { Reader } from "../workspace/reader.ts";
import type { FunctionDefinition } from "../xpath/v1/context.ts";
import { createProcessor } from "../xslt/create-processor.ts";
import { XSLT_NAMESPACE } from "../xslt/namespaces.ts";
import type { GivenParameter } from "../xslt/parameters.ts";
import type { Processor } from "../xslt/processor.ts";
import { ResultFiles } from "../xslt/result-files.ts";
import { stop, withAsyncResolver } from "./async-resolver.ts";
import { decodeWhole } from "./bytes.ts";
import { guard } from "./callbacks.ts";
import {
  arrayOf,
  checkBoolean,
  checkFunction,
  checkOptions,
  checkRecord,
  checkString,
  oneOf,
  recordOf,
} from "./check-options.ts";
import { Compiled } from "./compiled.ts";
import { GivenNodes } from "./given-nodes.ts";
import { checkInput, documentSource, type Input } from "./input.ts";
import {
  allowingAsync,
  type FurtherChecks,
  type Options,
  type Shared,
  type WithAsyncResolver,
  withCommonChecks,
} from "./options.ts";
import {
  takingItems,
  toSequence,
  type XPath31Argument,
  type XPath31Function,
  type XPath31Functions,
} from "./sequences.ts";
import { call } from "./support.ts";
import { asValue, checkFunctions, definitionOf, librariesOf } from "./values.ts";

/** Whatever is not given here is as it was when the stylesheet was compiled. */
export interface TransformOptions extends Options {
  /** By name, by the stylesheet's own prefix and name, or as `{uri}name`. XSLT 1.0 takes only its own values. */
  readonly parameters?: Readonly<Record<string, XPath31Argument>> | undefined;
  /** Fails on the errors that XSLT lets a processor recover from. */
  readonly strict?: boolean | undefined;
  /** `document()` works unless this is false. */
  readonly documentFunction?: boolean | undefined;
  /** The named template to call, or the mode to start in. For XSLT 3.0. */
  readonly initialTemplate?: string | undefined;
  readonly initialMode?: string | undefined;
  /** Receives the text of each `xsl:message`. */
  readonly onMessage?: ((text: string) => void) | undefined;
}

/** Those of a transform serve any that does not give its own. `parameters` also sets the static parameters. */
export interface StylesheetOptions extends TransformOptions {
  /** They take and give the values of the stylesheet's version of XPath. */
  readonly functions?: XPath31Functions | undefined;
  /** Lets a faulty expression, call or instruction fail only when it is reached, as xsltproc does. */
  readonly lenient?: boolean | undefined;
  /** By default, a stylesheet whose version is 2.0 or later runs as 3.0. */
  readonly xsltVersion?: "1.0" | "3.0" | undefined;
  /** The library packages that `xsl:use-package` may name. */
  readonly packages?: readonly Input[] | undefined;
  /** Serialization parameters that override the stylesheet's, such as `{ indent: "yes" }`. For XSLT 3.0. */
  readonly serialize?: Readonly<Record<string, string>> | undefined;
}

export interface TransformResult {
  /** The principal result, in the stylesheet's output encoding. */
  readonly bytes: Uint8Array;
  /** The same, decoded. */
  readonly text: string;
  /** What `xsl:result-document` or `exsl:document` made, by relative path. No file is written. */
  readonly documents: ReadonlyMap<string, Uint8Array>;
}

export interface Stylesheet {
  /** Throws an `XmlError`. XSLT 3.0 can do without an input. */
  transform(input: Input | undefined, options?: TransformOptions): TransformResult;
  /** The same, with a resolver that may be async. */
  transformAsync(input: Input | undefined, options?: WithAsyncResolver<TransformOptions>): Promise<TransformResult>;
}

const OWN_TRANSFORM_CHECKS: FurtherChecks<TransformOptions> = {
  documentFunction: checkBoolean,
  initialMode: checkString,
  initialTemplate: checkString,
  onMessage: checkFunction,
  parameters: checkRecord,
  strict: checkBoolean,
};

const TRANSFORM_CHECKS = withCommonChecks<TransformOptions>(OWN_TRANSFORM_CHECKS);

const COMPILE_CHECKS = withCommonChecks<StylesheetOptions>({
  functions: checkFunctions,
  lenient: checkBoolean,
  packages: arrayOf(checkInput),
  serialize: recordOf(checkString),
  xsltVersion: oneOf("1.0", "3.0"),
  ...OWN_TRANSFORM_CHECKS,
});

function parametersOf(
  given: TransformOptions["parameters"],
  environment: Environment,
  reader: Reader,
): GivenParameter[] {
  if (given === undefined) return [];
  const { find } = new GivenNodes(environment, reader.parseOptions);
  return Object.entries(given).map(([name, argument]) => {
    const value = asValue(argument, find);
    return value === undefined ? { name, sequence: toSequence(argument, `$${name}`, find) } : { name, value };
  });
}

function forBothVersions(name: string, implementation: XPath31Function): FunctionDefinition {
  return { ...definitionOf(name, implementation), callWithItems: takingItems(name, implementation) };
}

function run(
  processor: Processor,
  input: Input | undefined,
  options: TransformOptions,
  shared: Shared,
): TransformResult {
  const { strict, documentFunction, initialTemplate, initialMode, onMessage = () => {} } = options;
  const folder = workingFolder();
  const files = new ResultFiles(folder, "give it a relative href that stays below the principal result");
  const pieces: Buffer[] = [];
  const write = (piece: Uint8Array): void => void pieces.push(Buffer.from(piece));
  const job = (environment: Environment, reader: Reader): ReturnType<Processor["transform"]> =>
    processor.transform(input === undefined ? undefined : documentSource(input), write, environment, {
      parameters: parametersOf(options.parameters, environment, reader),
      initialTemplate,
      initialMode,
      strict,
      documentFunction,
      onMessage: guard(onMessage),
      reading: reader.parseOptions,
      outputUri: folderToUri(folder),
      openDocument: files.open,
    });
  const encoding = call(options, job, shared);
  const bytes = pieces.length === 1 ? pieces[0] : Buffer.concat(pieces);
  const documents = new Map<string, Uint8Array>();
  for (const [path, content] of files.contents)
    documents.set(toSlashes(relative(folder, path)), Buffer.concat(content));
  return {
    bytes,
    get text() {
      return decodeWhole(bytes, encoding);
    },
    documents,
  };
}

/** Stands in for a module that has not arrived, so that one attempt finds all the others that are named beside it. */
function emptyModule(): { readonly content: string } {
  return { content: `<stylesheet xmlns="${XSLT_NAMESPACE}" version="1.0"/>` };
}

function compile(input: Input, given: StylesheetOptions, original?: WithAsyncResolver<StylesheetOptions>): Stylesheet {
  const compiled = new Compiled<Processor, StylesheetOptions>(given, original, (options, own) => {
    const job = (environment: Environment, reader: Reader): Processor =>
      createProcessor({ source: own.source(input, reader) }, environment, {
        version: options.xsltVersion,
        parameters: parametersOf(options.parameters, environment, reader),
        packages: options.packages?.map((library) => own.source(library, reader)),
        serialization: new Map(Object.entries(options.serialize ?? {})),
        libraries: librariesOf(options.functions, forBothVersions),
        strict: options.strict,
        lenient: options.lenient,
      });
    return call(options, job, own.shared);
  });
  const transform = (document: Input | undefined, options: TransformOptions): TransformResult =>
    compiled.use((processor) => run(processor, document, options, compiled.shared));
  // The processor has the parameters that it was compiled with, so a transform passes on only its own.
  return {
    transform(document, options) {
      if (document !== undefined) checkInput(document);
      const merged = compiled.optionsFor(options, TRANSFORM_CHECKS);
      return transform(
        document,
        merged.parameters === undefined ? merged : { ...merged, parameters: options?.parameters },
      );
    },
    async transformAsync(document, options) {
      if (document !== undefined) checkInput(document);
      const merged = compiled.asyncOptionsFor(options, allowingAsync(TRANSFORM_CHECKS));
      return withAsyncResolver<TransformOptions, TransformResult>(
        { ...merged, parameters: options?.parameters },
        stop,
        (attempt) => transform(document, attempt),
      );
    },
  };
}

/** Reads and checks a stylesheet. Throws an `XmlError`. */
export function compileStylesheet(input: Input, options: StylesheetOptions = {}): Stylesheet {
  checkInput(input, "the stylesheet");
  checkOptions(options, COMPILE_CHECKS);
  return compile(input, options);
}

/** `compileStylesheet` with a resolver that may be async. A stylesheet that is given by URL is asked of it too. */
export async function compileStylesheetAsync(
  input: Input,
  options: WithAsyncResolver<StylesheetOptions> = {},
): Promise<Stylesheet> {
  checkInput(input, "the stylesheet");
  checkOptions(options, allowingAsync(COMPILE_CHECKS));
  return withAsyncResolver<StylesheetOptions, Stylesheet>(options, emptyModule, (attempt) =>
    compile(input, attempt, options),
  );
}
