/** XSLT for programs: compile once, transform many. */
import { Buffer, relative, workingFolder } from "../platform/node.ts";
import { GrammarPool } from "../resources/grammar-pool.ts";
import { folderToUri, toSlashes } from "../resources/uri.ts";
import type { GivenParameter } from "../xslt/parameters.ts";
import { createProcessor, type Processor } from "../xslt/processor.ts";
import { ResultFiles } from "../xslt/result-files.ts";
import { call, documentSource, type Input, type Options, trustedSource } from "./support.ts";
import { type ExtensionFunctions, imported, librariesOf, type XPathValue } from "./xpath.ts";

export interface StylesheetOptions extends Options {
  readonly functions?: ExtensionFunctions | undefined;
  /** Fails on the errors that could be recovered from, here and in its transforms. */
  readonly strict?: boolean | undefined;
  /** Lets a faulty expression, call or instruction fail only when it is reached, as xsltproc does. */
  readonly lenient?: boolean | undefined;
  /** By default, a stylesheet whose version is 2.0 or later runs as 3.0. */
  readonly xsltVersion?: "1.0" | "3.0" | undefined;
  /** The values of static parameters. They also serve any transform that does not give its own. */
  readonly parameters?: Readonly<Record<string, XPathValue>> | undefined;
  /** The library packages that `xsl:use-package` may name. */
  readonly packages?: readonly Input[] | undefined;
  /** Serialization parameters that override the stylesheet's, such as `{ indent: "yes" }`. For XSLT 3.0. */
  readonly serialize?: Readonly<Record<string, string>> | undefined;
}

/** Whatever is not given here is as it was when the stylesheet was compiled. */
export interface TransformOptions extends Options {
  /** By name, by the stylesheet's own prefix and name, or as `{uri}name`. */
  readonly parameters?: Readonly<Record<string, XPathValue>> | undefined;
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
}

function parametersOf(values: Readonly<Record<string, XPathValue>> = {}): GivenParameter[] {
  return Object.entries(values).map(([name, value]) => ({ name, value: imported(value, `$${name}`) }));
}

function run(processor: Processor, input: Input | undefined, options: TransformOptions): TransformResult {
  const { strict, documentFunction, initialTemplate, initialMode, onMessage = () => {} } = options;
  const folder = workingFolder();
  const files = new ResultFiles(folder, "give it a relative href that stays below the principal result");
  const pieces: Buffer[] = [];
  const write = (piece: Uint8Array): void => void pieces.push(Buffer.from(piece));
  const encoding = call(options, (environment, { parseOptions }) => {
    return processor.transform(input === undefined ? undefined : documentSource(input), write, environment, {
      parameters: parametersOf(options.parameters),
      initialTemplate,
      initialMode,
      strict,
      documentFunction,
      onMessage,
      reading: parseOptions,
      outputUri: folderToUri(folder),
      openDocument: files.open,
    });
  });
  const bytes = Buffer.concat(pieces);
  return {
    bytes,
    get text() {
      const decode = encoding.createDecoder();
      return (decode(bytes) + decode()).replace(/^\ufeff/, "");
    },
    documents: new Map(
      Array.from(files.contents, ([path, content]) => [toSlashes(relative(folder, path)), Buffer.concat(content)]),
    ),
  };
}

/** Reads and checks a stylesheet. Throws an `XmlError`. */
export function compileStylesheet(input: Input, options: StylesheetOptions = {}): Stylesheet {
  // The pool lets the documents share their DTDs.
  const shared = { ...options, pool: options.pool ?? new GrammarPool() };
  const processor = call(shared, (environment, workspace) =>
    createProcessor({ source: trustedSource(input, workspace) }, environment, {
      version: options.xsltVersion,
      parameters: parametersOf(options.parameters),
      packages: options.packages?.map((library) => trustedSource(library, workspace)),
      serialization: new Map(Object.entries(options.serialize ?? {})),
      libraries: librariesOf(options.functions),
      strict: options.strict,
      lenient: options.lenient,
    }),
  );
  return { transform: (document, given) => run(processor, document, { ...shared, parameters: undefined, ...given }) };
}
