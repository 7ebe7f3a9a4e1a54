/** XSLT for programs: compile once, transform many. */
import { relative } from "node:path";
import { toSlashes } from "../batch/find-files.ts";
import { GrammarPool } from "../resources/grammar-pool.ts";
import { folderToUri } from "../resources/uri.ts";
import { compileStylesheet as compile } from "../xslt/v1/compile.ts";
import { ResultFiles } from "../xslt/result-files.ts";
import type { Stylesheet as Compiled } from "../xslt/v1/stylesheet.ts";
import { parameterName, transform } from "../xslt/v1/transform.ts";
import { call, documentSource, type Input, type Options, trustedSource } from "./support.ts";
import { type ExtensionFunctions, imported, librariesOf, type XPathValue } from "./xpath.ts";

export interface StylesheetOptions extends Options {
  readonly functions?: ExtensionFunctions | undefined;
  /** Fails on the errors that could be recovered from, here and in its transforms. */
  readonly strict?: boolean | undefined;
  /** Lets a faulty expression, call or instruction fail only when it is reached, as xsltproc does. */
  readonly lenient?: boolean | undefined;
}

/** Whatever is not given here is as it was when the stylesheet was compiled. */
export interface TransformOptions extends Options {
  /** By name, by the stylesheet's own prefix and name, or as `{uri}name`. */
  readonly parameters?: Readonly<Record<string, XPathValue>> | undefined;
  /** Fails on the errors that XSLT lets a processor recover from. */
  readonly strict?: boolean | undefined;
  /** `document()` works unless this is false. */
  readonly documentFunction?: boolean | undefined;
  /** Receives the text of each `xsl:message`. */
  readonly onMessage?: ((text: string) => void) | undefined;
}

export interface TransformResult {
  /** The principal result, in the stylesheet's output encoding. */
  readonly bytes: Uint8Array;
  /** The same, decoded. */
  readonly text: string;
  /** What `exsl:document` made, by relative path. No file is written. */
  readonly documents: ReadonlyMap<string, Uint8Array>;
}

export interface Stylesheet {
  /** Throws an `XmlError`. */
  transform(input: Input, options?: TransformOptions): TransformResult;
}

function run(stylesheet: Compiled, input: Input, options: TransformOptions): TransformResult {
  const { strict, documentFunction, onMessage = () => {} } = options;
  const folder = process.cwd();
  const files = new ResultFiles(folder, "give it a relative href that stays below the principal result");
  const pieces: Buffer[] = [];
  call(options, (environment, { parseOptions }) => {
    const parameters = Object.entries(options.parameters ?? {}).map(
      ([name, value]) => [parameterName(stylesheet, name, environment.report), imported(value, `$${name}`)] as const,
    );
    transform(stylesheet, documentSource(input), (piece) => void pieces.push(Buffer.from(piece)), environment, {
      parameters: new Map(parameters),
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
      const decode = stylesheet.output.encoding.createDecoder();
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
  const stylesheet = call(shared, (environment, workspace) =>
    compile({ source: trustedSource(input, workspace) }, environment, {
      libraries: librariesOf(options.functions),
      strict: options.strict,
      lenient: options.lenient,
    }),
  );
  return { transform: (document, given) => run(stylesheet, document, { ...shared, ...given }) };
}
