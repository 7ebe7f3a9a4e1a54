/**
 * Turns a template's body into a JavaScript function. Besides the names that instructions use, it has `a`, the
 * arguments, and `x`, the value to return.
 */
import type { Span } from "../../../diagnostics/finding.ts";
import { NodeKind } from "../../../tree/tree.ts";
import { type Code, Uses } from "../../../xpath/v1/code.ts";
import type { Value } from "../../../xpath/v1/values.ts";
import type {
  AttributeSet,
  Binding,
  Body,
  Content,
  InstructionOf,
  Select,
  Sort,
  ValueTemplate,
} from "../instructions.ts";
import { countNodes, countResumably } from "../numbering/count.ts";
import { formatNumbers, formatValue } from "../numbering/format.ts";
import * as construct from "../run/construct.ts";
import { Fragment } from "../run/fragment.ts";
import { keyValues, sortItems } from "../run/sort.ts";
import type { Stylesheet } from "../stylesheet.ts";
import { type Arguments, type DirectCode, Form, type ResumableCode, TailCall, type Template } from "../template.ts";
import { InstructionGenerator, type Statement } from "./instructions.ts";
import { Scope } from "./scope.ts";

/** If a name is passed twice, the last value counts. */
function argument(args: Arguments, name: number): Value | undefined {
  if (args === undefined) return undefined;
  for (let i = args.length - 2; i >= 0; i -= 2) {
    if (args[i] === name) return args[i + 1];
  }
  return undefined;
}

/** A body as the text that it writes, if it is plain that it writes nothing else. */
function asValueTemplate(body: Body): ValueTemplate | undefined {
  const parts = body.flatMap((item) => (item.kind === "text" && !item.isRaw ? [item.value] : []));
  return parts.length === body.length ? parts : undefined;
}

class TemplateGenerator extends InstructionGenerator {
  constructor(
    private readonly template: Template,
    private readonly scope: Scope,
  ) {
    super(scope, scope.locals);
  }

  generate<F>(): F {
    const { scope, template } = this;
    this.body(template.body, scope.isResumable);
    const value = template.isFunction ? scope.call(construct.functionValue, "x", "o") : "x";
    return scope.link(
      `function${scope.isResumable ? "*" : ""}(r,o,n,p,s,a){let c=n,x;` +
        `try{${this.js}return ${value}}catch(e){throw r.trace(e,${scope.ref(template)},c)}}`,
    );
  }

  protected as(type: "string" | "boolean", select: Select): string {
    return this.scope.as(type, select);
  }

  protected declare({ kind, binding }: InstructionOf<"variable"> | InstructionOf<"param">): Code {
    return kind === "param" ? this.param(binding) : this.variable(binding);
  }

  protected override instruction(instruction: Statement, isTail: boolean): void {
    const { scope } = this;
    // A function still has its value to give after calling a template.
    const handsOver = isTail && !this.template.isFunction;
    switch (instruction.kind) {
      case "attribute-sets":
        this.attributeSets(instruction.sets);
        break;
      case "copy":
        this.copy(instruction);
        break;
      case "copy-of":
        this.emit(this.helper(construct.copyOf, instruction.span, "o", scope.value(instruction.select).js));
        break;
      case "number":
        this.number(instruction);
        break;
      case "apply-templates": {
        const args = this.args(instruction.params);
        const call = `${scope.ref(instruction.mode)},${this.sorted(instruction.select, instruction.sorts)},o,${args}`;
        if (!scope.isResumable) this.emit(`r.apply(${call})`);
        else this.emit(`${handsOver ? "return " : ""}yield*r.applyResumably(${call},${handsOver})`);
        break;
      }
      case "apply-imports": {
        const call = scope.invoke(scope.resultOf(`r.imported(n,${scope.ref(instruction.span)})`), "o", "undefined");
        this.emit(`{const u=r.rule;${call};r.rule=u}`);
        break;
      }
      case "call-template": {
        const [template, args] = [scope.ref(instruction.template), this.args(instruction.params)];
        if (handsOver) this.emit(`return new ${scope.ref(TailCall)}(r.frame(${template},o,n,p,s,${args}))`);
        else this.emit(scope.invoke(template, "o", args));
        break;
      }
      case "document": {
        const start = scope.call(
          construct.startDocument,
          "r",
          scope.ref(instruction),
          this.settings(instruction.settings),
        );
        this.block(`{const u=r.outputUri,o=${start};`, instruction.body, "o.end();r.outputUri=u}");
        break;
      }
      case "result":
        this.result(instruction, isTail);
        break;
      default: {
        const hidesRule = instruction.kind === "for-each" && scope.stylesheet.usesApplyImports;
        if (hidesRule) this.js += "{const u=r.rule;r.rule=undefined;";
        super.instruction(instruction, isTail);
        if (hidesRule) this.js += "r.rule=u}";
      }
    }
  }

  protected fragment(body: Body): string {
    const { scope } = this;
    const text = asValueTemplate(body);
    if (text !== undefined) return scope.call(Fragment.of, this.text(text));
    const name = this.fresh();
    this.block(`const ${name}=new ${scope.ref(Fragment)};{const o=${name};`, body);
    return name;
  }

