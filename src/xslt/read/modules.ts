/** Reads the modules of one package, following `xsl:import` and `xsl:include` (XSLT 3.0, 3.11). */
import { CompileFault, Fault } from "../../diagnostics/finding.ts";
import { quote } from "../../diagnostics/wording.ts";
import type { Environment } from "../../resources/environment.ts";
import { ExpansionMeter, limitFault } from "../../resources/limits.ts";
import type { Source } from "../../resources/source.ts";
import { splitFragment, unescapeUri } from "../../resources/uri.ts";
import { isWhitespace, trimSpace } from "../../text/characters.ts";
import { readTree } from "../../tree/builder.ts";
import { documentElement, ElementView } from "../../tree/element-view.ts";
import type { Tree } from "../../tree/tree.ts";
import { XSLT_NAMESPACE } from "../namespaces.ts";
import { misplaced } from "./content-model.ts";
import { isXslt, type Precedence, UNAVAILABLE, type XsltElement } from "./element.ts";
import type { ElementReader } from "./element-reader.ts";
import { type StaticErrors, staticError } from "./errors.ts";
import { DECLARATIONS } from "./grammar.ts";
import { OUTERMOST } from "./inherited.ts";
import type { StaticVariables } from "./static-variables.ts";

/** A stylesheet module: a whole document, or the element in it with the ID `fragment`. */
export interface Module {
  readonly source: Source;
  readonly fragment?: string | undefined;
}

function embeddedStylesheet(tree: Tree, id: string): ElementView | undefined {
  for (let node = 1; node < tree.size; node++) {
    const element = tree.name(node)?.uri === XSLT_NAMESPACE ? new ElementView(tree, node, undefined) : undefined;
    if (element === undefined || !isXslt(element, "stylesheet", "transform")) continue;
    if (element.get("id") === id || tree.ids.get(id) === node) return element;
  }
  return undefined;
}

export class ModuleReader {
  /** Lowest precedence first, and then in the order written. A simplified stylesheet is one literal result element. */
  readonly declarations: XsltElement[] = [];
  /** The root of each module, the principal one first. */
  readonly roots: XsltElement[] = [];
  /** The modules that are being read, and whether an import led to each. */
  private readonly open: { readonly key: string; readonly isImported: boolean }[] = [];
  private nextPrecedence = 0;
  private readonly meter: ExpansionMeter;

  constructor(
    private readonly environment: Environment,
    private readonly reader: ElementReader,
    private readonly staticVariables: StaticVariables,
    private readonly errors: StaticErrors,
    private readonly xinclude: boolean | undefined,
  ) {
    this.meter = new ExpansionMeter(environment.limits);
  }

  /** Reads a module that has a precedence of its own. `from` is the declaration that asks for it. */
  import(module: Module, from?: XsltElement): void {
    // Until its imports are read, a module ranks above all that are complete.
    const precedence = { lowest: this.nextPrecedence, value: Number.MAX_SAFE_INTEGER - this.open.length };
    const own: XsltElement[] = [];
    this.include(module, from, precedence, own);
    precedence.value = this.nextPrecedence++;
    for (const declaration of own) this.declarations.push(declaration);
  }

  private include(module: Module, from: XsltElement | undefined, precedence: Precedence, into: XsltElement[]): void {
    const { open } = this;
    const { limits } = this.environment;
    const key = `${module.source.uri}#${module.fragment ?? ""}`;
    const earlier = open.findIndex((other) => other.key === key);
    open.push({ key, isImported: from?.kind === "import" });
    if (earlier >= 0) {
      const rule = open.slice(earlier + 1).some(({ isImported }) => isImported) ? "XTSE0210" : "XTSE0180";
      throw staticError(rule, `${module.source.name} imports or includes itself`, from?.span);
    }
    if (open.length > limits["entity-depth"]) throw limitFault("entity-depth", limits, from?.span);
    const view = this.rootOf(module, from);
    const position = { parent: undefined, inherited: OUTERMOST, precedence };
    const root = isXslt(view) ? this.reader.readStartTag(view, position) : this.reader.read(view, position);
    if (root !== undefined) {
      this.roots.push(root);
      if (isXslt(view)) this.readTopLevel(root, into);
      else into.push(root);
    }
    open.pop();
  }

  private rootOf({ source, fragment }: Module, from: XsltElement | undefined): ElementView {
    const options = { meter: this.meter, xinclude: this.xinclude, elementsAndTextOnly: true, checksIds: false };
    const tree = readTree(source, this.environment, options);
    const root = fragment ? embeddedStylesheet(tree, unescapeUri(fragment)) : documentElement(tree);
    if (root === undefined)
      throw staticError(
        "XTSE0165",
        `no stylesheet in ${source.name} has the ID ${quote(fragment as string)}`,
        from?.span,
      );
    const isModule = isXslt(root, "stylesheet", "transform") || (isXslt(root, "package") && from === undefined);
    if (isModule || (!isXslt(root) && root.get("version", XSLT_NAMESPACE) !== undefined)) return root;
    const ownRule = isXslt(root) ? "XTSE0010" : "XTSE0150";
    throw staticError(
      from === undefined ? ownRule : "XTSE0165",
      `<${root.name.qualified}> is not the root of a stylesheet`,
      root.span,
      {
        code: "xslt/not-a-stylesheet",
        label: "expected <xsl:stylesheet>, or an element with xsl:version",
      },
    );
  }

  private readTopLevel(root: XsltElement, into: XsltElement[]): void {
    const { errors } = this;
    const { inherited, precedence } = root;
    for (const item of root.view.content) {
      if (!(item instanceof ElementView)) {
        if (!isWhitespace(item.text))
          errors.add(
            staticError("XTSE0120", `the text ${quote(trimSpace(item.text))} is not allowed in ${root.tag}`, item.span),
          );
        continue;
      }
      if (item.name.uri !== XSLT_NAMESPACE && item.name.uri !== "") continue;
      const element = this.reader.read(item, { parent: root, inherited, precedence });
      if (element === undefined) continue;
      const { kind, tag } = element;
      if (item.name.uri === "")
        errors.add(element.error("XTSE0130", `${tag} needs a namespace to stand at the top level`));
      else if (Object.hasOwn(DECLARATIONS, kind) && (kind !== "expose" || root.kind === "package"))
        this.declare(element, into);
      else if (kind !== UNAVAILABLE && element.inherited.version <= 3)
        errors.add(misplaced(element, root, "expected a declaration") as Fault);
    }
  }

  private declare(element: XsltElement, into: XsltElement[]): void {
    const { kind } = element;
    if (element.isIncomplete) return;
    if (kind === "import" || kind === "include") {
      this.follow(element, into);
      return;
    }
    if (kind === "use-package" && this.open.some(({ isImported }) => isImported))
      this.errors.add(element.error("XTSE3008", `${element.tag} cannot be in a module that is imported`));
    if (element.flag("static")) this.staticVariables.declare(element);
    into.push(element);
  }

  private follow(element: XsltElement, into: XsltElement[]): void {
    const { text: href, span } = element.attributes.get("href") ?? { text: "", span: element.span };
    try {
      const source = this.environment.resources.open({ href, baseUri: element.view.baseUri, span });
      const module = { source, fragment: splitFragment(href)[1] };
      if (element.kind === "import") this.import(module, element);
      else this.include(module, element, element.precedence, into);
    } catch (error) {
      if (!(error instanceof Fault) || error.findings[0].rule !== undefined) throw error;
      throw new CompileFault({ ...error.findings[0], rule: "XTSE0165" });
    }
  }
}
