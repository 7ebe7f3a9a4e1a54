/**
 * Turns a template's body into a JavaScript function. Besides the names that expressions use, it has `o`, the result
 * being written, `a`, the arguments, and `x`, the value to return.
 */
import type { Span } from "../../diagnostics/finding.ts";
import { Name } from "../../parser/names.ts";
import { NamespaceScope } from "../../parser/namespace-scope.ts";
import { NodeKind } from "../../tree/tree.ts";
import { type Code, Uses } from "../../xpath/code.ts";
import type { Value } from "../../xpath/values.ts";
import type {
  AttributeSet,
  Binding,
  Body,
  ComputedName,
  Content,
  Instruction,
  InstructionOf,
  Select,
  Sort,
  ValueTemplate,
} from "../instructions.ts";
import { computeName } from "../names.ts";
import { countNodes } from "../numbering/count.ts";
import { formatNumbers, formatValue } from "../numbering/format.ts";
import * as construct from "../run/construct.ts";
import { Fragment } from "../run/fragment.ts";
import { sortNodes } from "../run/sort.ts";
import type { Stylesheet } from "../stylesheet.ts";
import { type Arguments, type DirectCode, type ResumableCode, TailCall, type Template } from "../template.ts";
import { raise, Scope } from "./scope.ts";

/** If a name is passed twice, the last value counts. */
function argument(args: Arguments, name: number): Value | undefined {
  if (args === undefined) return undefined;
  for (let i = args.length - 2; i >= 0; i -= 2) {
    if (args[i] === name) return args[i + 1];
  }
  return undefined;
}

function fixedText(template: ValueTemplate): string | undefined {
  return template.every((part) => typeof part === "string") ? template.join("") : undefined;
}

/** A body as the text that it writes, if it is plain that it writes nothing else. */
function asValueTemplate(body: Body): ValueTemplate | undefined {
  const parts = body.flatMap((item) => (item.kind === "text" && !item.isRaw ? [item.value] : []));
  return parts.length === body.length ? parts : undefined;
}

class TemplateGenerator {
  private js = "";
  private serial = 0;
  private readonly scope: Scope;

  constructor(
    private readonly template: Template,
    stylesheet: Stylesheet,
    isResumable: boolean,
  ) {
    this.scope = new Scope(stylesheet, isResumable);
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

  private fresh(): string {
    return `v${this.serial++}`;
  }

  /** `isTail` says that the template has nothing to do after this body, and can hand over to its last call. */
  private body(body: Body, isTail = false): void {
    const { locals } = this.scope;
    const shadowed: [number, Code | undefined][] = [];
    for (let i = 0; i < body.length; i++) {
      const instruction = body[i];
      if (instruction.kind === "variable" || instruction.kind === "param") {
        const { binding } = instruction;
        const code = instruction.kind === "param" ? this.param(binding) : this.variable(binding);
        shadowed.push([binding.name, locals.get(binding.name)]);
        locals.set(binding.name, code);
      } else {
        this.instruction(instruction, isTail && i === body.length - 1);
      }
    }
    for (const [name, code] of shadowed.reverse()) {
      if (code === undefined) locals.delete(name);
      else locals.set(name, code);
    }
  }

  private emit(statement: string): void {
    this.js += `${statement};\n`;
  }

  private block(opening: string, body: Body, closing = "}", isTail = false): void {
    this.js += opening;
    this.body(body, isTail);
    this.js += closing;
  }

  private instruction(instruction: Exclude<Instruction, { binding: Binding }>, isTail: boolean): void {
    const { scope } = this;
    // A function still has its value to give after calling a template.
    const handsOver = isTail && !this.template.isFunction;
    switch (instruction.kind) {
      case "text":
        this.emit(`o.${instruction.isRaw ? "raw" : "text"}(${scope.text([instruction.value])})`);
        break;
      case "literal":
        this.emit(`o.startElement(${scope.ref(instruction.name)},${scope.ref(instruction.namespaces)})`);
        this.attributeSets(instruction.sets);
        for (const { name, value } of instruction.attributes)
          this.emit(`o.attribute(${scope.ref(name)},${scope.text(value)})`);
        this.block("", instruction.body, "o.endElement();");
        break;
      case "element":
        this.element(instruction);
        break;
      case "attribute": {
        const name = this.name(instruction.name);
        const value = this.textContent(instruction.body, instruction.span);
        const late = this.helper(construct.lateAttribute, instruction.span, name);
        this.emit(`if(${name}&&!o.attribute(${name},${value}))${late}`);
        break;
      }
      case "attribute-sets":
        this.attributeSets(instruction.sets);
        break;
      case "comment": {
        const { body, span } = instruction;
        this.emit(scope.call(construct.writeComment, "r", scope.ref(span), "o", this.textContent(body, span)));
        break;
      }
      case "instruction": {
        const { name, body, span } = instruction;
        this.emit(this.helper(construct.writeInstruction, span, "o", scope.text(name), this.textContent(body, span)));
        break;
      }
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
        const call = scope.invoke(`r.imported(n,${scope.ref(instruction.span)})`, "o", "undefined");
        this.emit(`{const u=r.rule;${call};r.rule=u}`);
        break;
      }
      case "call-template": {
        const [template, args] = [scope.ref(instruction.template), this.args(instruction.params)];
        if (handsOver) this.emit(`return new ${scope.ref(TailCall)}(r.frame(${template},o,n,p,s,${args}))`);
        else this.emit(scope.invoke(template, "o", args));
        break;
      }
      case "for-each":
        this.forEach(instruction);
        break;
      case "choose":
        this.choose(instruction, isTail);
        break;
      case "message":
        this.emit(scope.call(construct.sendMessage, "r", scope.ref(instruction), this.fragment(instruction.body)));
        break;
      case "document": {
        const start = scope.call(
          construct.startDocument,
          "r",
          scope.ref(instruction),
          scope.settings(instruction.settings),
        );
        this.block(`{const u=r.outputUri,o=${start};`, instruction.body, "o.end();r.outputUri=u}");
        break;
      }
      case "result":
        this.result(instruction, isTail);
        break;
      case "block":
        this.body(instruction.body, isTail);
        break;
      case "fail":
        this.emit(scope.call(raise, scope.ref(instruction.fault)));
    }
  }

