/** What is known at one place in an XSLT 1.0 stylesheet while it is turned into the intermediate form. */
import { Fault } from "../../../diagnostics/finding.ts";
import { expandedName } from "../../../parser/names.ts";
import { concatenated, literal, opaque } from "../../../xpath/ir/build.ts";
import type { Expression, LocalVariable } from "../../../xpath/ir/expression.ts";
import type { GlobalVariable } from "../../../xpath/runtime/dynamic-context.ts";
import type { HasSpan } from "../../../xpath/syntax/expression-text.ts";
import { failure, withBinder } from "../../../xpath/v1/binder.ts";
import type { FunctionDefinition, StaticContext10 } from "../../../xpath/v1/context.ts";
import { toText } from "../../../xpath/v1/conversions.ts";
import { settingsRecord } from "../../ir/instructions.ts";
import { EMPTY_STATE } from "../../runtime/state.ts";
import { builtInNames } from "../functions.ts";
import type { Select, Settings, ValueTemplate } from "../instructions.ts";
import type { Linker10 } from "../linker.ts";

/** A local variable, and those that were declared before it. */
interface Local {
  /** The number that `Name.expanded` gives its name. */
  readonly name: number;
  readonly variable: LocalVariable;
  readonly outer: Local | undefined;
}

export class Scope10 implements StaticContext10 {
  constructor(
    readonly linker: Linker10,
    /** The template, or other declaration, that this place is in. */
    readonly site: HasSpan,
    /** The `State`, which holds the current template rule. */
    readonly state: Expression = opaque(site, EMPTY_STATE),
    /** In a function, the `FunctionResult` that `func:result` sets. */
    readonly result?: Expression,
    private readonly innermost?: Local,
    /** How many of the branches around this place are compiled on their own. */
    readonly deferredBranches = 0,
  ) {}

  withVariable(name: number, variable: LocalVariable): Scope10 {
    return new Scope10(
      this.linker,
      this.site,
      this.state,
      this.result,
      { name, variable, outer: this.innermost },
      this.deferredBranches,
    );
  }

  withState(state: Expression): Scope10 {
    return new Scope10(this.linker, this.site, state, this.result, this.innermost, this.deferredBranches);
  }

  inDeferredBranch(): Scope10 {
    return new Scope10(this.linker, this.site, this.state, this.result, this.innermost, this.deferredBranches + 1);
  }

  /** The local variables that can be seen here, by `Name.expanded`. */
  locals(): Map<number, LocalVariable> {
    const found = new Map<number, LocalVariable>();
    for (let local = this.innermost; local !== undefined; local = local.outer)
      if (!found.has(local.name)) found.set(local.name, local.variable);
    return found;
  }

  variable(name: number): LocalVariable | GlobalVariable | undefined {
    for (let local = this.innermost; local !== undefined; local = local.outer)
      if (local.name === name) return local.variable;
    return this.linker.global(name);
  }

  variableNames(): string[] {
    return [...this.locals().keys(), ...this.linker.stylesheet.globals.keys()].map((name) => expandedName(name).local);
  }

  function(uri: string, local: string): FunctionDefinition | undefined {
    return this.linker.function(uri, local);
  }

  functionNames(uri: string): string[] {
    const declared = Array.from(this.linker.stylesheet.functions.keys(), expandedName);
    return [...declared.filter((name) => name.uri === uri).map(({ local }) => local), ...builtInNames(uri)];
  }

  /** An expression, with `convert` applied to it. */
  select({ root, expressionText }: Select, convert?: (value: Expression) => Expression): Expression {
    return withBinder(expressionText, this, (binder) => {
      const value = root instanceof Fault ? failure(expressionText, () => root) : binder.bind(root);
      return convert?.(value) ?? value;
    });
  }

  text(part: string | Select): Expression {
    return typeof part === "string" ? literal(this.site, part) : this.select(part, toText);
  }

  valueTemplate(template: ValueTemplate): Expression {
    const parts = template.map((part) => this.text(part));
    return concatenated(this.site, parts);
  }

  /** An opaque record of the values of some value templates. */
  settings(settings: Settings): Expression {
    const values = Array.from(settings.values(), (template) => this.valueTemplate(template));
    return settingsRecord(this.site, [...settings.keys()], values);
  }
}
