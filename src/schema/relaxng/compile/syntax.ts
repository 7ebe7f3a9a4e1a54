/** The full syntax (section 3). What passes can be simplified without further care. */
import type { Finding, Report, Span } from "../../../diagnostics/finding.ts";
import { didYouMean, listOf, nearestFirst, quote, tagged } from "../../../diagnostics/wording.ts";
import { isQName, isWhitespace, trimSpace } from "../../../text/characters.ts";
import type { ElementView } from "../../../tree/element-view.ts";
import { NodeKind } from "../../../tree/tree.ts";
import { describeNamespace } from "../name-class.ts";
import { RELAXNG_NAMESPACE } from "../namespaces.ts";
import { childrenOf, spanOf } from "./schema-element.ts";

type Category = "pattern" | "nameClass" | "grammarContent" | "includeContent" | "dataContent" | "nameExcept";

interface Production {
  /** Besides `ns` and `datatypeLibrary`, which go anywhere. */
  readonly required?: string;
  readonly optional?: string;
  readonly content?: Category | "text";
  readonly least?: 1;
  readonly most?: 1;
}

const PATTERNS: Production = { content: "pattern", least: 1 };
const NAME_CLASSES: Production = { content: "nameClass", least: 1 };
const WILDCARD: Production = { content: "nameExcept", most: 1 };
const START: Production = { ...PATTERNS, most: 1, optional: "combine" };
const DEFINE: Production = { ...PATTERNS, required: "name", optional: "combine" };

const SYNTAX: Readonly<Record<Category, Readonly<Record<string, Production>>>> = {
  pattern: {
    element: { ...PATTERNS, optional: "name" },
    attribute: { content: "pattern", most: 1, optional: "name" },
    group: PATTERNS,
    interleave: PATTERNS,
    choice: PATTERNS,
    optional: PATTERNS,
    zeroOrMore: PATTERNS,
    oneOrMore: PATTERNS,
    list: PATTERNS,
    mixed: PATTERNS,
    ref: { required: "name" },
    parentRef: { required: "name" },
    empty: {},
    text: {},
    value: { optional: "type", content: "text" },
    data: { required: "type", content: "dataContent" },
    notAllowed: {},
    externalRef: { required: "href" },
    grammar: { content: "grammarContent" },
  },
  nameClass: { name: { content: "text" }, anyName: WILDCARD, nsName: WILDCARD, choice: NAME_CLASSES },
  nameExcept: { except: NAME_CLASSES },
  dataContent: { param: { required: "name", content: "text" }, except: PATTERNS },
  grammarContent: {
    start: START,
    define: DEFINE,
    div: { content: "grammarContent" },
    include: { required: "href", content: "includeContent" },
  },
  includeContent: { start: START, define: DEFINE, div: { content: "includeContent" } },
};

/** RELAX NG takes its names from before the fifth edition of XML, when none could start with a mark or a digit. */
function isSchemaName(text: string): boolean {
  return isQName(text) && (!/[^ -~]/.test(text) || !/(^|:)[\p{M}\p{Nd}]/u.test(text));
}