  /** A call of a helper that may have to report on the current node and a place in the stylesheet. */
  private helper(helper: (...args: never[]) => unknown, span: Span, ...args: string[]): string {
    return this.scope.call(helper, "r", "c", this.scope.ref(span), ...args);
  }

  /** Emits what builds a body's result tree fragment, and returns the code for it. */
  private fragment(body: Body): string {
    const { scope } = this;
    const text = asValueTemplate(body);
    if (text !== undefined) return scope.call(Fragment.of, scope.text(text));
    const name = this.fresh();
    this.block(`const ${name}=new ${scope.ref(Fragment)};{const o=${name};`, body);
    return name;
  }

  private textContent(body: Body, span: Span): string {
    const text = asValueTemplate(body);
    return text === undefined ? this.helper(construct.textOf, span, this.fragment(body)) : this.scope.text(text);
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

  private attributeSets(sets: readonly AttributeSet[]): void {
    for (const template of sets.flat()) this.emit(this.scope.invoke(this.scope.ref(template), "o", "undefined"));
  }

  /** The code for a computed name, which is undefined at run time if the name is not valid. */
  private name({ name, namespace, place }: ComputedName): string {
    const { scope } = this;
    const [text, uri] = [fixedText(name), namespace && fixedText(namespace)];
    if (text !== undefined && (namespace === undefined || uri !== undefined)) {
      const fixed = computeName(text, uri, place);
      if (fixed instanceof Name) return scope.ref(fixed);
    }
    const parts = [scope.text(name), namespace === undefined ? "undefined" : scope.text(namespace)];
    const computed = this.fresh();
    this.emit(`const ${computed}=${scope.call(construct.nameOrNothing, "r", "c", scope.ref(place), ...parts)}`);
    return computed;
  }

  private element({ name, sets, body }: InstructionOf<"element">): void {
    const { scope } = this;
    const element = this.name(name);
    // Without a name the content goes to a fragment, which drops the attributes at its start (7.1.2).
    const inner = this.fresh();
    this.emit(`const ${inner}=${element}?o:new ${scope.ref(Fragment)}`);
    this.js += `if(${element})o.startElement(${element},${scope.ref(NamespaceScope.EMPTY)});{const o=${inner};`;
    this.attributeSets(sets);
    this.block("", body, `}if(${element})o.endElement();else o.insert(${inner});`);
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
    const settings = scope.settings(instruction.settings);
    if (value !== undefined) {
      this.emit(`o.text(${scope.call(formatValue, scope.as("number", value), settings, scope.ref(span))})`);
      return;
    }
    scope.uses = 0;
    const patterns = [count, from].map((pattern) => (pattern === undefined ? "undefined" : scope.pattern(pattern)));
    const site = scope.ref(scope.uses & Uses.Surroundings ? undefined : instruction);
    const numbers = scope.call(countNodes, "r", site, scope.ref(level), "n", ...patterns);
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

  private sorted(select: Select, sorts: readonly Sort[]): string {
    const { scope } = this;
    const nodes = scope.as("node-set", select);
    if (sorts.length === 0) return nodes;
    const keys = sorts.map(({ select, settings, span }) => {
      const { value } = scope.enclosed(() => scope.as("string", select));
      return `{value:(n,p,s,c)=>${value},settings:${scope.settings(settings)},span:${scope.ref(span)}}`;
    });
    return scope.call(sortNodes, nodes, `[${keys}]`);
  }

  private forEach({ select, sorts, body }: InstructionOf<"for-each">): void {
    const [clear, restore] = this.scope.stylesheet.usesApplyImports
      ? ["const u=r.rule;r.rule=undefined;", "r.rule=u"]
      : ["", ""];
    const loop = "for(let p=1,s=l.length;p<=s;p++){const n=c=l[p-1];";
    this.block(`{const l=${this.sorted(select, sorts)};${clear}${loop}`, body, `}c=n;${restore}}`);
  }

  /** Branches follow each other in a labelled block, since a long chain of `else if` nests in V8's parser. */
  private choose({ branches }: InstructionOf<"choose">, isTail: boolean): void {
    const label = this.fresh();
    this.js += `${label}:{`;
    for (const { test, body } of branches)
      this.block(test === undefined ? "{" : `if(${this.scope.as("boolean", test)}){`, body, `break ${label}}`, isTail);
    this.js += "}";
  }
}

export function generateDirect(template: Template, stylesheet: Stylesheet): DirectCode {
  template.direct = new TemplateGenerator(template, stylesheet, false).generate<DirectCode>();
  return template.direct;
}

export function generateResumable(template: Template, stylesheet: Stylesheet): ResumableCode {
  template.resumable = new TemplateGenerator(template, stylesheet, true).generate<ResumableCode>();
  return template.resumable;
}
