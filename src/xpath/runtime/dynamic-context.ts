/** The dynamic context: the state of one evaluation. Generated code knows it as `context`. */
import type { DateTime } from "../../datatypes/date-time.ts";
import { Fault, type Finding, type Note } from "../../diagnostics/finding.ts";
import type { Environment } from "../../resources/environment.ts";
import type { Reference } from "../../resources/reference.ts";
import { NO_SOURCE, type Source } from "../../resources/source.ts";
import { longFileUri, resolveSystemId } from "../../resources/uri.ts";
import { readTree } from "../../tree/builder.ts";
import { TreeNode } from "../../tree/node.ts";
import type { Tree } from "../../tree/tree.ts";
import type { SequenceType } from "../types/sequence-types.ts";
import { CallStack } from "./call-stack.ts";
import { describe } from "./describe.ts";
import { type Callee, ErrorTrace } from "./error-trace.ts";
import { DynamicError, fail } from "./errors.ts";
import type { Item, Sequence } from "./sequences.ts";

/** A variable that the host language declares. It is evaluated when it is first used, once in each evaluation. */
export interface GlobalVariable {
  /** Without the `$`. */
  readonly name: string;
  readonly type: SequenceType;
  evaluate(context: DynamicContext): Sequence;
}

/** Holds the value of an expression that gives the same result each time. It is null until then. */
export interface CacheCell {
  value: Sequence | null;
}

/** Stands for the value of a global variable while that is being worked out. */
const PENDING = Symbol("pending");

function codeFor(rule: string): string {
  if (rule === "XPDY0002") return "xpath/no-context";
  if (/^(XPTY|FOTY|XPDY|XTTE)/.test(rule)) return "xpath/type";
  return /^(XT|SE)/.test(rule) ? "xslt/evaluation" : "xpath/evaluation";
}

export class DynamicContext extends CallStack {
  /** The current date and time, once it has been asked for. */
  now: DateTime | undefined = undefined;
  /** Whether the names in formatted dates are as Saxon writes them, where the standard has a default or leaves a choice. */
  followsSaxon = false;
  /** By URI. */
  readonly documents = new Map<string, Tree>();
  private readonly globals = new Map<GlobalVariable, Sequence | typeof PENDING>();
  private readonly memos = new Map<object, unknown>();
  private readonly documentMemos = new WeakMap<Tree, Map<object, unknown>>();
  private readonly treeNumbers = new WeakMap<Tree, number>();
  private numberedTrees = 0;
  private errorTrace: ErrorTrace | undefined = undefined;

  constructor(readonly environment: Environment) {
    super(environment.limits);
  }

  checkLength(length: number): void {
    if (length > this.limits["sequence-length"]) this.refuse("sequence-length");
  }

  global(variable: GlobalVariable): Sequence {
    const { globals } = this;
    const known = globals.get(variable);
    if (known === PENDING) return this.refuseCircularity(variable);
    if (known !== undefined || globals.has(variable)) return known;
    globals.set(variable, PENDING);
    try {
      const value = variable.evaluate(this);
      globals.set(variable, value);
      return value;
    } catch (error) {
      globals.delete(variable);
      throw error;
    }
  }

  /** What this evaluation remembers under `key`. With a `tree`, it is remembered for as long as that tree lives. */
  remember<T>(key: object, tree: Tree | undefined, create: () => T): T {
    let memos = tree === undefined ? this.memos : this.documentMemos.get(tree);
    if (memos === undefined) {
      memos = new Map();
      this.documentMemos.set(tree as Tree, memos);
    }
    let memo = memos.get(key) as T | undefined;
    if (memo === undefined) {
      memo = create();
      memos.set(key, memo);
    }
    return memo;
  }

  /** The cell for an expression that depends on nothing, or on nothing but the tree that `item` is in. */
  cacheCell(key: object, item?: Item): CacheCell {
    return this.remember(key, item instanceof TreeNode ? item.tree : undefined, emptyCell);
  }

  /** Each document is read once. `_caller` is the static context of the call, which a host language may care about. */
  document(reference: Reference, _caller?: object): TreeNode {
    const uri = longFileUri(resolveSystemId(reference.href, reference.baseUri));
    const tree = this.documents.get(uri) ?? this.readDocument(this.environment.resources.open(reference));
    this.documents.set(uri, tree);
    return new TreeNode(tree, 0);
  }

  /** Trees are numbered as they are asked about, so that every run gives the same identifiers. */
  identify({ tree, index }: TreeNode): string {
    if (!this.treeNumbers.has(tree)) this.treeNumbers.set(tree, ++this.numberedTrees);
    return `d${this.treeNumbers.get(tree)}n${index}`;
  }

  /** Generated code calls this as an error leaves a function, a template or a loop, and throws what it returns. */
  trace(error: unknown, callee: Callee | undefined, item?: Item): unknown {
    if (this.errorTrace === undefined || this.errorTrace.error !== error) this.errorTrace = new ErrorTrace(error, item);
    this.errorTrace.item ??= item;
    if (callee !== undefined) this.errorTrace.add(callee);
    return error;
  }

  /** The located fault for something that generated code threw. What is no fault of the input comes back as it is. */
  toFault(error: unknown): unknown {
    const notes = this.notesOn(error);
    if (error instanceof Fault && notes.length === 0) return error;
    const finding = this.findingFor(error);
    if (finding === undefined) return error;
    const located = { ...finding, span: finding.span ?? this.site?.span, notes: [...(finding.notes ?? []), ...notes] };
    const fault = error instanceof Fault ? new (error.constructor as typeof Fault)(located) : new Fault(located);
    // A caller of `fn:transform` can catch the error, and read the value that came with it.
    fault.cause = error instanceof Fault ? error.cause : error;
    return fault;
  }

  readDocument(source: Source): Tree {
    return readTree(source, this.environment, { xinclude: this.environment.xinclude });
  }

  protected refuseCircularity({ name }: GlobalVariable): never {
    return fail("XTDE0640", `the variable $${name} depends on itself`);
  }

  /** The note that says where in a document an error came. */
  protected noteOnItem(node: TreeNode): Note | undefined {
    if (node.tree.source === NO_SOURCE || node.index === 0) return undefined;
    return { message: `the context item is ${describe(node)}`, span: node.span };
  }

  protected stackOverflow(): Finding {
    const message = "values or calls are nested more deeply than the stack allows";
    return { code: "limit/template-depth", message, rule: "XPDY0130" };
  }

  private findingFor(error: unknown): Finding | undefined {
    if (error instanceof Fault) return error.findings[0];
    if (error instanceof DynamicError) {
      const { rule, message, attached } = error;
      return { code: attached.code ?? codeFor(rule), message, help: attached.help, notes: attached.notes, rule };
    }
    if (!(error instanceof RangeError)) return undefined;
    if (error.message.includes("call stack")) return this.stackOverflow();
    return { code: "limit/sequence-length", message: "a value is larger than can be held", rule: "XPDY0130" };
  }

  private notesOn(error: unknown): Note[] {
    const { errorTrace } = this;
    if (errorTrace === undefined || errorTrace.error !== error) return [];
    const { item } = errorTrace;
    const note = item instanceof TreeNode ? this.noteOnItem(item) : undefined;
    return note === undefined ? errorTrace.notes() : [note, ...errorTrace.notes()];
  }
}

function emptyCell(): CacheCell {
  return { value: null };
}
