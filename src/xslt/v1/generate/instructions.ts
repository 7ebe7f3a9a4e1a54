/**
 * Turns the instructions that need no stylesheet around them into JavaScript statements. Besides the names that
 * expressions use, those have `o`, the result being written.
 */
import type { Span } from "../../../diagnostics/finding.ts";
import { Name } from "../../../parser/names.ts";
import { NamespaceScope } from "../../../parser/namespace-scope.ts";
import type { Code, Unit } from "../../../xpath/v1/code.ts";
import type {
  AttributeSet,
  Binding,
  Body,
  ComputedName,
  Instruction,
  InstructionOf,
  Select,
  Settings,
  Sort,
  ValueTemplate,
} from "../instructions.ts";
import { computeName } from "../names.ts";
import * as construct from "../run/construct.ts";
import { Fragment } from "../run/fragment.ts";

/** An instruction that declares nothing. */
export type Statement = Exclude<Instruction, { binding: Binding }>;

function fixedText(template: ValueTemplate): string | undefined {
  return template.every((part) => typeof part === "string") ? template.join("") : undefined;
}

export abstract class InstructionGenerator {
  protected js = "";
  private serial = 0;

  /** `locals` are the variables in scope, by `Name.expanded`. */
  constructor(
    protected readonly unit: Unit,
    protected readonly locals: Map<number, Code>,
  ) {}

  /** The code for an expression's value, converted. */
  protected abstract as(type: "string" | "boolean", select: Select): string;
  /** The code for the list that `xsl:for-each` goes through. */
  protected abstract sorted(select: Select, sorts: readonly Sort[]): string;
  /** Emits a declaration, and returns the code for its value. */
  protected abstract declare(instruction: InstructionOf<"variable"> | InstructionOf<"param">): Code;
  /** Emits what builds a body's result tree fragment, and returns the code for it. */
  protected abstract fragment(body: Body): string;
  /** The same for the content of an attribute, a comment or a processing instruction. */
  protected abstract textContent(body: Body, span: Span): string;
  /** Emits the use of attribute sets. */
  protected abstract attributeSets(sets: readonly AttributeSet[]): void;

  protected text(template: ValueTemplate): string {
    const parts = template.map((part) => (typeof part === "string" ? this.unit.ref(part) : this.as("string", part)));
    return parts.length === 1 ? parts[0] : `(${parts.join("+") || '""'})`;
  }

  /** The code for an object with the settings' values. Their names come from our own tables. */
  protected settings(settings: Settings): string {
    return `{${Array.from(settings, ([name, value]) => `"${name}":${this.text(value)}`)}}`;
  }

  protected fresh(): string {
    return `v${this.serial++}`;
  }

  /** `isTail` says that the template has nothing to do after this body, and can hand over to its last call. */
  protected body(body: Body, isTail = false): void {
    const { locals } = this;
    const shadowed: [number, Code | undefined][] = [];
    for (let i = 0; i < body.length; i++) {
      const instruction = body[i];
      if (instruction.kind === "variable" || instruction.kind === "param") {
        const { binding } = instruction;
        const code = this.declare(instruction);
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

  protected emit(statement: string): void {
    this.js += `${statement};\n`;
  }

  protected block(opening: string, body: Body, closing = "}", isTail = false): void {
    this.js += opening;
    this.body(body, isTail);
    this.js += closing;
  }

  protected instruction(instruction: Statement, isTail: boolean): void {
    const { unit } = this;
    switch (instruction.kind) {
      case "text":
        this.emit(`o.${instruction.isRaw ? "raw" : "text"}(${this.text([instruction.value])})`);
        break;
      case "literal":
        this.emit(`o.startElement(${unit.ref(instruction.name)},${unit.ref(instruction.namespaces)})`);
        this.attributeSets(instruction.sets);
        for (const { name, value } of instruction.attributes)
          this.emit(`o.attribute(${unit.ref(name)},${this.text(value)})`);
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
      case "comment": {
        const { body, span } = instruction;
        this.emit(unit.call(construct.writeComment, "r", unit.ref(span), "o", this.textContent(body, span)));
        break;
      }
      case "instruction": {
        const { name, body, span } = instruction;
        this.emit(this.helper(construct.writeInstruction, span, "o", this.text(name), this.textContent(body, span)));
        break;
      }
      case "for-each":
        this.forEach(instruction);
        break;
      case "choose":
        this.choose(instruction, isTail);
        break;
      case "message":
        this.emit(unit.call(construct.sendMessage, "r", unit.ref(instruction), this.fragment(instruction.body)));
        break;
      case "block":
        this.body(instruction.body, isTail);
        break;
      case "fail":
        this.emit(unit.call(construct.raise, unit.ref(instruction.fault)));
        break;
      default:
        throw new TypeError(`there is no ${instruction.kind} instruction here`);
    }
  }

  /** A call of a helper that may have to report on the current node and a place in the stylesheet. */
  protected helper(helper: (...args: never[]) => unknown, span: Span, ...args: string[]): string {
    return this.unit.call(helper, "r", "c", this.unit.ref(span), ...args);
  }

  /** The code for a computed name, which is undefined at run time if the name is not valid. */
  private name({ name, namespace, place }: ComputedName): string {
    const { unit } = this;
    const [text, uri] = [fixedText(name), namespace && fixedText(namespace)];
    if (text !== undefined && (namespace === undefined || uri !== undefined)) {
      const fixed = computeName(text, uri, place);
      if (fixed instanceof Name) return unit.ref(fixed);
    }
    const parts = [this.text(name), namespace === undefined ? "undefined" : this.text(namespace)];
    const computed = this.fresh();
    this.emit(`const ${computed}=${unit.call(construct.nameOrNothing, "r", "c", unit.ref(place), ...parts)}`);
    return computed;
  }

  private element({ name, sets, body }: InstructionOf<"element">): void {
    const { unit } = this;
    const element = this.name(name);
    // Without a name the content goes to a fragment, which drops the attributes at its start (7.1.2).
    const inner = this.fresh();
    this.emit(`const ${inner}=${element}?o:new ${unit.ref(Fragment)}`);
    this.js += `if(${element})o.startElement(${element},${unit.ref(NamespaceScope.EMPTY)});{const o=${inner};`;
    this.attributeSets(sets);
    this.block("", body, `}if(${element})o.endElement();else o.insert(${inner});`);
  }

  private forEach({ select, sorts, body }: InstructionOf<"for-each">): void {
    const loop = "for(let p=1,s=l.length;p<=s;p++){const n=c=l[p-1];";
    this.block(`{const l=${this.sorted(select, sorts)};${loop}`, body, "}c=n}");
  }

  /** Branches follow each other in a labelled block, since a long chain of `else if` nests in V8's parser. */
  private choose({ branches }: InstructionOf<"choose">, isTail: boolean): void {
    const label = this.fresh();
    this.js += `${label}:{`;
    for (const { test, body } of branches)
      this.block(test === undefined ? "{" : `if(${this.as("boolean", test)}){`, body, `break ${label}}`, isTail);
    this.js += "}";
  }
}
