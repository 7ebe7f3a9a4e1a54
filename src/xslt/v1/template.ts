import type { Span } from "../../diagnostics/finding.ts";
import type { TreeNode } from "../../tree/node.ts";
import type { Value } from "../../xpath/v1/values.ts";
import type { Body } from "./instructions.ts";
import type { Result } from "./run/result.ts";
import type { Run } from "./run/run.ts";

/** Names (`Name.expanded`) and values, alternating. */
export type Arguments = readonly Value[] | undefined;

type Code<T> = (run: Run, result: Result, node: TreeNode, position: number, size: number, args: Arguments) => T;

/** A call that the caller has nothing left to do after, so that it takes the caller's place. */
export class TailCall {
  constructor(readonly frame: Frame) {}
}

/** A call in progress on the heap. It yields the calls that it makes, and is sent their values. */
export interface Frame extends Generator<Frame, Value | TailCall | undefined, Value | undefined> {}

/** A part of a frame's work. */
export type Task<T> = Generator<Frame, T, Value | undefined>;

export type DirectCode = Code<Value | undefined>;
export type ResumableCode = Code<Frame>;

/** The ways in which a body can be generated. */
export const enum Form {
  /** A plain function. */
  Direct,
  /** A generator, which yields the calls that it makes, but for those in predicates and sort keys. */
  Resumable,
  /** It yields those too, and so gives up leaving a walk early. */
  FullyResumable,
}

/** Whatever is called: a template, an attribute set, a function, or the value of a global variable. */
export class Template {
  body: Body = [];
  /** Its code in each form, each generated when it is first needed. */
  direct: DirectCode | undefined = undefined;
  resumable: ResumableCode | undefined = undefined;
  fullyResumable: ResumableCode | undefined = undefined;

  /** `label` is what a template stack or a profile calls it. */
  constructor(
    readonly label: string,
    readonly span: Span | undefined,
    readonly isFunction = false,
  ) {}
}
