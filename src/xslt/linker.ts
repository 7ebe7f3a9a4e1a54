/** Gives each declaration its compiled form, once. Nothing is lowered or generated until it is first called. */
import { quote } from "../diagnostics/wording.ts";
import { expandedId } from "../parser/names.ts";
import { parseYesOrNo } from "../serialize/parameters.ts";
import { NodeKind } from "../tree/tree.ts";
import type { Lowered } from "../xpath/emit/procedure.ts";
import { type Expression, LocalVariable } from "../xpath/ir/expression.ts";
import { type Focus, focusOn, UNKNOWN_FOCUS, type UserFunction } from "../xpath/ir/static-context.ts";
import { codeTestFor } from "../xpath/runtime/code-tests.ts";
import { collationFor } from "../xpath/runtime/collations.ts";
import { convert, requiredType } from "../xpath/runtime/conversion.ts";
import type { GlobalVariable } from "../xpath/runtime/dynamic-context.ts";
import { fail } from "../xpath/runtime/errors.ts";
import type { Callable } from "../xpath/runtime/function-items.ts";
import type { Sequence } from "../xpath/runtime/sequences.ts";
import type { HasSpan } from "../xpath/syntax/expression-text.ts";
import { ANY_NODE, ANYTHING, nodeOfKind, one, type SequenceType } from "../xpath/types/sequence-types.ts";
import { TemplateProcedure, ValueProcedure } from "./emit/procedures.ts";
import {
  abstractFailure,
  defaultValue,
  detachedScope,
  lowerAttributeSet,
  lowerBranch,
  lowerFunction,
  lowerTemplate,
} from "./ir/declarations.ts";
import { matchesPattern } from "./ir/patterns.ts";
import { contextAt, type Linker, type Scope, type XsltContext } from "./ir/scope.ts";
import { asDeclared, forAtomizing, variableValue } from "./ir/values.ts";
import type { StaticContexts } from "./packages/load.ts";
import type { Component, Package } from "./packages/package.ts";
import { collationOfKey } from "./packages/settings.ts";
import type { XsltElement } from "./read/element.ts";
import type { Pattern } from "./read/patterns.ts";
import type { AccumulatorDefinition } from "./runtime/accumulators.ts";
import { Key } from "./runtime/keys.ts";
import { type AtFocus, Matcher } from "./runtime/matcher.ts";
import { memoized } from "./runtime/memoized.ts";
import { conflictPolicy, Mode, type Rule, type Template } from "./runtime/modes.ts";
import type { Profile } from "./runtime/profile.ts";
import type { Transformation } from "./runtime/transformation.ts";
import { type ContextOptions, contextForStaticExpressions, contextIn } from "./static-contexts.ts";

export interface LinkOptions extends ContextOptions {
  /** Times each template and function. */
  readonly profile?: Profile | undefined;
}

/** The rules of a package rank above all those of the packages that it uses. */
const PRECEDENCES_PER_PACKAGE = 2 ** 32;

function labelOfTemplate(element: XsltElement): string {
  if (element.has("name")) return `the template ${quote(element.keyword("name") as string)}`;
  const mode = element.has("mode") ? ` in the mode ${quote(element.keyword("mode") as string)}` : "";
  return `the template for ${quote(element.keyword("match") ?? "/")}${mode}`;
}

/** The type of a global that declares none. Content makes a document node. */
function implicitType(element: XsltElement): SequenceType {
  const isTree = element.kind === "variable" && !element.has("select") && element.content.length > 0;
  return isTree ? one(nodeOfKind(NodeKind.Root)) : ANYTHING;
}

export class StylesheetLinker implements Linker, StaticContexts {
  readonly forStaticExpressions: StaticContexts["forStaticExpressions"];
  readonly forElement = contextAt;
  private readonly compiled = new Map<object, unknown>();

  constructor(private readonly options: LinkOptions) {
    this.forStaticExpressions = contextForStaticExpressions(options);
  }

  forDeclaration(declaration: XsltElement | undefined, owner: Package): XsltContext {
    const isOrdinary = declaration?.kind === "template" || declaration?.kind === "function";
    if (!isOrdinary || declaration.parent?.kind === "override" || this.options.hostVariables !== undefined)
      return contextIn(owner, declaration, this, this.options);
    // All the other templates and functions of a package see the same names.
    return this.once(owner, () => contextIn(owner, undefined, this, this.options));
  }

