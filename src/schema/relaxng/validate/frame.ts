import { type Name, nameFor } from "../../../parser/names.ts";
import { NamespaceScope } from "../../../parser/namespace-scope.ts";
import type { Pattern } from "../pattern.ts";
import type { ElementStep, State } from "./states.ts";

export const enum Mode {
  Checked,
  /** An element that the schema does not know. Children that it does know are checked. */
  Unknown,
  /** Nothing inside is checked. */
  Skipped,
}

/** An element that is open, or the document. The same object is used again for the next element at its depth. */
export class Frame {
  name: Name = nameFor("");
  namespaces: NamespaceScope = NamespaceScope.EMPTY;
  mode = Mode.Checked;
  /** Whether it has had a child element, so that its content is not a single value. */
  hasChildren = false;
  /** The elements that have been reported as out of place in it. */
  misplaced: Set<Pattern> | undefined = undefined;
  child: Frame | undefined = undefined;

  constructor(
    readonly parent: Frame | undefined,
    /** The move that its start tag made in its parent's content. */
    public step: ElementStep,
    public state: State,
  ) {}
}
