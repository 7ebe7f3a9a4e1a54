/** Simplifies a script (6.4), whose syntax has been checked. */
import type { Span } from "../../diagnostics/finding.ts";
import { didYouMean, quote } from "../../diagnostics/wording.ts";
import { XML_NAMESPACE } from "../../parser/standard-namespaces.ts";
import { limitFault } from "../../resources/limits.ts";
import { collapseSpace, splitOnSpace, trimSpace } from "../../text/characters.ts";
import type { ElementView } from "../../tree/element-view.ts";
import type { SchemaContext } from "../provider.ts";
import { compete, parsePattern } from "./namespace-pattern.ts";
import { type Action, type Context, Mode, type Rule, type Script, type SectionKind } from "./script.ts";
import { childrenNamed, loadSubschema } from "./subschemas.ts";

const SECTION_KINDS: readonly SectionKind[] = ["elements", "attributes"];
const ACTIONS = ["validate", "allow", "reject", "attach", "attachPlaceholder", "unwrap"];

/** Rules for the same namespaces have the same key. */
function keyOf({ pattern }: Rule): string {
  return JSON.stringify(pattern ?? null);
}

/** Of messages in several languages, the one without a language, else the English one, else the first. */
function messageOf(action: ElementView): string | undefined {
  const messages = childrenNamed(action, "message");
  const inLanguage = (language: RegExp): ElementView | undefined =>
    messages.find((message) => language.test(message.get("lang", XML_NAMESPACE) ?? ""));
  const text = action.get("message") ?? (inLanguage(/^$/) ?? inLanguage(/^en\b/i) ?? messages[0])?.text;
  return (text && collapseSpace(text)) || undefined;
}

class ScriptCompiler {
  private readonly named = new Map<string, Mode>();
  /** Modes are filled in from a queue, since they nest in actions to any depth. */
  private readonly unread: [Mode, ElementView][] = [];
  private readonly inline = new Map<ElementView, Mode>();

  constructor(
    private readonly root: ElementView,
    private readonly context: SchemaContext,
  ) {}

  compile(forAttributes: boolean): Script {
    const { root, named } = this;
    for (const element of childrenNamed(root, "mode")) {
      const name = trimSpace(element.get("name") as string);
      const span = element.valueSpan("name");
      const other = named.get(name);
      if (other !== undefined) this.conflict(`the mode ${quote(name)} is defined twice`, span, other.span);
      named.set(name, this.enqueue(new Mode(`the mode ${quote(name)}`, span), element));
    }
    const start = this.modeNamed(root, "startMode") ?? this.enqueue(new Mode("the script", root.span), root);
    for (const [mode, element] of this.unread) {
      for (const kind of SECTION_KINDS) mode.rules[kind] = this.rulesOf(element, kind, 0);
    }
    const triggers = new Map<string, Set<string>[]>();
    for (const trigger of childrenNamed(root, "trigger")) {
      const ns = trigger.get("ns") as string;
      triggers.set(ns, [...(triggers.get(ns) ?? []), new Set(splitOnSpace(trigger.get("nameList") as string))]);
    }
    return { start, triggers, forAttributes };
  }

  private enqueue(mode: Mode, element: ElementView): Mode {
    this.unread.push([mode, element]);
    return mode;
  }

  private modeNamed(element: ElementView, attribute: string): Mode | undefined {
    const written = element.get(attribute);
    if (written === undefined) return undefined;
    const name = trimSpace(written);
    const span = element.valueSpan(attribute);
    const mode = this.named.get(name);
    if (mode !== undefined) return mode;
    const help = didYouMean(name, this.named.keys(), String);
    this.context.report({ code: "nvdl/undefined-mode", message: `the mode ${quote(name)} is not defined`, help, span });
    return new Mode(name, span);
  }

  private modeUsedBy(element: ElementView): Mode | undefined {
    const [nested] = childrenNamed(element, "mode");
    if (nested === undefined) return this.modeNamed(element, "useMode");
    const mode = this.inline.get(nested) ?? this.enqueue(new Mode("an inline mode", nested.span), nested);
    this.inline.set(nested, mode);
    return mode;
  }

