/** Items as lines of JSON or CSV. A node stands for its string-value in both. */

import { Fault } from "../../diagnostics/finding.ts";
import { quote } from "../../diagnostics/wording.ts";
import { Buffer } from "../../platform/node.ts";
import { Output } from "../../serialize/output.ts";
import { TreeNode } from "../../tree/node.ts";
import { ArrayItem, flatten } from "../runtime/arrays.ts";
import { isAtomic } from "../runtime/atomic-values.ts";
import { describe, stringOf } from "../runtime/describe.ts";
import { DynamicError } from "../runtime/errors.ts";
import { MapItem, mapOf } from "../runtime/maps.ts";
import type { Item, Sequence } from "../runtime/sequences.ts";
import { JsonWriter } from "./json-method.ts";

export interface RowFormat {
  /** Whole lines, so that an item that cannot be written leaves nothing behind. `file` is put in the row if given. */
  lines(item: Item, file: string | undefined): string;
}

export class JsonLines implements RowFormat {
  private pieces: Buffer[] = [];
  private readonly output = new Output((bytes) => void this.pieces.push(Buffer.from(bytes)));
  private readonly writer = new JsonWriter(this.output, {}, (node) => node.value);

  lines(item: Item, file: string | undefined): string {
    this.pieces = [];
    try {
      this.writer.write(
        file === undefined
          ? item
          : mapOf([
              ["file", file],
              ["value", item],
            ]),
      );
    } catch (error) {
      if (!(error instanceof DynamicError)) throw error;
      const help = error.rule === "SERE0023" ? "put several items in an array, as in array { author }" : undefined;
      throw new Fault({ code: "xpath/not-a-row", message: error.message, rule: error.rule, help });
    } finally {
      this.output.flush();
    }
    return `${this.pieces.join("")}\n`;
  }
}

const FORMULA = /^(\s*[=+\-@]|[\t\r])/;
const NUMBER = /^\s*[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?\s*$/;

function fieldText(value: Sequence): string {
  const texts = flatten(value).map((item) => {
    if (item instanceof TreeNode) return item.value;
    if (isAtomic(item)) return stringOf(item);
    throw new Fault({ code: "xpath/not-a-row", message: `${describe(item)} cannot be a field of CSV` });
  });
  return texts.join(" ");
}

/** The fields of RFC 4180, in lines that end in a line feed. */
export class CsvRows implements RowFormat {
  /** The keys of the first map. */
  private header: readonly string[] | undefined = undefined;

  constructor(private readonly allowsFormulas: boolean) {}

  lines(item: Item, file: string | undefined): string {
    const first = file === undefined ? [] : [file];
    if (item instanceof ArrayItem) return this.row([...first, ...item.members.map(fieldText)]);
    if (!(item instanceof MapItem)) return this.row([...first, fieldText(item)]);
    const fields = new Map(item.entries().map(({ key, value }) => [stringOf(key), fieldText(value)]));
    const isFirst = this.header === undefined;
    this.header ??= [...fields.keys()];
    const { header } = this;
    const extra = [...fields.keys()].find((key) => !header.includes(key));
    if (extra !== undefined) {
      const message = `the key ${quote(extra)} is not in the header, which has the keys of the first map`;
      throw new Fault({ code: "xpath/not-a-row", message, help: "give every map the same keys" });
    }
    const row = this.row([...first, ...header.map((key) => fields.get(key) ?? "")]);
    return isFirst ? this.row(file === undefined ? header : ["file", ...header]) + row : row;
  }

  private row(fields: readonly string[]): string {
    // Readers skip a line with nothing on it.
    return `${fields.map((field) => this.field(field)).join(",") || '""'}\n`;
  }

  private field(text: string): string {
    const isFormula = !this.allowsFormulas && FORMULA.test(text) && !NUMBER.test(text);
    const safe = isFormula ? `'${text}` : text;
    // Where the semicolon or the tab separates fields, what follows one would start a cell of its own.
    return /[",;\t\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
  }
}
