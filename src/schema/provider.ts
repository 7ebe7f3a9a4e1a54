/** The contract that every schema language implements. */
import type { XsdVersion } from "../datatypes/primitives.ts";
import type { Report, Span } from "../diagnostics/finding.ts";
import type { Handler } from "../parser/handler.ts";
import type { Environment } from "../resources/environment.ts";
import type { Source } from "../resources/source.ts";
import type { SchemaParameters } from "./parameters.ts";

/** A schema language. */
export interface SchemaProvider {
  /** A short lower-case name, such as "xsd". */
  readonly language: string;
  /** File name endings with their dot, in lower case. */
  readonly extensions?: readonly string[];
  /** Namespaces of a schema's root element, which `xml-model` also gives as `schematypens`. */
  readonly namespaces?: readonly string[];
  readonly mediaTypes?: readonly string[];
  /** Whether several schemas given together form one grammar. If not, `compile` gets one at a time. */
  readonly combinesSchemas?: boolean;
  /** Reports every fault that it finds to `context.report`; after any error the result is dropped. It may also throw. */
  compile(schemas: readonly Schema[], context: SchemaContext): Grammar;
}

/** A schema to compile. */
export interface Schema {
  readonly source: Source;
  /** For a schema written inside another file: sends its root element to a handler, as a whole document. */
  readonly inline?: (handler: Handler) => void;
  /** From `xml-model` or NVDL. It takes precedence over the root namespace and the extension. */
  readonly mediaType?: string | undefined;
  /** From `xml-model`'s `schematypens`, or the root of an inline schema. */
  readonly namespace?: string | undefined;
  /** Where the schema was named, for a finding that no provider knows it. */
  readonly namedAt?: Span | undefined;
  /** @internal Whether an NVDL script names it. */
  readonly isSubschema?: boolean | undefined;
  /** @internal Whether only the Schematron rules in a grammar's annotations are wanted. */
  readonly rulesOnly?: boolean | undefined;
  /** Whether NVDL wants it for attribute sections, each of which comes on an element called `virtualElement`. */
  readonly forAttributes?: boolean | undefined;
}

/** A compiled schema. It does not change, and serves any number of documents. */
export interface Grammar {
  /** The NVDL `option` names that it supports. */
  readonly supportedOptions?: readonly string[];
  /** A handler for one document that reports to `context.report`. Built-in validators pass events on to `next`. */
  createValidator(context: ValidationContext, next?: Handler): Handler;
}

/** @internal How schemas are read. */
export interface SchemaSettings {
  /**
   * "strict" holds a schema to the letter of its standard. "usual" accepts the faults that leave its meaning clear, and
   * "lenient" also those that may be mistakes.
   */
  readonly strictness: "strict" | "usual" | "lenient";
  readonly embeddedRules: boolean;
  /** Without it, each set of XML Schema documents decides. */
  readonly xsdVersion?: XsdVersion | undefined;
  /** Is told which version a set was read as, by the name of its first document, each time that it is compiled or used. */
  readonly onXsdVersion?: ((schema: string, version: XsdVersion) => void) | undefined;
}

export interface SchemaContext extends Environment {
  readonly report: Report;
  /** @internal */
  readonly settings: SchemaSettings;
  /**
   * The grammars for `schemas` through the pool, whatever their languages: one for each schema, or for each set
   * that a language combines. Throws a `CompileFault` with the findings of a broken schema.
   */
  load(schemas: readonly Schema[]): Grammar[];
}

export interface ValidationContext extends SchemaContext {
  /** Schematron's phase. */
  readonly phase?: string | undefined;
  /** @internal Values for Schematron's top-level variables. */
  readonly parameters?: SchemaParameters | undefined;
  /** @internal The language in which Schematron's diagnostics are wanted. */
  readonly lang?: string | undefined;
  /** @internal Whether it is an error that a schema which the document names is remote. */
  readonly requireSchema?: boolean | undefined;
  /** NVDL `option`s, by name. */
  readonly options?: ReadonlyMap<string, string | undefined> | undefined;
  /** @internal What a validator changes in the events that it passes on, for `normalize-dom`. */
  readonly augment?: { readonly defaults: boolean; readonly normalizeValues: boolean } | undefined;
  /** @internal Receives the SVRL report of each Schematron schema that runs, as a whole document. */
  readonly svrl?: ((report: Uint8Array) => void) | undefined;
  /** @internal Receives lines that trace how the document is dispatched, for `--explain`. */
  readonly explain?: ((line: string, span?: Span) => void) | undefined;
}
