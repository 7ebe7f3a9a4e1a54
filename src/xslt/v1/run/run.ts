/** The state of one transformation, and the calls that generated code makes on it. */
import { Locations } from "../../../diagnostics/diagnostic.ts";
import { Fault, type Finding, type Span } from "../../../diagnostics/finding.ts";
import type { DocumentOptions } from "../../../parser/read-document.ts";
import type { Environment } from "../../../resources/environment.ts";
import type { Write } from "../../../resources/output-file.ts";
import type { TreeNode } from "../../../tree/node.ts";
import type { DynamicContext } from "../../../xpath/v1/context.ts";
import type { NodeSet } from "../../../xpath/v1/node-sets.ts";
import type { Value } from "../../../xpath/v1/values.ts";
import type { Profile } from "../../runtime/profile.ts";
import { generateMatcher, generateMatcherTask } from "../generate/scope.ts";
import { generateDirect, resumableCode } from "../generate/templates.ts";
import type { Mode, Precedence, Rule } from "../mode.ts";
import { circular } from "../read/cycles.ts";
import type { Global, Stylesheet } from "../stylesheet.ts";
import { type Arguments, type Frame, TailCall, type Task, type Template } from "../template.ts";
import { CallStack, nodeNote } from "./call-stack.ts";
import type { InstructionRun } from "./construct.ts";
import { Documents } from "./documents.ts";
import { Fragment } from "./fragment.ts";
import { Keys } from "./keys.ts";
import { asking } from "./questions.ts";
import type { Result } from "./result.ts";

export interface RunOptions {
  /** By `Name.expanded`. A function is given the root of the source document. */
  readonly parameters?: ReadonlyMap<number, Value | ((root: TreeNode) => Value)> | undefined;
  /** Makes an error of whatever the standard lets a processor recover from. */
  readonly strict?: boolean | undefined;
  /** `document()` works unless this is false. */
  readonly documentFunction?: boolean | undefined;
  /** How source documents are read. */
  readonly reading?: DocumentOptions | undefined;
  readonly profile?: Profile | undefined;
  readonly onMessage: (text: string) => void;
  /** Where the principal result goes, as the base for further documents. */
  readonly outputUri: string;
  /** Gives the way to write a further result document, or throws if it may not be written. */
  readonly openDocument: (uri: string, span: Span) => Write;
}

/** Says whether a rule matches, in place of its own matcher. */
type Ask = (rule: Rule) => boolean;

/** Stands for a global's value while it is being worked out. */
const PENDING = new Fragment();

export class Run extends CallStack implements DynamicContext, InstructionRun {
  readonly memo = new Map<object, unknown>();
  readonly documents: Documents;
  readonly keys = new Keys(this);
  /** For line numbers. Whoever starts the run closes it. */
  readonly locations = new Locations();
  /** The result document being written. */
  outputUri: string;
  private readonly globals: (Value | undefined)[];
  private readonly warned = new Set<unknown>();
  readonly isStrict: boolean;

  constructor(
    readonly stylesheet: Stylesheet,
    private readonly root: TreeNode,
    readonly environment: Environment,
    readonly options: RunOptions,
  ) {
    super(environment.limits, options.profile);
    this.isStrict = options.strict === true;
    this.outputUri = options.outputUri;
    this.documents = new Documents(this, root.tree);
    this.globals = new Array(stylesheet.globals.size).fill(undefined);
    for (const [name, value] of options.parameters ?? []) {
      const global = stylesheet.globals.get(name);
      if (global?.isParameter) this.globals[global.slot] = typeof value === "function" ? value(root) : value;
    }
  }

  /** A global's value, if it has been worked out. */
  known({ slot, template }: Global): Value | undefined {
    const value = this.globals[slot];
    if (value === PENDING) throw circular(template);
    return value;
  }

  global(global: Global): Value {
    const known = this.known(global);
    if (known !== undefined) return known;
    const rule = this.startGlobal(global);
    return this.endGlobal(global, rule, this.call(global.template, new Fragment(), this.root, 1, 1, undefined));
  }

  *globalResumably(global: Global): Frame {
    const rule = this.startGlobal(global);
    return this.endGlobal(global, rule, yield this.frame(global.template, new Fragment(), this.root, 1, 1, undefined));
  }

  call(
    template: Template,
    result: Result,
    node: TreeNode,
    at: number,
    size: number,
    args: Arguments,
  ): Value | undefined {
    if (this.depth >= this.nativeDepth || this.profile !== undefined)
      return this.callSlowly(template, result, node, at, size, args);
    this.depth++;
    const value = (template.direct ?? generateDirect(template, this.stylesheet))(this, result, node, at, size, args);
    this.depth--;
    return value;
  }

  /** The same call, for generated code that is itself a frame to yield. */
  frame(template: Template, result: Result, node: TreeNode, at: number, size: number, args: Arguments): Frame {
    const code = resumableCode(template, this.stylesheet, this.isStackShort);
    const frame = code(this, result, node, at, size, args);
    return this.profile === undefined ? frame : this.profile.measureFrame(template, frame);
  }

