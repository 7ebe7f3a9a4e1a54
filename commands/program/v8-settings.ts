/** V8's defaults suit a long-lived server. These settings suit a run of about a second. */

type Flag = readonly [changed: string, original: string];
export type Flags = readonly Flag[];

/**
 * The kind of work that a run is about to do:
 * - Compiling a schema or a stylesheet runs much code once, and keeps what it makes.
 * - A large tree is kept too, but little code runs over it, many times.
 * - Thousands of small files each run much code briefly.
 */
export type Load = "compiling" | "large tree" | "small files";

/**
 * Node 20 has no compiler between its baseline and its optimizing one, and spends more time optimizing the code that
 * compiles a schema or stylesheet than that code then runs for. These make it wait longer and inline less.
 */
const PATIENT_OPTIMIZER: Flags = [
  ["--interrupt-budget=150000", "--interrupt-budget=67584"],
  ["--max-inlined-bytecode-size-cumulative=120", "--max-inlined-bytecode-size-cumulative=920"],
];

/** Where nearly all that is made stays alive, a full collection frees little, so the heap may grow further between two. */
const GROWING_HEAP: Flag = ["--heap-growing-percent=300", "--heap-growing-percent=0"];

/**
 * The work around each small file is many short functions, which would be optimized late, and then again inside each
 * caller. These have them optimized early and once.
 */
const EAGER_OPTIMIZER: Flags = [
  ["--interrupt-budget=18000", "--interrupt-budget=67584"],
  ["--max-inlined-bytecode-size-cumulative=180", "--max-inlined-bytecode-size-cumulative=920"],
];

/** Smaller optimized functions are ready sooner. */
const LESS_INLINING: Flag = [
  "--max-inlined-bytecode-size-cumulative=400",
  "--max-inlined-bytecode-size-cumulative=920",
];

/**
 * The memory of a large tree starts a collection, which only allocation moves on. The parser allocates nothing, so the
 * collection would last as long as the parse, and slow each of its stores.
 */
const COLLECTING_AT_ONCE: Flag = ["--no-incremental-marking", "--incremental-marking"];

/** From Node 22 on, calls are counted instead. TurboFan would start on code that is about to be done with. */
const PATIENT_TURBOFAN: Flag = ["--invocation-count-for-turbofan=20000", "--invocation-count-for-turbofan=3000"];

type Settings = Partial<Record<Load, Flags>>;

const NODE_20: Settings = {
  compiling: [...PATIENT_OPTIMIZER, GROWING_HEAP],
  "large tree": [LESS_INLINING, GROWING_HEAP, COLLECTING_AT_ONCE],
  "small files": EAGER_OPTIMIZER,
};

const NODE_22_TO_26: Settings = {
  compiling: [PATIENT_TURBOFAN, GROWING_HEAP],
  "large tree": [GROWING_HEAP],
};

/** V8's flags come and go, so a version has settings only if they were measured on it: Node 20, 22, 24 and 26. */
const SETTINGS: Readonly<Record<string, Settings>> = {
  "11.3": NODE_20,
  "12.4": NODE_22_TO_26,
  "13.6": NODE_22_TO_26,
  "14.6": NODE_22_TO_26,
};

export function settingsFor(load: Load, v8Version: string): Flags {
  return SETTINGS[v8Version.split(".", 2).join(".")]?.[load] ?? [];
}
