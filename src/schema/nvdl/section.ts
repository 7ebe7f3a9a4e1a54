import type { Handler } from "../../parser/handler.ts";
import type { Action, Mode } from "./script.ts";

/** One way in which a section is being treated. */
export interface Interpretation {
  readonly action: Action;
  /** The mode that chose the action. */
  readonly mode: Mode;
  /** The validator that child sections attach to, if any. */
  readonly target: Handler | undefined;
}

/** An element section that is open. */
export class Section {
  /** The local names of its open elements. */
  readonly path: string[] = [];
  readonly interpretations: Interpretation[] = [];
  /** The validators that get its content. */
  readonly receivers: Handler[] = [];
  isRejected = false;

  constructor(
    readonly parent: Section | undefined,
    readonly uri: string | undefined,
  ) {}
}
