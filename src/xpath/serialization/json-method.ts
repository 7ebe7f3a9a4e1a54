/** The json output method. */
import type { Output } from "../../serialize/output.ts";
import type { SerializationParameters } from "../../serialize/parameters.ts";
import { TreeNode } from "../../tree/node.ts";
import { ArrayItem } from "../runtime/arrays.ts";
import { isNumeric, toDouble } from "../runtime/atomic-values.ts";
import { describe, stringOf } from "../runtime/describe.ts";
import { fail } from "../runtime/errors.ts";
import { FunctionItem } from "../runtime/function-items.ts";
import { MapItem } from "../runtime/maps.ts";
import { firstOf, lengthOf, type Sequence } from "../runtime/sequences.ts";
import { escapeCharacter, escapeJson } from "./json-syntax.ts";

export class JsonWriter {
  constructor(
    private readonly output: Output,
    private readonly parameters: SerializationParameters,
    private readonly nodeText: (node: TreeNode) => string,
  ) {}

  write(value: Sequence, depth = 0): void {
    const { output } = this;
    if (lengthOf(value) > 1) fail("SERE0023", `${describe(value)} cannot be written as JSON`);
    const item = firstOf(value);
    if (item === undefined || typeof item === "boolean") output.string(String(item ?? null));
    else if (item instanceof FunctionItem) fail("SERE0021", "a function cannot be written as JSON");
    else if (item instanceof MapItem) this.writeObject(item, depth);
    else if (item instanceof ArrayItem)
      this.writeList("[]", item.members, depth, (member) => this.write(member, depth + 1));
    else if (item instanceof TreeNode) this.writeString(this.nodeText(item));
    else if (!isNumeric(item)) this.writeString(stringOf(item));
    else if (Number.isFinite(toDouble(item))) output.string(stringOf(item));
    else fail("SERE0020", `${describe(item)} cannot be written as JSON`);
  }

  private writeObject(map: MapItem, depth: number): void {
    const { parameters } = this;
    const entries = map.entries();
    if (!parameters["allow-duplicate-names"] && new Set(entries.map(({ key }) => stringOf(key))).size < entries.length)
      fail("SERE0022", "two keys of a map have the same text");
    this.writeList("{}", entries, depth, ({ key, value }) => {
      this.writeString(stringOf(key));
      this.output.string(parameters.indent ? ": " : ":");
      this.write(value, depth + 1);
    });
  }

  private writeList<T>([open, close]: string, parts: readonly T[], depth: number, writePart: (part: T) => void): void {
    const { output } = this;
    const breakLine = (level: number): void => {
      if (this.parameters.indent) output.string(`\n${"  ".repeat(level)}`);
    };
    output.string(open);
    for (const [i, part] of parts.entries()) {
      if (i > 0) output.string(",");
      breakLine(depth + 1);
      writePart(part);
    }
    if (parts.length > 0) breakLine(depth);
    output.string(close);
  }

  private writeString(text: string): void {
    const { output } = this;
    const encodable = (character: string): string =>
      output.encoding.canEncode(character.codePointAt(0) as number)
        ? character
        : character.replace(/[\s\S]/g, escapeCharacter);
    output.string('"');
    output.mapCharacters(text, (part) => output.string(escapeJson(part).replace(/[^ -~]/gu, encodable)));
    output.string('"');
  }
}
