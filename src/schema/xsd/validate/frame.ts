import { type Name, nameFor } from "../../../parser/names.ts";
import { NamespaceScope } from "../../../parser/namespace-scope.ts";
import type { Leaf } from "../components.ts";
import { Content, type ContentState, type ElementRule } from "./rules.ts";

/** By `Name.expanded`. */
export type InheritedAttributes = ReadonlyMap<number, { readonly name: Name; readonly value: string }>;

const NO_NAME = nameFor("");

/** An element that is open. One object serves each depth. */
export class Frame {
  name: Name = NO_NAME;
  namespaces: NamespaceScope = NamespaceScope.EMPTY;
  /** The rule's, unless the element is nil or nothing more is to be said of its content. */
  content = Content.Skipped;
  state: ContentState;
  isNil = false;
  misplaced: Set<Leaf> | undefined = undefined;
  /** The IDs that identify it. XSD 1.1 lets one be given to an element more than once. */
  ids: Set<string> | undefined = undefined;
  /** The attributes that its descendants inherit. */
  inheritable: InheritedAttributes | undefined = undefined;
  child: Frame | undefined = undefined;

  /** `rule` means nothing while the element is skipped. */
  constructor(
    readonly parent: Frame | undefined,
    public rule: ElementRule,
  ) {
    this.state = rule.typeRule.start;
  }
}