  template(component: Component): Template {
    const { element, owner, kind, label } = component;
    if (kind === "template") return this.templateFor(element, owner);
    const lower = (): Lowered => lowerAttributeSet(component, this.forDeclaration(element, owner));
    return this.once(component, () => new TemplateProcedure({ label, site: element, hasFocus: true, lower }));
  }

  branch(element: XsltElement, context: XsltContext, focus: Focus): Template {
    return new TemplateProcedure({
      site: element,
      hasFocus: true,
      lower: () => lowerBranch(element, context, focus),
    }) as Template;
  }

  function(component: Component): UserFunction {
    return this.once(component, () => {
      const { element, owner, label } = component;
      const procedure = new ValueProcedure<Sequence[]>({
        label,
        site: element,
        hasFocus: false,
        lower: () => lowerFunction(component, this.forDeclaration(element, owner)),
      });
      const isMemoized = element.flag("cache") || parseYesOrNo(element.text("new-each-time") ?? "") === false;
      return {
        name: element.requiredName,
        signature: {
          parameters: element.children("param").map((parameter) => parameter.type() ?? ANYTHING),
          result: element.type() ?? ANYTHING,
        },
        argumentRule: "XPTY0004",
        body: this.timed(label, element, isMemoized ? memoized(procedure) : procedure),
      };
    });
  }

  variable(component: Component): GlobalVariable {
    return this.once(component, () => this.globalFor(component));
  }

  mode(component: Component): Mode {
    const setting = (attribute: string): XsltElement | undefined =>
      component.declarations.findLast((element) => element.has(attribute));
    const keyword = (attribute: string): string => setting(attribute)?.keyword(attribute) ?? "";
    const failsOnConflict = keyword("on-multiple-match") === "fail";
    const warnsOnConflict = parseYesOrNo(keyword("warning-on-multiple-match")) === true;
    const settings = {
      onNoMatch: keyword("on-no-match"),
      conflicts: failsOnConflict || warnsOnConflict ? conflictPolicy(failsOnConflict) : undefined,
      warnsOnNoMatch: parseYesOrNo(keyword("warning-on-no-match")) === true,
      isTyped: /^(yes|true|1|strict|lax)$/.test(keyword("typed")),
    };
    return this.once(component, () => new Mode(settings, () => this.rulesOf(component)));
  }

  key(owner: Package, name: number): Key | undefined {
    const declarations = owner.keys.get(name);
    if (declarations === undefined) return undefined;
    return this.once(declarations, () => {
      const [first] = declarations;
      const settings = {
        refuseCircularity: () => fail("XTDE0640", `the key ${quote(first.requiredName.qualified)} depends on itself`),
        collation: collationFor(collationOfKey(first)),
        isComposite: first.flag("composite") === true,
        comparesStrings: declarations.some(({ isBackwardsCompatible }) => isBackwardsCompatible),
      };
      const definitions = declarations.map((element) => {
        const matchers = this.matchersOf(element, owner);
        const use = this.atFocus(
          element,
          this.forDeclaration(element, owner),
          focusOn(ANY_NODE),
          (scope) => scope.optional(element, "use") ?? forAtomizing(scope.content(element)),
        );
        const matchesNamespaces = matchers.some(
          ({ alternative: { itemType } }) => itemType.kind === "node" && itemType.node === NodeKind.Namespace,
        );
        return { matchers, matchesNamespaces, use };
      });
      return new Key(settings, definitions);
    });
  }

  accumulator(owner: Package, declaration: XsltElement): AccumulatorDefinition {
    return this.once(declaration, () => {
      const context = this.forDeclaration(declaration, owner);
      const name = declaration.requiredName.qualified;
      const typed = (value: Expression): Expression =>
        asDeclared(declaration, value, `the accumulator ${quote(name)}`, "XPTY0004");
      const rules = declaration.children("accumulator-rule").map((rule) => {
        const value = new LocalVariable("value", declaration.type() ?? ANYTHING);
        const scope = detachedScope(context, rule, focusOn(ANY_NODE)).withVariable(expandedId("", "value"), value);
        const lower = (): Lowered => ({ parameters: [value], body: typed(scope.selectOrContent(rule)) });
        const phase = rule.keyword("phase") === "end" ? "end" : "start";
        return {
          phase,
          matchers: this.matchersOf(rule, owner),
          newValue: new ValueProcedure({ site: rule, hasFocus: true, lower }),
        } as const;
      });
      const initialValue = this.atFocus(declaration, context, focusOn(ANY_NODE), (scope) =>
        typed(scope.required(declaration, "initial-value")),
      );
      return { name, initialValue, rules: rules.reverse() };
    });
  }

