import type { NodeSet } from "../../xpath/runtime/node-sets.ts";
import { type CallContext, library } from "../../xpath/v1/library.ts";
import { stringToNumber } from "../../xpath/v1/values.ts";

type Pick = (a: number, b: number) => number;

/** NaN if there are no numbers, or one of them is NaN. */
export function extremeOf(numbers: readonly number[], pick: Pick): number {
  return numbers.length === 0 ? Number.NaN : numbers.reduce((a, b) => pick(a, b));
}

function extreme(nodes: NodeSet, pick: Pick): number {
  return extremeOf(
    nodes.map((node) => stringToNumber(node.value)),
    pick,
  );
}

function extremeNodes(nodes: NodeSet, pick: Pick): NodeSet {
  const value = extreme(nodes, pick);
  return nodes.filter((node) => stringToNumber(node.value) === value);
}

/** The specification spells one of them SQRRT2. */
const CONSTANTS = new Map(
  Object.entries({
    PI: Math.PI,
    E: Math.E,
    SQRRT2: Math.SQRT2,
    SQRT2: Math.SQRT2,
    LN2: Math.LN2,
    LN10: Math.LN10,
    LOG2E: Math.LOG2E,
    SQRT1_2: Math.SQRT1_2,
  }),
);

/** `precision` counts characters, the point among them. */
function constant(name: string, precision: number): number {
  return stringToNumber(String(CONSTANTS.get(name)).slice(0, Math.max(precision, 0)));
}

/** Every run draws the same numbers, so that its output can be repeated. This is the Park-Miller generator. */
function random({ run }: CallContext): number {
  const modulus = 2 ** 31 - 1;
  const generator = run.remember(random, undefined, () => ({ state: 20_011_116 }));
  generator.state = (generator.state * 48_271) % modulus;
  return generator.state / modulus;
}

export const MATH_FUNCTIONS = library({
  "number min(node-set)": (nodes: NodeSet) => extreme(nodes, Math.min),
  "number max(node-set)": (nodes: NodeSet) => extreme(nodes, Math.max),
  "node-set lowest(node-set)": (nodes: NodeSet) => extremeNodes(nodes, Math.min),
  "node-set highest(node-set)": (nodes: NodeSet) => extremeNodes(nodes, Math.max),
  "number constant(string, number)": constant,
  "number random()": { call: random, contextual: true },
  "number abs(number)": Math.abs,
  "number sqrt(number)": Math.sqrt,
  "number power(number, number)": Math.pow,
  "number log(number)": Math.log,
  "number exp(number)": Math.exp,
  "number sin(number)": Math.sin,
  "number cos(number)": Math.cos,
  "number tan(number)": Math.tan,
  "number asin(number)": Math.asin,
  "number acos(number)": Math.acos,
  "number atan(number)": Math.atan,
  "number atan2(number, number)": Math.atan2,
});
