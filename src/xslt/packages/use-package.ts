/** `xsl:use-package` with its `xsl:accept` and `xsl:override`, and `xsl:expose` (XSLT 3.0, 3.5.2 and 3.5.3). */
import { quote } from "../../diagnostics/wording.ts";
import { ANYTHING, type SequenceType } from "../../xpath/types/sequence-types.ts";
import { isSubtype } from "../../xpath/types/subtypes.ts";
import type { XsltElement } from "../read/element.ts";
import { type NameTest, passesNameTest, readNameTests, specificityOf } from "../read/name-tests.ts";
import {
  appliesToAllModes,
  clashRule,
  componentOf,
  declaredVisibility,
  duplicateError,
  modeNamesOf,
} from "./components.ts";
import {
  type Component,
  componentKey,
  type Package,
  UNNAMED,
  type Visibility,
  type VisibleComponent,
} from "./package.ts";

/** One name test of an `xsl:accept` or an `xsl:expose`. */
interface Selector {
  readonly element: XsltElement;
  readonly test: NameTest;
  readonly visibility: Visibility;
}

function isWholeName({ test }: Selector): boolean {
  return specificityOf(test) === 2;
}

function readSelectors(elements: readonly XsltElement[], wildcardRule: string): Selector[] {
  return elements.flatMap((element) =>
    readNameTests(element, "names").map((test) => {
      const selector = { element, test, visibility: element.keyword("visibility") as Visibility };
      if (element.keyword("component") === "*" && isWholeName(selector))
        throw element.error(wildcardRule, 'with component="*", every name must be a wildcard', "names");
      return selector;
    }),
  );
}

function selects(selector: Selector, { kind, name, arity }: Component): boolean {
  const { element, test } = selector;
  if (![kind, "*"].includes(element.keyword("component") as string) || name === undefined) return false;
  return passesNameTest(test, name) && (test.arity === arity || (test.arity === undefined && !isWholeName(selector)));
}

/** The most specific of the selectors that fit, and of those the last. */
function bestSelector(selectors: readonly Selector[], component: Component): Selector | undefined {
  const rankOf = ({ test, element }: Selector): number =>
    2 * specificityOf(test) + Number(element.keyword("component") !== "*");
  return selectors
    .filter((selector) => selects(selector, component))
    .sort((a, b) => rankOf(a) - rankOf(b))
    .at(-1);
}

function checkAllSelect(selectors: readonly Selector[], entries: readonly VisibleComponent[], rule: string): void {
  const idle = selectors.find(
    (selector) => isWholeName(selector) && !entries.some(({ component }) => selects(selector, component)),
  );
  if (idle !== undefined)
    throw idle.element.error(rule, `there is no such component as ${quote(idle.test.text)}`, "names");
}

const EXPOSABLE_AS: Readonly<Record<string, readonly Visibility[]>> = {
  public: ["public", "private", "final"],
  private: ["private"],
  final: ["private", "final"],
  abstract: ["abstract"],
};

export function exposeComponents(owner: Package): void {
  const selectors = readSelectors(
    owner.declarations.filter(({ kind }) => kind === "expose"),
    "XTSE3022",
  );
  const own = [...owner.components.values()].filter(({ component }) => component.owner === owner);
  for (const entry of own) {
    const { component } = entry;
    const selector = bestSelector(selectors, component);
    if (selector === undefined || component.declarations.at(-1)?.kind === "param") continue;
    const { element, visibility } = selector;
    const declared = declaredVisibility(component);
    if (visibility === "abstract" && declared !== "abstract" && (declared === undefined || !isWholeName(selector)))
      throw element.error("XTSE3025", `${component.label} is not declared as abstract`, "visibility");
    if (declared !== undefined && !isWholeName(selector)) continue;
    if (declared !== undefined && !EXPOSABLE_AS[declared].includes(visibility))
      throw element.error(
        "XTSE3010",
        `${component.label} is declared as ${declared}, so it cannot be exposed as ${visibility}`,
        "visibility",
      );
    entry.visibility = visibility;
  }
  checkAllSelect(selectors, own, "XTSE3020");
}

function isSameType(a: SequenceType = ANYTHING, b: SequenceType = ANYTHING): boolean {
  return isSubtype(a, b) && isSubtype(b, a);
}

function hasCompatibleParameters(overriding: XsltElement, original: XsltElement): boolean {
  const [own, theirs] = [overriding.children("param"), original.children("param")];
  if (original.kind === "function") return own.every((parameter, i) => isSameType(parameter.type(), theirs[i].type()));
  const counterpart = (parameter: XsltElement, among: readonly XsltElement[]): XsltElement | undefined =>
    among.find((other) => other.name()?.expanded === parameter.name()?.expanded);
  const isKept = (parameter: XsltElement): boolean => {
    const kept = counterpart(parameter, own);
    if (kept === undefined) return parameter.flag("tunnel") === true;
    const hasSameFlags = ["tunnel", "required"].every(
      (flag) => Boolean(kept.flag(flag)) === Boolean(parameter.flag(flag)),
    );
    return hasSameFlags && isSameType(kept.type(), parameter.type());
  };
  return (
    theirs.every(isKept) && own.every((parameter) => counterpart(parameter, theirs) || !parameter.flag("required"))
  );
}