function isLibraryUri(uri: string): boolean {
  return uri === "" || (/^[a-zA-Z][a-zA-Z0-9+.-]*:[^#]+$/.test(uri) && !/%(?![0-9a-fA-F]{2})/.test(uri));
}

/** What an attribute's value should have been, if it is wrong. */
function expectedValue(owner: string, attribute: string, value: string): string | undefined {
  if (attribute === "ns") return undefined;
  if (attribute === "datatypeLibrary") return isLibraryUri(value) ? undefined : "an absolute URI without a fragment";
  if (attribute === "href") return value.includes("#") ? "a URI without a fragment" : undefined;
  const token = trimSpace(value);
  if (attribute === "combine") return token === "choice" || token === "interleave" ? undefined : "choice or interleave";
  if (owner === "element" || owner === "attribute") return isSchemaName(token) ? undefined : "a name";
  return isSchemaName(token) && !token.includes(":") ? undefined : "a name without a colon";
}

class SyntaxChecker {
  private readonly pending: [ElementView, Category][] = [];

  constructor(private readonly report: Report) {}

  checkDocument(root: ElementView): void {
    if (root.name.uri === RELAXNG_NAMESPACE) this.pending.push([root, "pattern"]);
    else {
      const message = `the root <${root.name.qualified}> is in ${describeNamespace(root.name.uri)}, not RELAX NG's`;
      this.fail(message, root.span, { help: `write xmlns="${RELAXNG_NAMESPACE}" on it` });
    }
    for (let next = this.pending.pop(); next; next = this.pending.pop()) this.check(next[0], next[1]);
  }

  private check(element: ElementView, category: Category): void {
    const { local, qualified } = element.name;
    if (!Object.hasOwn(SYNTAX[category], local)) {
      const allowed = Object.keys(SYNTAX[category]);
      this.fail(`<${qualified}> is not allowed here`, spanOf(element), {
        label: `expected ${listOf(nearestFirst(local, allowed).map(tagged))}`,
        help: didYouMean(local, allowed, tagged),
      });
      return;
    }
    const production = SYNTAX[category][local];
    this.checkAttributes(element, production);
    if (production.content === "text") this.checkString(element);
    else this.checkChildren(element, production);
  }

  private checkAttributes(element: ElementView, { required, optional }: Production): void {
    const { tree, name: owner } = element;
    let missing = required;
    for (let node = element.index + 1; node < element.contentStart; node++) {
      const { uri, local, qualified } = tree.name(node) ?? owner;
      if (uri !== "" && uri !== RELAXNG_NAMESPACE) continue;
      if (qualified === required || qualified === optional || qualified === "ns" || qualified === "datatypeLibrary") {
        if (local === required) missing = undefined;
        const value = tree.stringValue(node);
        const expected = expectedValue(owner.local, local, value);
        if (expected !== undefined)
          this.fail(`${quote(value)} is not a valid ${local}`, tree.valueSpan(node), { label: `expected ${expected}` });
      } else {
        const help = didYouMean(local, [required ?? "", optional ?? "", "ns", "datatypeLibrary"], String);
        if (help !== undefined) missing = undefined;
        this.fail(`the attribute ${qualified} is not allowed on <${owner.qualified}>`, tree.span(node), { help });
      }
    }
    if (missing !== undefined) this.fail(`<${owner.qualified}> lacks the attribute ${missing}`, spanOf(element));
  }

  private checkString(element: ElementView): void {
    const [child] = element.children;
    if (child !== undefined) this.fail(`<${element.name.qualified}> can hold only text`, spanOf(child));
    else if (element.name.local === "name" && !isSchemaName(trimSpace(element.text)))
      this.fail(`${quote(element.text)} is not a valid name`, spanOf(element));
  }

  private checkChildren(element: ElementView, { content, least, most }: Production): void {
    const { tree, index, name } = element;
    for (let node = element.contentStart; node < tree.ends[index]; node = tree.ends[node]) {
      if (tree.kind(node) === NodeKind.Text && !isWhitespace(tree.stringValue(node)))
        this.fail(`text is not allowed in <${name.qualified}>`, tree.span(node));
    }
    const children = childrenOf(element);
    const takesNameClass =
      (name.local === "element" || name.local === "attribute") && element.get("name") === undefined;
    const first = takesNameClass ? 1 : 0;
    const except = content === "dataContent" ? children.findIndex((child) => child.name.local === "except") : -1;
    // The children from this one on are not allowed. Nothing may follow an except.
    let end = first + (most ?? children.length);
    if (content === undefined) end = 0;
    else if (except >= 0) end = except + 1;
    if (children.length < first) this.fail(`<${name.qualified}> lacks a name`, spanOf(element));
    else if (least !== undefined && children.length === first) {
      const help = content === "pattern" ? "for no content, write <empty/>" : undefined;
      this.fail(`<${name.qualified}> lacks ${content === "pattern" ? "a pattern" : "a name"}`, spanOf(element), {
        help,
      });
    } else if (children.length > end) {
      const label = `expected </${name.qualified}>`;
      this.fail(`<${children[end].name.qualified}> is not allowed here`, spanOf(children[end]), { label });
    }
    for (let i = Math.min(end, children.length) - 1; i >= 0; i--)
      this.pending.push([children[i], i < first ? "nameClass" : (content as Category)]);
  }

  private fail(message: string, span: Span, more?: Pick<Finding, "label" | "help">): void {
    this.report({ code: "relaxng/syntax", message, span, ...more });
  }
}

export function checkSyntax(root: ElementView, report: Report): void {
  new SyntaxChecker(report).checkDocument(root);
}
