/** Where instructions write: a stream that is serialized as it comes, or a result tree fragment. */
import type { Name } from "../../../parser/names.ts";
import type { NamespaceScope } from "../../../parser/namespace-scope.ts";
import type { TreeNode } from "../../../tree/node.ts";
import { ResultEvents } from "../../runtime/result-events.ts";
import type { Fragment } from "./fragment.ts";

export interface Result {
  /** `namespaces` are the element's own namespace nodes. What its names need is added. */
  startElement(name: Name, namespaces: NamespaceScope): void;
  endElement(): void;
  /** These two return false, and do nothing, unless an element has been started and has no children yet. */
  attribute(name: Name, value: string): boolean;
  namespace(prefix: string, uri: string): boolean;
  text(text: string): void;
  /** Text with output escaping disabled. */
  raw(text: string): void;
  comment(text: string): void;
  instruction(target: string, data: string): void;
  /** Writes the value of a text node or an attribute as text. */
  copyText(node: TreeNode): void;
  /** Copies an element, a comment, a processing instruction, or the children of a root that has more than text. */
  copy(node: TreeNode): void;
  insert(fragment: Fragment): void;
}

export class ResultStream extends ResultEvents implements Result {
  insert(fragment: Fragment): void {
    fragment.replay(this);
  }
}
