/** What XSLT 2.0 and 3.0 change in the code of instructions. Here `o` is a `SequenceResult`, and `n` any item. */
import type { Expression } from "../../xpath/ast.ts";
import { type Code, Unit } from "../../xpath/code.ts";
import { atomOf, stringOf } from "../../xpath/v3/casts.ts";
import { compare } from "../../xpath/v3/compare.ts";
import type { Host } from "../../xpath/v3/declare.ts";
import { Generator3 } from "../../xpath/v3/generator.ts";
import { type Atomic, atomize, type FunctionItem, isNotANumber, itemsOf, type Sequence } from "../../xpath/v3/items.ts";
import type { Evaluation } from "../../xpath/v3/run.ts";
import { ANYTHING, coerce, typedFunction } from "../../xpath/v3/types.ts";
import { Site } from "../../xpath/written.ts";
import { InstructionGenerator, type Statement } from "../generate/instructions.ts";
import type { Body, Content, InstructionOf, Select, Sort } from "../instructions.ts";
import { keyValues, sortItems } from "../run/sort.ts";
import { SequenceResult } from "./sequence-result.ts";

/** With one of these, a sort key is text or a number, as in XSLT 1.0. */
const UNTYPED_SORTS = ["data-type", "lang", "case-order"];

/** 5.6.1 */
function joined(value: Sequence): string {
  return atomize(value).map(stringOf).join(" ");
}

/** 13.1.2: no value comes first, and then NaN. */
function compareKeys(a: Atomic | undefined, b: Atomic | undefined): number {
  const rankOf = (key: Atomic | undefined): number => (key === undefined ? 0 : isNotANumber(key) ? 1 : 2);
  return rankOf(a) - rankOf(b) || (rankOf(a) < 2 ? 0 : compare(a as Atomic, b as Atomic, true, undefined, "XTDE1030"));
}

class InstructionGenerator3 extends InstructionGenerator {
  private readonly host: Host;

  constructor(unit: Unit, outer: Host) {
    super(unit, new Map());
    this.host = { ...outer, variable: (name) => this.locals.get(name) ?? outer.variable(name) };
  }

  /** The code for a function of no arguments that gives the value of a variable (9.3). */
  thunk({ select, body, type }: Content): string {
    return this.closure(() => {
      if (type === undefined && select !== undefined) return this.value(select);
      if (type === undefined) return body.length === 0 ? '""' : `${this.sequence(body)}.toDocument()`;
      const value = select === undefined ? this.items(body, type) : this.value(select);
      return this.unit.call(coerce, this.unit.ref(type.wanted), '"the value"', this.at(type.site, value));
    });
  }

  /** The code for a function item (10.3). Its body has no focus. */
  function({ body, type }: Content): string {
    const { unit } = this;
    const bindings = body.flatMap((instruction) => (instruction.kind === "param" ? instruction.binding : []));
    const names = bindings.map(({ name }) => {
      this.locals.set(name, { js: this.fresh(), type: "object" });
      return this.locals.get(name)?.js;
    });
    const parameters = bindings.map((binding) => binding.type?.wanted ?? ANYTHING);
    const result = this.closure(() => this.items(body.slice(bindings.length), type));
    const signature = unit.ref({ parameters, result: type?.wanted ?? ANYTHING });
    return unit.call(typedFunction, signature, `(${names})=>r.calls.make(${result})`);
  }

  protected as(type: "string" | "boolean", select: Select): string {
    if (type === "boolean") return this.generatorFor(select).boolean(select.root as Expression);
    return this.unit.call(joined, this.located(select));
  }

  /** A variable is evaluated when it is first used. */
  protected declare({ binding }: InstructionOf<"variable"> | InstructionOf<"param">): Code {
    const [value, evaluate] = [this.fresh(), this.fresh()];
    this.emit(`let ${value};const ${evaluate}=${this.thunk(binding)}`);
    return { js: `(${value}??=${evaluate}())`, type: "object", isLazy: true };
  }

  protected override instruction(instruction: Statement): void {
    if (instruction.kind === "sequence") this.emit(`o.add(${this.located(instruction.select)})`);
    else if (instruction.kind === "copy-of") this.emit(`o.addCopies(${this.located(instruction.select)})`);
    else if (instruction.kind !== "value-of") super.instruction(instruction, false);
    else this.emit(`o.text(${this.sequence(instruction.body)}.toText(${this.text(instruction.separator)}))`);
  }

  protected sorted(select: Select, sorts: readonly Sort[]): string {
    const { unit } = this;
    const items = this.fresh();
    this.emit(`const ${items}=${unit.call(itemsOf, this.value(select))}`);
    const keys = sorts.map(({ select, settings, span }) => {
      const isTyped = !UNTYPED_SORTS.some((name) => settings.has(name));
      const atom = unit.call(atomOf, this.located(select));
      const values = unit.callPerItem(
        keyValues,
        items,
        isTyped ? atom : unit.call(stringOf, `${atom}??""`),
        0,
        "n,p,s,c",
      );
      return `{values:${values},compare:${unit.ref(isTyped ? compareKeys : undefined)},settings:${this.settings(settings)},span:${unit.ref(span)}}`;
    });
    return keys.length === 0 ? items : unit.call(sortItems, items, `[${keys}]`);
  }

  protected fragment(body: Body): string {
    return `${this.sequence(body)}.toFragment()`;
  }

  protected textContent(body: Body): string {
    return `${this.sequence(body)}.toText("")`;
  }

  protected attributeSets(): void {}

  /** Emits what evaluates a sequence constructor, and returns the name of its result. */
  private sequence(body: Body): string {
    const name = this.fresh();
    this.block(`const ${name}=new ${this.unit.ref(SequenceResult)}(r);{const o=${name};`, body);
    return name;
  }

  /** Nodes that are about to be atomized need not be made. */
  private items(body: Body, type: Content["type"]): string {
    return `${this.sequence(body)}.toItems(${type?.wanted.item.kind === "atomic"})`;
  }

  /** It has a current item of its own, since it may be called from inside a later `xsl:for-each`. */
  private closure(generate: () => string): string {
    const outer = this.js;
    this.js = "";
    const value = generate();
    const statements = this.js;
    this.js = outer;
    return `()=>{let c=n;${statements}return ${value}}`;
  }

  private generatorFor({ written }: Select): Generator3 {
    return new Generator3(this.unit, written, this.host, false);
  }

  private value(select: Select): string {
    return this.generatorFor(select).value(select.root as Expression).js;
  }

  /** The code for a value that is to blame if what is done with it next fails. */
  private located(select: Select): string {
    return this.at(new Site(select.written, select.root as Expression), this.value(select));
  }

  private at(site: Site, value: string): string {
    return `r.at(${this.unit.ref(site)},${value})`;
  }
}

/** The code for a variable's value, in a function that the host is generating. */
export function generateValue(content: Content, unit: Unit, host: Host): string {
  return `(${new InstructionGenerator3(unit, host).thunk(content)})()`;
}

export function generateFunction(content: Content, host: Host): (run: Evaluation) => FunctionItem {
  const unit = new Unit();
  return unit.link(`function(r){let n,p,s;return ${new InstructionGenerator3(unit, host).function(content)}}`);
}