  apply(mode: Mode, nodes: NodeSet, result: Result, args: Arguments): void {
    const { rule } = this;
    for (let i = 0; i < nodes.length; i++) {
      const template = this.choose(mode, nodes[i], undefined);
      if (template.direct !== undefined || template.body.length > 0 || this.profile !== undefined)
        this.call(template, result, nodes[i], i + 1, nodes.length, args);
    }
    this.rule = rule;
  }

  *applyResumably(mode: Mode, nodes: NodeSet, result: Result, args: Arguments, isTail: boolean): Frame {
    const { rule } = this;
    for (let i = 0; i < nodes.length; i++) {
      const template = this.isStackShort
        ? yield* this.chooseResumably(mode, nodes[i], undefined)
        : this.choose(mode, nodes[i], undefined);
      const frame = this.frame(template, result, nodes[i], i + 1, nodes.length, args);
      if (isTail && i === nodes.length - 1) return new TailCall(frame);
      yield frame;
    }
    this.rule = rule;
    return undefined;
  }

  /** The template for `xsl:apply-imports`, whose rule becomes the current one. */
  *imported(node: TreeNode, span: Span): Task<Template> {
    const { rule } = this;
    if (rule !== undefined)
      return this.isStackShort
        ? yield* this.chooseResumably(rule.mode, node, rule.precedence)
        : this.choose(rule.mode, node, rule.precedence);
    const message = "<xsl:apply-imports> has no current template rule here";
    throw new Fault({ code: "xslt/no-current-rule", message, help: "there is none inside <xsl:for-each>", span });
  }

  message(text: string): void {
    this.options.onMessage(text);
  }

  /** There is one warning for each place. */
  recover(finding: Finding, node: TreeNode, recovery: string): void {
    if (this.isStrict) throw new Fault(finding);
    const place = `${finding.code} ${finding.span?.start} ${finding.span?.source.uri}`;
    if (this.warned.size === this.warned.add(place).size) return;
    const message = `${finding.message}, so ${recovery}`;
    this.environment.report({ ...finding, severity: "warning", message, notes: [nodeNote(node)] });
  }

  /** Returns the current rule, which a global does not see. */
  private startGlobal({ slot }: Global): Rule | undefined {
    const { rule } = this;
    this.globals[slot] = PENDING;
    this.rule = undefined;
    return rule;
  }

  private endGlobal({ slot }: Global, rule: Rule | undefined, value: Value | undefined): Value {
    this.rule = rule;
    this.globals[slot] = value;
    return value as Value;
  }

  private callSlowly(...call: Parameters<Run["call"]>): Value | undefined {
    if (this.depth >= this.nativeDepth) return this.drive(this.frame(...call));
    const [template, ...rest] = call;
    const code = template.direct ?? generateDirect(template, this.stylesheet);
    this.depth++;
    const value = this.profile?.measure(template, () => code(this, ...rest));
    this.depth--;
    return value;
  }

  /** The best template for a node, among the imports of `importer` if that is given. Sets the current rule. */
  private choose(mode: Mode, node: TreeNode, importer: Precedence | undefined, ask?: Ask): Template {
    const rules = mode.candidates(node.tree.codes[node.index]);
    for (let i = 0; i < rules.length; i++) {
      const rule = rules[i];
      const { value } = rule.precedence;
      if (importer !== undefined && (value >= importer.value || value < importer.lowest)) continue;
      if (!this.matches(rule, node, ask)) continue;
      if (this.isStrict) this.checkConflict(rule, rules.slice(i + 1), node, ask);
      this.rule = rule;
      return rule.template;
    }
    return mode.builtIn(node);
  }

  private chooseResumably(mode: Mode, node: TreeNode, importer: Precedence | undefined): Task<Template> {
    const { rule: current } = this;
    const matching = (rule: Rule): Task<boolean> => {
      this.rule = current;
      rule.matcherTask ??= generateMatcherTask(
        { alternatives: [rule.pattern], expressionText: rule.expressionText },
        this.stylesheet,
      );
      return rule.matcherTask(this, node);
    };
    return asking((ask: Ask) => this.choose(mode, node, importer, ask), matching);
  }

  private matches(rule: Rule, node: TreeNode, ask: Ask | undefined): boolean {
    if (ask !== undefined) return ask(rule);
    if (rule.pattern.isPlain) return true;
    rule.matcher ??= generateMatcher(
      { alternatives: [rule.pattern], expressionText: rule.expressionText },
      this.stylesheet,
    );
    return rule.matcher(this, node);
  }

  /** 5.5 */
  private checkConflict(
    { template, precedence, priority }: Rule,
    later: readonly Rule[],
    node: TreeNode,
    ask?: Ask,
  ): void {
    for (const rival of later) {
      if (rival.precedence !== precedence || rival.priority !== priority) return;
      if (rival.template === template || !this.matches(rival, node, ask)) continue;
      throw new Fault({
        code: "xslt/conflicting-rules",
        message: `${template.label} and another rule of the same priority both match`,
        help: "give one of them a priority attribute",
        span: template.span,
        notes: [{ message: "this is the other", span: rival.template.span, frame: true }, nodeNote(node)],
      });
    }
  }
}
