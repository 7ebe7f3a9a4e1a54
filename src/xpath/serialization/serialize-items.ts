/** Serializes a sequence by any of the six output methods (Serialization 3.1). */

import { Text } from "../../parser/events.ts";
import { Buffer } from "../../platform/node.ts";
import type { Write } from "../../resources/output-file.ts";
import { encodingOf, openWriter, outputOptionsOf } from "../../serialize/methods.ts";
import { Output } from "../../serialize/output.ts";
import type { SerializationParameters } from "../../serialize/parameters.ts";
import { TreeNode } from "../../tree/node.ts";
import { TreeSender } from "../../tree/send.ts";
import { NodeKind } from "../../tree/tree.ts";
import { flatten } from "../runtime/arrays.ts";
import { isAtomic } from "../runtime/atomic-values.ts";
import { describe, stringOf } from "../runtime/describe.ts";
import { fail } from "../runtime/errors.ts";
import { type Item, itemsOf, type Sequence } from "../runtime/sequences.ts";
import { adaptiveText } from "./adaptive-method.ts";
import { JsonWriter } from "./json-method.ts";

/** Sequence normalization, which makes one document of the items. */
function writeAsDocument(value: Sequence, parameters: SerializationParameters, write: Write): void {
  const writer = openWriter(parameters, write);
  const sender = new TreeSender();
  const writeText = (text: string): void => {
    if (text !== "") writer.text(new Text().setString(text));
  };
  let previous: Item | undefined;
  for (const item of flatten(value)) {
    const areBothAtomic = isAtomic(previous) && isAtomic(item);
    if (previous !== undefined) writeText(parameters["item-separator"] ?? (areBothAtomic ? " " : ""));
    if (isAtomic(item)) writeText(stringOf(item));
    else if (item instanceof TreeNode && item.kind !== NodeKind.Attribute && item.kind !== NodeKind.Namespace)
      sender.send(item.tree, item.index, writer);
    else fail("SENR0001", `${describe(item)} cannot be serialized on its own`);
    previous = item;
  }
  writer.endDocument();
}

export function serializeItems(value: Sequence, parameters: SerializationParameters, write: Write): void {
  const { method } = parameters;
  if (method !== "json" && method !== "adaptive") {
    writeAsDocument(value, parameters, write);
    return;
  }
  const output = new Output(write, outputOptionsOf(parameters));
  if (method === "json") {
    const nodeParameters: SerializationParameters = {
      method: parameters["json-node-output-method"] ?? "xml",
      "omit-xml-declaration": true,
      indent: false,
    };
    new JsonWriter(output, parameters, (node) => serializeToString(node, nodeParameters)).write(value);
  } else {
    const texts = itemsOf(value).map((item) => toAdaptiveText(item, parameters));
    output.verbatim(texts.join(parameters["item-separator"] ?? "\n"), "plain text");
  }
  output.flush();
}

export function serializeToString(value: Sequence, parameters: SerializationParameters): string {
  const decode = encodingOf(parameters).createDecoder();
  let text = "";
  serializeItems(value, parameters, (bytes) => {
    text += decode(Buffer.from(bytes));
  });
  return (text + decode()).replace(/^\ufeff/, "");
}

/** An item much as an expression would write it. */
export function toAdaptiveText(item: Item, parameters: SerializationParameters = {}): string {
  const asXml = { "omit-xml-declaration": true, ...parameters, method: "xml", "byte-order-mark": false } as const;
  const asText = { ...asXml, method: "text" } as const;
  return adaptiveText(item, {
    node: (node) => serializeToString(node, asXml),
    string: (text) => (parameters["use-character-maps"] ? serializeToString(text, asText) : text),
  });
}
