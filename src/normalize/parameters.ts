/** The parameters of DOM Level 3 Core 1.4, `DOMConfiguration`. */

/** Each has the standard's name and default. */
export interface NormalizeParameters {
  /** Keeps comments. True by default. */
  readonly comments?: boolean | undefined;
  /** Keeps CDATA sections, rather than making them text. True by default. */
  readonly "cdata-sections"?: boolean | undefined;
  /** Splits a CDATA section that cannot be written whole, with a warning, rather than failing. True by default. */
  readonly "split-cdata-sections"?: boolean | undefined;
  /** Keeps entity references, rather than expanding them. True by default. */
  readonly entities?: boolean | undefined;
  /** Keeps white space where the DTD or schema allows only elements. True by default. */
  readonly "element-content-whitespace"?: boolean | undefined;
  /** Repairs namespace declarations. True by default. */
  readonly namespaces?: boolean | undefined;
  /** Keeps namespace declarations. True by default. */
  readonly "namespace-declarations"?: boolean | undefined;
  /** Checks names, characters and comments. True by default. */
  readonly "well-formed"?: boolean | undefined;
  /** Validates, and fails if there is no DTD or schema. */
  readonly validate?: boolean | undefined;
  /** Validates if there is a DTD or schema. */
  readonly "validate-if-schema"?: boolean | undefined;
  /** Normalizes values by their types. It implies `validate`, unless `validate-if-schema` is set. */
  readonly "datatype-normalization"?: boolean | undefined;
  /** Puts text into Unicode normalization form C. */
  readonly "normalize-characters"?: boolean | undefined;
  /** Reports what is not fully normalized (XML 1.1 2.13). */
  readonly "check-character-normalization"?: boolean | undefined;
  /** Keeps what the XML Information Set has: no entity references and no CDATA sections. */
  readonly infoset?: boolean | undefined;
  /** The rules of Canonical XML: as `infoset`, with no DOCTYPE and no redundant namespace declarations. */
  readonly "canonical-form"?: boolean | undefined;
  /** Keeps declarations that repeat a binding in scope. True by default. This one is not in the standard. */
  readonly "redundant-namespaces"?: boolean | undefined;
}

export type Settings = { readonly [Name in keyof NormalizeParameters]-?: boolean };

export const DEFAULT_SETTINGS: Settings = {
  comments: true,
  "cdata-sections": true,
  "split-cdata-sections": true,
  entities: true,
  "element-content-whitespace": true,
  namespaces: true,
  "namespace-declarations": true,
  "well-formed": true,
  validate: false,
  "validate-if-schema": false,
  "datatype-normalization": false,
  "normalize-characters": false,
  "check-character-normalization": false,
  infoset: false,
  "canonical-form": false,
  "redundant-namespaces": true,
};

/** `infoset` and `canonical-form` change the defaults, and a parameter that is given overrides them. */
export function resolveParameters(parameters: NormalizeParameters): Settings {
  const given: Partial<Settings> = Object.fromEntries(
    Object.entries(parameters).filter(([, value]) => value !== undefined),
  );
  const settings = {
    ...DEFAULT_SETTINGS,
    ...((given.infoset || given["canonical-form"]) && { entities: false, "cdata-sections": false }),
    ...(given["canonical-form"] && { "redundant-namespaces": false }),
    ...given,
  };
  return {
    ...settings,
    validate: settings.validate || (settings["datatype-normalization"] && !settings["validate-if-schema"]),
  };
}
