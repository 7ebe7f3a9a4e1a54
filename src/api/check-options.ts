/** A misspelt option must not pass in silence, since a function would then do something else than it was asked to. */
import { didYouMean, quote } from "../diagnostics/wording.ts";

/** Throws a `TypeError` unless `value` is acceptable. `what` names it, as in `the option "limits"`. */
export type Check = (value: unknown, what: string) => void;

/** A check for each option, so that the type checker notices one that is left out. */
export type Checks<Options> = Readonly<Record<keyof Options, Check>>;

/** The built-in kind of a value, such as "Object", "Map" or "URL". Unlike `instanceof`, it holds across realms. */
export function tagOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice("[object ".length, -1);
}

export function isRecord(value: unknown): value is Readonly<Record<string, unknown>> {
  return tagOf(value) === "Object" || tagOf(value) === "Module";
}

function describe(value: unknown): string {
  if (typeof value === "string") return quote(value);
  if (typeof value === "function") return tagOf(value) === "AsyncFunction" ? "an async function" : "a function";
  if (typeof value !== "object" || value === null) return String(value);
  if (Array.isArray(value)) return "an array";
  if (!isRecord(value)) return `an instance of ${tagOf(value)}`;
  const keys = Object.keys(value).slice(0, 4);
  return keys.length === 0 ? "an object" : `an object with ${keys.join(", ")}`;
}

export function wrongValue(what: string, expected: string, value: unknown): TypeError {
  return new TypeError(`${what} must be ${expected}, not ${describe(value)}`);
}

export function expecting(expected: string, accepts: (value: unknown) => boolean): Check {
  return (value, what) => {
    if (!accepts(value)) throw wrongValue(what, expected, value);
  };
}

export function isWholeNumber(value: unknown): boolean {
  return typeof value === "number" && value >= 0 && Math.floor(value) === value;
}

export const checkBoolean: Check = expecting("a boolean", (value) => typeof value === "boolean");
export const checkString: Check = expecting("a string", (value) => typeof value === "string");
export const checkFunction: Check = expecting("a function", (value) => typeof value === "function");
export const checkRecord: Check = expecting("an object", isRecord);

export function oneOf(...choices: readonly string[]): Check {
  const expected = choices.map((choice) => `"${choice}"`).join(" or ");
  return expecting(expected, (value) => choices.includes(value as string));
}

export function arrayOf(checkItem: Check): Check {
  return (value, what) => {
    if (!Array.isArray(value)) throw wrongValue(what, "an array", value);
    for (const item of value) checkItem(item, `each item of ${what}`);
  };
}

export function recordOf(checkValue: Check): Check {
  return (record, what) => {
    checkRecord(record, what);
    for (const [name, value] of Object.entries(record as object)) checkValue(value, `${quote(name)} in ${what}`);
  };
}

/** Throws a `TypeError` for an unknown name or a value of the wrong kind. `noun` is what one of the options is called. */
export function checkOptions(options: unknown, checks: Readonly<Record<string, Check>>, noun = "option"): void {
  if (!isRecord(options)) throw wrongValue(`the ${noun}s`, "an object", options);
  // Inherited options take effect too.
  for (const name in options) {
    const value = options[name];
    if (value === undefined) continue;
    if (!Object.hasOwn(checks, name)) throw unknownName(name, Object.keys(checks), noun);
    checks[name](value, `the ${noun} "${name}"`);
  }
}

function unknownName(name: string, known: readonly string[], noun: string): TypeError {
  const parts = [`there is no ${noun} ${quote(name)}`, didYouMean(name, known), `expected ${known.join(", ")}`];
  return new TypeError(parts.filter((part) => part !== undefined).join("; "));
}
