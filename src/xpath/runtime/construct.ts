/** Makes the trees that functions return. */
import { StartTag, Text } from "../../parser/events.ts";
import type { Handler } from "../../parser/handler.ts";
import { nameFor } from "../../parser/names.ts";
import { NamespaceScope } from "../../parser/namespace-scope.ts";
import { TreeBuilder } from "../../tree/builder.ts";
import { TreeNode } from "../../tree/node.ts";

/** Sends elements of one namespace to a handler. */
export class Markup {
  private readonly tag = new StartTag();
  private readonly characters = new Text();

  constructor(
    private readonly handler: Handler,
    private readonly uri: string,
    private readonly prefix = "",
    baseUri = "",
  ) {
    this.tag.namespaces = NamespaceScope.EMPTY.bind(prefix, uri);
    this.tag.baseUri = baseUri;
  }

  /** Attributes that are undefined are left out. */
  element(
    local: string,
    attributes: Readonly<Record<string, string | undefined>>,
    content?: string | (() => void),
  ): void {
    const { tag, handler } = this;
    const name = nameFor(this.prefix === "" ? local : `${this.prefix}:${local}`, this.uri);
    tag.name = name;
    tag.attributes.length = 0;
    for (const [key, value] of Object.entries(attributes)) {
      if (value !== undefined)
        tag.attributes
          .add(nameFor(key, key.startsWith("xml:") ? tag.namespaces.lookup("xml") : ""))
          .value.setString(value);
    }
    handler.startElement(tag);
    if (typeof content === "string") this.text(content);
    else content?.();
    tag.name = name;
    handler.endElement(tag);
  }

  text(text: string): void {
    if (text !== "") this.handler.text(this.characters.setString(text));
  }
}

/** A new document of whatever `send` gives a handler. */
export function buildDocument(send: (handler: Handler) => void, baseUri = ""): TreeNode {
  const builder = new TreeBuilder();
  builder.tree.baseUris.set(0, baseUri);
  send(builder);
  builder.endDocument();
  return new TreeNode(builder.tree, 0);
}
