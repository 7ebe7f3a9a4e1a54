/** Reads a stylesheet's modules, following `xsl:import` and `xsl:include` (2.6). */
import { Fault, type Span } from "../../../diagnostics/finding.ts";
import { quote } from "../../../diagnostics/wording.ts";
import type { Name } from "../../../parser/names.ts";
import type { Environment } from "../../../resources/environment.ts";
import { ExpansionMeter, limitFault } from "../../../resources/limits.ts";
import type { Source } from "../../../resources/source.ts";
import { splitFragment, unescapeUri } from "../../../resources/uri.ts";
import { readTree } from "../../../tree/builder.ts";
import { documentElement, ElementView } from "../../../tree/element-view.ts";
import type { Tree } from "../../../tree/tree.ts";
import type { Precedence } from "../../read/element.ts";
import type { CompileOptions } from "../compile-options.ts";
import { XSLT_NAMESPACE } from "../instructions.ts";
import {
  checkAttributes,
  childElements,
  type InheritedAttributes,
  inherit,
  misplaced,
  OUTERMOST,
  orIgnored,
  roleOf,
  shown,
} from "./syntax.ts";

/** A stylesheet module: a whole document, or the element in it with the ID `fragment` (2.7). */
export interface Module {
  readonly source: Source;
  readonly fragment?: string | undefined;
}

/** A top-level element, or the root of a simplified stylesheet. */
export interface Declaration {
  readonly element: ElementView;
  /** By `roleOf`, or "simplified". */
  readonly role: string;
  readonly inherited: InheritedAttributes;
  readonly precedence: Precedence;
}

export function isStylesheet(name: Name): boolean {
  return roleOf(name) === "stylesheet" || roleOf(name) === "transform";
}

function stripsSpace({ uri, local }: Name): boolean {
  return local !== "text" || uri !== XSLT_NAMESPACE;
}

function embeddedStylesheet(tree: Tree, id: string): ElementView {
  for (let node = 1; node < tree.size; node++) {
    const name = tree.name(node);
    const element = name !== undefined && isStylesheet(name) ? new ElementView(tree, node, undefined) : undefined;
    if (element !== undefined && (element.get("id") === id || tree.ids.get(id) === node)) return element;
  }
  const file = tree.source.name;
  throw new Fault({ code: "xslt/not-a-stylesheet", message: `no stylesheet in ${file} has the ID ${quote(id)}`, file });
}

export class ModuleReader {
  /** Lowest precedence first, and then in the order written. */
  readonly declarations: Declaration[] = [];
  readonly roots: ElementView[] = [];
  private readonly open: string[] = [];
  private nextPrecedence = 0;
  private readonly outermost: InheritedAttributes;
  private readonly meter: ExpansionMeter;

  constructor(
    private readonly environment: Environment,
    private readonly options: Pick<CompileOptions, "xinclude" | "strict" | "lenient">,
  ) {
    this.meter = new ExpansionMeter(environment.limits);
    this.outermost = {
      ...OUTERMOST,
      warn: options.strict ? undefined : environment.report,
      isLenient: options.lenient === true && !options.strict,
    };
  }

  /** Reads a module that has a precedence of its own. `span` is what asked for it. */
  import(module: Module, span?: Span): void {
    const precedence = { lowest: this.nextPrecedence, value: 0 };
    const own: Declaration[] = [];
    this.include(module, span, precedence, own);
    precedence.value = this.nextPrecedence++;
    for (const declaration of own) this.declarations.push(declaration);
  }

  private include(module: Module, span: Span | undefined, precedence: Precedence, into: Declaration[]): void {
    const { open, environment } = this;
    const key = `${module.source.uri}#${module.fragment ?? ""}`;
    if (open.includes(key))
      throw new Fault({ code: "xslt/circular", message: `${module.source.name} imports or includes itself`, span });
    if (open.push(key) > environment.limits["entity-depth"]) throw limitFault("entity-depth", environment.limits, span);
    const root = this.read(module);
    if (isStylesheet(root.name)) this.readTopLevel(root, precedence, into);
    else into.push({ element: root, role: "simplified", inherited: this.outermost, precedence });
    open.pop();
  }

  private read({ source, fragment }: Module): ElementView {
    const { xinclude } = this.options;
    const tree = readTree(source, this.environment, {
      stripsSpace,
      meter: this.meter,
      xinclude,
      // On a literal result element, it is a template for the result's.
      checksIds: false,
    });
    const root = fragment ? embeddedStylesheet(tree, unescapeUri(fragment)) : documentElement(tree);
    this.roots.push(root);
    if (isStylesheet(root.name) || root.get("version", XSLT_NAMESPACE) !== undefined) return root;
    throw new Fault({
      code: "xslt/not-a-stylesheet",
      message: `${shown(root)} is not the root of a stylesheet`,
      label: "expected <xsl:stylesheet>, or an element with xsl:version",
      help: /^(stylesheet|transform)$/.test(root.name.local)
        ? `its namespace must be ${XSLT_NAMESPACE}`
        : "the stylesheet comes first, and then the documents",
      span: root.span,
    });
  }

  private readTopLevel(root: ElementView, precedence: Precedence, into: Declaration[]): void {
    const inherited = inherit(root, this.outermost, "");
    orIgnored(inherited, () => checkAttributes(root, inherited), "it is read as XSLT 1.0");
    let mayImport = true;
    for (const element of childElements(root)) {
      const role = roleOf(element.name);
      if (role === "import" && !mayImport) throw misplaced(element, root, "all imports to come first");
      mayImport = role === "import";
      if (role !== "import" && role !== "include") {
        into.push({ element, role, inherited, precedence });
        continue;
      }
      checkAttributes(element, inherited);
      childElements(element, [], inherited);
      const [href, span] = [element.get("href") as string, element.valueSpan("href")];
      const source = this.environment.resources.open({ href, baseUri: element.baseUri, span });
      const module = { source, fragment: splitFragment(href)[1] };
      if (role === "import") this.import(module, span);
      else this.include(module, span, precedence, into);
    }
  }
}
