/** Every limit. Passing one gives the code `limit/NAME`; `resources/limits.ts` enforces them. */
export type LimitName =
  | "element-depth"
  | "entity-depth"
  | "name-length"
  | "markup-length"
  | "expansion-ratio"
  | "expansion-threshold"
  | "template-depth"
  | "syntax-depth"
  | "automaton-size"
  | "regex-time"
  | "sequence-length"
  | "download-count"
  | "download-size";

export type Limits = Readonly<Record<LimitName, number>>;

const KiB = 1024;
const MiB = 1024 * KiB;

/** Every limit: its starting value, and what its refusal says, with `#` for the value. */
export const LIMITS = {
  "element-depth": { value: 10_000, refusal: "elements are nested more than # deep" },
  "entity-depth": { value: 64, refusal: "entities or inclusions are nested more than # deep" },
  "name-length": { value: 64 * KiB, refusal: "a name is longer than # bytes" },
  "markup-length": { value: 256 * MiB, refusal: "one piece of markup is longer than # bytes" },
  "expansion-ratio": { value: 100, refusal: "the input expands to more than # times its size" },
  "expansion-threshold": { value: 8 * MiB, refusal: "the input expands to more than # bytes" },
  "template-depth": { value: 100_000, refusal: "templates or functions call each other more than # deep" },
  "syntax-depth": { value: 500, refusal: "an expression, pattern or definition is nested more than # deep" },
  "automaton-size": { value: 1_000_000, refusal: "a content model or regular expression needs more than # states" },
  "regex-time": { value: 5000, refusal: "a regular expression searches one text for more than # ms" },
  "sequence-length": { value: 4_000_000, refusal: "a sequence has more than # items" },
  "download-count": { value: 1000, refusal: "more than # resources would be downloaded" },
  "download-size": { value: 32 * MiB, refusal: "a download is larger than # bytes" },
} as const satisfies Record<LimitName, unknown>;
