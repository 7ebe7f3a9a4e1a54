/** Checks JSON against the few JSON Schema keywords that the configuration's schema uses, with located findings. */
import type { Node } from "jsonc-parser";
import type { Finding, Span } from "../diagnostics/finding.ts";
import { didYouMean, listOf, quote } from "../diagnostics/wording.ts";

export interface JsonSchema {
  readonly description?: string;
  readonly type?: "object" | "array" | "string" | "integer";
  readonly enum?: readonly string[];
  readonly anyOf?: readonly JsonSchema[];
  readonly properties?: Readonly<Record<string, JsonSchema>>;
  readonly additionalProperties?: JsonSchema | false;
  readonly items?: JsonSchema;
  readonly minItems?: 1;
  readonly minLength?: 1;
  readonly minimum?: number;
  readonly maximum?: number;
}

function describe({ type, enum: values, anyOf, minimum, maximum, minItems, minLength }: JsonSchema): string[] {
  if (anyOf !== undefined) return anyOf.flatMap(describe);
  if (values !== undefined) return values.map(quote);
  if (type === "integer") return [`a whole number from ${minimum}${maximum === undefined ? " up" : ` to ${maximum}`}`];
  if (type === "object") return ["an object"];
  const noun = type === "array" ? "list" : type;
  return [minItems || minLength ? `a non-empty ${noun}` : `a ${noun}`];
}

/** Whether a node is of the right kind, whatever it holds. */
function fits({ type, value, children = [] }: Node, schema: JsonSchema): boolean {
  const { minimum = 0, maximum = Number.MAX_SAFE_INTEGER, minItems = 0, minLength = 0 } = schema;
  if (schema.enum !== undefined) return schema.enum.includes(value);
  if (schema.type === "integer") return Number.isInteger(value) && value >= minimum && value <= maximum;
  return type === schema.type && children.length >= minItems && (type !== "string" || value.length >= minLength);
}

/** `name` is what messages call the node. */
export function* checkJson(
  node: Node,
  given: JsonSchema,
  name: string,
  spanOf: (node: Node) => Span,
): Iterable<Finding> {
  const code = "config/invalid";
  const schema = (given.anyOf ?? [given]).find((choice) => fits(node, choice));
  if (schema === undefined) {
    yield {
      code,
      message: `this is not a valid value for ${name}`,
      label: `expected ${listOf(describe(given))}`,
      span: spanOf(node),
    };
    return;
  }
  const { items, properties = {}, additionalProperties } = schema;
  const seen = new Set<string>();
  for (const child of node.children ?? []) {
    if (items !== undefined) {
      yield* checkJson(child, items, `an item of ${name}`, spanOf);
      continue;
    }
    const [key, value] = child.children as Node[];
    const property = Object.hasOwn(properties, key.value) ? properties[key.value] : additionalProperties;
    const names = Object.keys(properties);
    if (seen.has(key.value)) yield { code, message: `${quote(key.value)} is given twice`, span: spanOf(key) };
    seen.add(key.value);
    if (property) yield* checkJson(value, property, quote(key.value), spanOf);
    else
      yield {
        code,
        message: `${quote(key.value)} is not known in ${name}`,
        help: didYouMean(key.value, names) ?? `it may hold ${listOf(names.map(quote))}`,
        span: spanOf(key),
      };
  }
}
