import type { Report } from "../diagnostics/finding.ts";
import type { GrammarPool } from "../resources/grammar-pool.ts";
import type { Resolver } from "../resources/resources.ts";
import { schemaContext } from "../schema/loader.ts";
import type { SchemaContext, SchemaProvider, SchemaSettings } from "../schema/provider.ts";
import { BUILT_IN_PROVIDERS } from "../validation/languages.ts";
import { Reader, type ReaderOptions, type ReadingOptions } from "./reader.ts";

export type { ReadingOptions };

export interface WorkspaceOptions extends ReadingOptions {
  /** Asked first for every DTD, entity, schema module and other referenced resource. */
  readonly resolver?: Resolver | undefined;
  /** Keeps compiled grammars from one call to the next. */
  readonly pool?: GrammarPool | undefined;
  /** Further schema languages, which take precedence over the built-in ones. */
  readonly providers?: readonly SchemaProvider[] | undefined;
  /** The version that XML Schemas are read as. By default, 1.1 for those that need it and 1.0 for the rest. */
  readonly xsdVersion?: "1.0" | "1.1" | undefined;
  /** @internal */
  readonly schemaSettings?: SchemaSettings | undefined;
}

/** @internal For checking schemas themselves. */
export const STRICT_SETTINGS: SchemaSettings = { strictness: "strict", embeddedRules: true };

/** @internal For validating documents. */
export function validationSettings(options: {
  lenient?: boolean | undefined;
  embeddedRules?: boolean | undefined;
}): SchemaSettings {
  return { strictness: options.lenient ? "lenient" : "usual", embeddedRules: options.embeddedRules ?? true };
}

/** @internal What the jobs of one run share: the way that XML is read, and the schema languages. */
export class Workspace extends Reader {
  private readonly providers: readonly SchemaProvider[];
  private readonly schemaSettings: SchemaSettings;

  constructor(options: WorkspaceOptions & ReaderOptions = {}) {
    super(options);
    const { providers, xsdVersion, schemaSettings = validationSettings({}) } = options;
    this.providers = providers === undefined ? BUILT_IN_PROVIDERS : [...providers, ...BUILT_IN_PROVIDERS];
    const { strictness, embeddedRules, onXsdVersion } = schemaSettings;
    this.schemaSettings = { strictness, embeddedRules, onXsdVersion, xsdVersion };
  }

  /** The context for one job, whose findings go to `report`. */
  context(report: Report): SchemaContext {
    return schemaContext(this.environment(report), this.providers, this.schemaSettings);
  }
}