  protected textContent(body: Body, span: Span): string {
    const text = asValueTemplate(body);
    return text === undefined ? this.helper(construct.textOf, span, this.fragment(body)) : this.text(text);
  }

  /** 11.2 */
  private content({ select, body }: Content): Code {
    if (select !== undefined) return this.scope.value(select);
    return body.length === 0 ? { js: '""', type: "string" } : { js: this.fragment(body), type: "fragment" };
  }

  private variable(binding: Binding): Code {
    const { js, type, node, isSingle, isFlat } = this.content(binding);
    const name = this.fresh();
    this.emit(`const ${name}=${js}`);
    return { js: name, type, node: node && `${name}[0]`, isSingle, isFlat };
  }

  private param(binding: Binding): Code {
    const name = this.fresh();
    this.js += `let ${name}=${this.scope.call(argument, "a", binding.name)};if(${name}===undefined){`;
    this.emit(`${name}=${this.content(binding).js}}`);
    return { js: name, type: "object" };
  }

  private args(params: readonly Binding[]): string {
    return params.length === 0 ? "undefined" : `[${params.map((param) => `${param.name},${this.content(param).js}`)}]`;
  }

  protected attributeSets(sets: readonly AttributeSet[]): void {
    for (const template of sets.flat()) this.emit(this.scope.invoke(this.scope.ref(template), "o", "undefined"));
  }

  private copy({ sets, body, span }: InstructionOf<"copy">): void {
    const kind = this.fresh();
    this.emit(`const ${kind}=${this.scope.call(construct.startCopy, "r", "n", this.scope.ref(span), "o")}`);
    const isElement = `${kind}===${NodeKind.Element}`;
    this.js += `if(${isElement}){`;
    this.attributeSets(sets);
    this.block(`}if(${kind}<=${NodeKind.Element}){`, body, `}if(${isElement})o.endElement();`);
  }

  private number(instruction: InstructionOf<"number">): void {
    const { scope } = this;
    const { value, level, count, from, span } = instruction;
    const settings = this.settings(instruction.settings);
    if (value !== undefined) {
      this.emit(`o.text(${scope.call(formatValue, scope.as("number", value), settings, scope.ref(span))})`);
      return;
    }
    scope.uses = 0;
    const patterns = [count, from].map((pattern) => (pattern === undefined ? "undefined" : scope.pattern(pattern)));
    const site = scope.ref(scope.uses & Uses.Variables ? undefined : instruction);
    let numbers = scope.call(countNodes, "r", site, scope.ref(level), "n", ...patterns);
    if (scope.isFullyResumable) {
      scope.uses = 0;
      const tasks = [count, from].map((pattern) => (pattern === undefined ? "undefined" : scope.patternTask(pattern)));
      if (scope.uses & Uses.Yield)
        numbers = scope.resultOf(scope.call(countResumably, "r", scope.ref(level), "n", ...tasks));
    }
    this.emit(`o.text(${scope.call(formatNumbers, numbers, settings, scope.ref(span))})`);
  }

  private result({ content, span }: InstructionOf<"result">, isTail: boolean): void {
    const { scope } = this;
    const frame = isTail && content.select !== undefined ? scope.frameOf(content.select) : undefined;
    const js = frame === undefined ? this.content(content).js : '""';
    this.emit(`x=${scope.call(construct.onlyResult, "x", js, scope.ref(span))}`);
    if (frame !== undefined)
      this.emit(`${scope.call(construct.functionValue, "x", "o")};return new ${scope.ref(TailCall)}(${frame})`);
  }

  protected sorted(select: Select, sorts: readonly Sort[]): string {
    const { scope } = this;
    const nodes = scope.as("node-set", select);
    if (sorts.length === 0) return nodes;
    const list = this.fresh();
    this.emit(`const ${list}=${nodes}`);
    const keys = sorts.map(({ select, settings, span }) => {
      const { value, uses } = scope.enclosed(() => scope.as("string", select), true);
      const values = scope.callPerItem(keyValues, list, value, uses, "n,p,s,c");
      return `{values:${values},settings:${this.settings(settings)},span:${scope.ref(span)}}`;
    });
    return scope.call(sortItems, list, `[${keys}]`);
  }
}

export function generateDirect(template: Template, stylesheet: Stylesheet): DirectCode {
  template.direct = new TemplateGenerator(template, new Scope(stylesheet)).generate<DirectCode>();
  return template.direct;
}

export function resumableCode(template: Template, stylesheet: Stylesheet, isFull: boolean): ResumableCode {
  const generate = (form: Form): ResumableCode =>
    new TemplateGenerator(template, new Scope(stylesheet, form)).generate();
  // A built-in rule has no body, and only the one form.
  if (isFull && template.body.length > 0) {
    template.fullyResumable ??= generate(Form.FullyResumable);
    return template.fullyResumable;
  }
  template.resumable ??= generate(Form.Resumable);
  return template.resumable;
}