function isCompatible(overriding: XsltElement, original: XsltElement): boolean {
  const [own, theirs] = [overriding, original].map((element) => element.children("context-item").at(0));
  const hasSameContextItem =
    (own?.keyword("use") ?? "optional") === (theirs?.keyword("use") ?? "optional") &&
    isSameType(own?.type(), theirs?.type());
  const [ownDeterminism, theirDeterminism] = [overriding, original].map((element) =>
    /^(no|false|0)$/.test(element.keyword("new-each-time") ?? ""),
  );
  return (
    hasSameContextItem &&
    ownDeterminism === theirDeterminism &&
    isSameType(overriding.type(), original.type()) &&
    hasCompatibleParameters(overriding, original)
  );
}

function overrideComponent(owner: Package, used: Package, component: Component): void {
  const { element, key, label } = component;
  const target = used.components.get(key);
  if (target === undefined) throw element.error("XTSE3058", `the used package does not have ${label}`, "name");
  const earlier = owner.components.get(key)?.component;
  if (earlier !== undefined) throw duplicateError(clashRule(earlier, owner), label, element, earlier.element);
  if (target.visibility !== "public" && target.visibility !== "abstract")
    throw element.error("XTSE3060", `${label} is ${target.visibility}, so it cannot be overridden`, "name");
  const original = target.component.final;
  if (!isCompatible(element, original.element))
    throw element.error("XTSE3070", `the signature of ${label} differs from the one that it overrides`, "name", {
      notes: [{ message: "that is declared", span: original.element.span }],
    });
  component.original = original;
  original.overriddenBy = component;
  owner.components.set(key, { component, visibility: declaredVisibility(component) ?? "private" });
}

function addOverridingRule(owner: Package, used: Package, element: XsltElement): void {
  const names = appliesToAllModes(element) ? [undefined] : modeNamesOf(element);
  for (const name of names) {
    if (name === undefined)
      throw element.error("XTSE3440", "a rule in <xsl:override> must name a mode of the used package", "mode");
    const mode = used.components.get(componentKey("mode", name.expanded));
    if (mode?.visibility !== "public")
      throw element.error("XTSE3060", `the used package has no public mode ${quote(name.qualified)}`, "mode");
    mode.component.rules.push({ element, owner });
  }
}

const ACCEPTABLE_AS: Readonly<Record<string, readonly Visibility[]>> = {
  public: ["public", "private", "final", "hidden"],
  final: ["private", "final", "hidden"],
  abstract: ["abstract", "hidden"],
  private: ["hidden"],
  hidden: [],
};

function acceptedVisibility({ component, visibility }: VisibleComponent, selectors: readonly Selector[]): Visibility {
  const fits = (selector: Selector): boolean => ACCEPTABLE_AS[visibility].includes(selector.visibility);
  const selector = bestSelector(
    selectors.filter((each) => isWholeName(each) || fits(each)),
    component,
  );
  if (selector === undefined) return visibility === "public" || visibility === "final" ? "private" : "hidden";
  if (fits(selector)) return selector.visibility;
  throw selector.element.error(
    "XTSE3040",
    `${component.label} is ${visibility}, so it cannot be accepted as ${selector.visibility}`,
    "visibility",
  );
}

export function usePackage(owner: Package, used: Package, declaration: XsltElement): void {
  owner.used.push(used);
  const overridden = new Set<string>();
  for (const element of declaration.children("override").flatMap((override) => override.children())) {
    if (element.has("match")) addOverridingRule(owner, used, element);
    const component = componentOf(element, owner);
    if (component === undefined) continue;
    overrideComponent(owner, used, component);
    overridden.add(component.key);
  }
  const selectors = readSelectors(declaration.children("accept"), "XTSE3032");
  const named = [...used.components.values()].filter(
    ({ component }) => (component.name?.expanded ?? UNNAMED) !== UNNAMED,
  );
  checkAllSelect(selectors, named, "XTSE3030");
  for (const entry of named) {
    const { component } = entry;
    if (overridden.has(component.key)) {
      const selector = selectors.find((each) => isWholeName(each) && selects(each, component));
      if (selector !== undefined)
        throw selector.element.error("XTSE3051", `${component.label} is both accepted and overridden`, "names");
      continue;
    }
    const visibility = acceptedVisibility(entry, selectors);
    if (visibility === "hidden") continue;
    if (owner.components.has(component.key))
      throw declaration.error("XTSE3050", `${component.label} comes from two packages`, "name");
    owner.components.set(component.key, { component, visibility });
  }
}