  /** A procedure that takes only a focus. */
  atFocus(site: HasSpan, context: XsltContext, focus: Focus, lower: (scope: Scope) => Expression): AtFocus {
    return new ValueProcedure({
      site,
      hasFocus: true,
      lower: () => ({ parameters: [], body: lower(detachedScope(context, site, focus)) }),
    });
  }

  /** One matcher for each alternative. `element` is undefined for a pattern of a host language. */
  matchers(pattern: Pattern, element: XsltElement | undefined, context: () => XsltContext): Matcher[] {
    return pattern.alternatives.map((alternative) => {
      const focus = focusOn(alternative.itemType.kind === "node" ? ANY_NODE : alternative.itemType);
      return new Matcher(alternative, () =>
        this.atFocus(pattern.text, context(), focus, (scope) => matchesPattern(pattern, element, scope, [alternative])),
      );
    });
  }

  private once<T>(key: object, create: () => T): T {
    if (!this.compiled.has(key)) this.compiled.set(key, create());
    return this.compiled.get(key) as T;
  }

  private timed<Parameters extends unknown[]>(
    label: string,
    { span }: XsltElement,
    callable: Callable<Parameters>,
  ): Callable<Parameters> {
    return this.options.profile?.timed({ label, span }, callable) ?? callable;
  }

  private templateFor(element: XsltElement, owner: Package): Template {
    return this.once(element, () => {
      const label = labelOfTemplate(element);
      const lower = (): Lowered => lowerTemplate(element, this.forDeclaration(element, owner));
      return this.timed(
        label,
        element,
        new TemplateProcedure({ label, site: element, hasFocus: true, lower }) as Template,
      );
    });
  }

  private matchersOf(element: XsltElement, owner: Package): Matcher[] {
    const pattern = element.pattern("match");
    if (pattern !== undefined)
      return this.once(pattern, () => this.matchers(pattern, element, () => this.forDeclaration(element, owner)));
    // A simplified stylesheet is a rule for the document node.
    const itemType = nodeOfKind(NodeKind.Root);
    const root = { kind: "path", from: "root", steps: [], start: 0, end: 0 } as const;
    return [
      new Matcher(
        { root, priority: -0.5, itemType, ancestry: [codeTestFor(itemType)], isDecided: true },
        () => this.templateFor(element, owner) as never,
      ),
    ];
  }

  private rulesOf({ rules }: Component): Rule[] {
    let place = 0;
    return rules.flatMap(({ element, owner }) => {
      const offset = -owner.depth * PRECEDENCES_PER_PACKAGE;
      const ownPriority = element.has("priority") ? Number(element.text("priority")) : undefined;
      const declaration = { label: undefined, site: element };
      place++;
      return this.matchersOf(element, owner).map((matcher) => ({
        template: this.templateFor(element, owner),
        declaration,
        matcher,
        precedence: offset + element.precedence.value,
        lowestImported: offset + element.precedence.lowest,
        priority: ownPriority ?? matcher.alternative.priority,
        place: ownPriority === undefined ? ++place : place,
      }));
    });
  }

  private globalFor({ element, owner, isAbstract, label }: Component): GlobalVariable {
    const name = element.requiredName.qualified;
    if (owner.staticValues.has(element))
      return { name, type: element.type() ?? ANYTHING, evaluate: () => owner.staticValues.get(element) };
    const isParameter = element.kind === "param";
    const lower = (): Lowered => {
      const scope = detachedScope(this.forDeclaration(element, owner), element, UNKNOWN_FOCUS);
      if (isAbstract) return { parameters: [], body: abstractFailure(element) };
      return {
        parameters: [],
        body: isParameter ? defaultValue(element, scope, "XTDE0050") : variableValue(element, scope),
      };
    };
    const own = new ValueProcedure({ label, site: element, hasFocus: true, runsOnce: true, lower });
    return {
      name,
      type: element.type() ?? implicitType(element),
      evaluate(dynamic) {
        const context = dynamic as Transformation;
        const supplied = isParameter ? context.options.parameter?.(element, context) : undefined;
        context.site = element;
        if (supplied !== undefined)
          return convert(
            supplied.value,
            requiredType(element.type() ?? ANYTHING, `the parameter $${name}`, "XTTE0590"),
          );
        const hasItem = owner.depth === 0 && owner.globalContextItem?.keyword("use") !== "absent";
        return own.direct(context, hasItem ? context.globalItem : undefined, 1, 1);
      },
    };
  }
}