  /** 6.4.10: a mode's own rules override those of the modes inside it, and `cancelNestedActions` does only that. */
  private rulesOf(mode: ElementView, kind: SectionKind, depth: number): Rule[] {
    const { limits } = this.context;
    if (depth > limits["syntax-depth"]) throw limitFault("syntax-depth", limits, mode.span);
    const own = childrenNamed(mode, "namespace", "anyNamespace")
      .filter((rule) => splitOnSpace(rule.get("match") ?? "elements").includes(kind))
      .map((rule) => this.rule(rule, kind));
    const overridden = new Set(own.map(keyOf));
    const nested = mode === this.root ? [] : childrenNamed(mode, "mode");
    const included = nested.map((child) =>
      this.rulesOf(child, kind, depth + 1).filter((rule) => !overridden.has(keyOf(rule))),
    );
    this.checkCompetition(
      own.map((rule) => [rule]),
      kind,
    );
    this.checkCompetition(included, kind);
    return [...own.filter(({ actions }) => actions.length > 0), ...included.flat()];
  }

  /** 6.4.11: rules from different groups may not match the same section. */
  private checkCompetition(groups: readonly (readonly Rule[])[], kind: SectionKind): void {
    const byKey = new Map<string, Rule>();
    const withWildcards: Rule[] = [];
    for (const group of groups) {
      for (const rule of group) {
        const { pattern } = rule;
        // A plain namespace can overlap only with a wildcard, and a wildcard with any rule.
        const rivals = pattern !== undefined && pattern.length > 1 ? [...byKey.values()] : withWildcards;
        const other =
          byKey.get(keyOf(rule)) ?? rivals.find((rival) => pattern && rival.pattern && compete(pattern, rival.pattern));
        if (other) this.conflict(`two rules of one mode can match the same ${kind}`, rule.span, other.span);
      }
      for (const rule of group) {
        byKey.set(keyOf(rule), rule);
        if (rule.pattern !== undefined && rule.pattern.length > 1) withWildcards.push(rule);
      }
    }
  }

  private rule(element: ElementView, kind: SectionKind): Rule {
    const ns = element.get("ns");
    return {
      pattern: ns === undefined ? undefined : parsePattern(ns, element.get("wildCard") ?? "*"),
      actions: childrenNamed(element, ...ACTIONS).map((action) => this.action(action, kind)),
      span: element.valueSpan("ns"),
    };
  }

  private action(element: ElementView, section: SectionKind): Action {
    const kind = element.name.local as Action["kind"];
    const schemaType = this.root.get("schemaType");
    return {
      kind,
      span: element.span,
      schema:
        kind === "validate" ? loadSubschema(element, schemaType, section === "attributes", this.context) : undefined,
      message: messageOf(element),
      mode: this.modeUsedBy(element),
      contexts: this.contextsOf(element),
    };
  }

  private contextsOf(action: ElementView): Context[] {
    const contexts: Context[] = [];
    const seen = new Map<string, Span>();
    for (const element of childrenNamed(action, "context")) {
      const mode = this.modeUsedBy(element);
      const span = element.valueSpan("path");
      const paths = splitOnSpace(element.get("path") as string).join("");
      for (const path of paths.split("|")) {
        const other = seen.get(path);
        if (other !== undefined) this.conflict(`the path ${path} is given twice for one action`, span, other);
        seen.set(path, span);
        contexts.push({ steps: path.split("/").filter(Boolean), isAbsolute: path.startsWith("/"), mode });
      }
    }
    return contexts.sort((a, b) => b.steps.length - a.steps.length || Number(b.isAbsolute) - Number(a.isAbsolute));
  }

  private conflict(message: string, span: Span, other: Span): void {
    const notes = [{ message: "the other one", span: other, frame: true }];
    this.context.report({ code: "nvdl/conflict", message, span, notes });
  }
}

export function compileScript(root: ElementView, forAttributes: boolean, context: SchemaContext): Script {
  return new ScriptCompiler(root, context).compile(forAttributes);
}
