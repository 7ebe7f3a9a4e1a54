/** Changes what XPath expressions select in a document, and no other byte of it. */
import { Fault, preventsJob } from "../diagnostics/finding.ts";
import { listOf, quote } from "../diagnostics/wording.ts";
import { DISCARD } from "../parser/handler.ts";
import type { DocumentOptions } from "../parser/options.ts";
import { readDocument } from "../parser/read-document.ts";
import type { Environment } from "../resources/environment.ts";
import { snapshot } from "../resources/snapshot.ts";
import type { MemorySource, Source } from "../resources/source.ts";
import { isName } from "../text/characters.ts";
import { UTF_8 } from "../text/encodings.ts";
import { readTree } from "../tree/builder.ts";
import { TreeNode } from "../tree/node.ts";
import { NodeKind } from "../tree/tree.ts";
import { display } from "../xpath/compile.ts";
import { type Language, Query, type QueryOptions } from "../xpath/query.ts";
import type { Items } from "../xpath/runtime/sequences.ts";
import { remove, rename, setAttribute, setValue } from "./changes.ts";
import { insertBeside, insertInside } from "./insertions.ts";
import { Markup } from "./new-text.ts";
import { type Replacement, splice } from "./splice.ts";
import { WrittenDocument } from "./written-document.ts";

/** One change, to every node that the XPath 3.1 expression `select` gives. */
export type Edit = { readonly select: string } & (
  | { readonly action: "set"; readonly text: string }
  | { readonly action: "set-expr"; readonly expression: string }
  | { readonly action: "attribute"; readonly name: string; readonly value: string }
  | { readonly action: "rename"; readonly name: string }
  | { readonly action: "delete" }
  | { readonly action: "append" | "prepend" | "before" | "after"; readonly xml: string }
);

interface EditorOptions extends QueryOptions {
  readonly allowNoMatch?: boolean | undefined;
}

interface Step {
  readonly edit: Edit;
  readonly select: Query<Items>;
  readonly value: Query<Items> | undefined;
}

/** By `NodeKind`. */
const KIND_NAMES = ["the document", "an element", "an attribute", "text", "a comment", "an instruction", "a namespace"];
const CHILDREN = [NodeKind.Element, NodeKind.Text, NodeKind.Comment, NodeKind.Instruction];
const TARGETS: Readonly<Record<Edit["action"], readonly NodeKind[]>> = {
  set: [...CHILDREN, NodeKind.Attribute],
  "set-expr": [...CHILDREN, NodeKind.Attribute],
  delete: [...CHILDREN, NodeKind.Attribute],
  rename: [NodeKind.Element, NodeKind.Attribute, NodeKind.Instruction],
  attribute: [NodeKind.Element],
  append: [NodeKind.Element],
  prepend: [NodeKind.Element],
  before: CHILDREN,
  after: CHILDREN,
};

function describe({ action, select }: Edit): string {
  return `${action} ${quote(select)}`;
}

function wrongTarget(edit: Edit, found: string, file: string): Fault {
  const expected = listOf(TARGETS[edit.action].map((kind) => KIND_NAMES[kind]));
  return new Fault({
    code: "edit/wrong-target",
    message: `${describe(edit)} selects ${found}; expected ${expected}`,
    file,
  });
}

export class Editor {
  private readonly steps: readonly Step[];

  /** Throws for whatever is wrong with the edits themselves. */
  constructor(
    edits: readonly Edit[],
    language: Language<Items>,
    environment: Environment,
    private readonly options: EditorOptions,
  ) {
    this.steps = edits.map((edit) => {
      if (!Object.hasOwn(TARGETS, edit.action)) throw new TypeError(`there is no action ${quote(String(edit.action))}`);
      if ("name" in edit && !isName(edit.name))
        throw new Fault({ code: "usage/invalid", message: `${quote(edit.name)} is not an XML name` });
      if ("xml" in edit) new Markup(edit.xml, UTF_8, environment);
      const value = edit.action === "set-expr" ? new Query(edit.expression, language, options) : undefined;
      return { edit, select: new Query(edit.select, language, options), value };
    });
  }

  /** Each edit sees the result of the one before, and each result is parsed. */
  apply(input: Source, environment: Environment, reading: DocumentOptions): MemorySource {
    let source = snapshot(input, environment.limits);
    let document = new WrittenDocument(source, readTree(source, environment, reading));
    // The warnings about the document were given when it was first read.
    const quiet = { ...environment, report: () => {} };
    for (const step of this.steps) {
      const nodes = this.select(step, document, environment);
      const replacements = replacementsFor(step, nodes, document, environment);
      if (replacements.length === 0) continue;
      source = splice(document, replacements);
      // No edit needs the tree of the last result.
      if (step === this.steps.at(-1)) blamingEdit(step.edit, () => readDocument(source, DISCARD, quiet, reading));
      else
        document = new WrittenDocument(
          source,
          blamingEdit(step.edit, () => readTree(source, quiet, reading)),
        );
    }
    return source;
  }

  /** The nodes to change, in document order. */
  private select({ edit, select }: Step, document: WrittenDocument, environment: Environment): number[] {
    const { tree, source } = document;
    const root = new TreeNode(tree, 0);
    const items = select.evaluate(root, environment);
    if (items.length === 0 && !this.options.allowNoMatch) {
      const cause = select.explainEmpty(root, items, environment);
      throw new Fault({
        code: "edit/no-match",
        message: `${describe(edit)}: ${cause?.message ?? "nothing matched"}`,
        help: cause?.help ?? "pass --allow-no-match if that is no error",
        span: cause?.span,
        file: source.name,
      });
    }
    const nodes = items.map((item) => {
      if (!(item instanceof TreeNode)) throw wrongTarget(edit, "a value that is no node", source.name);
      if (item.tree !== tree) throw wrongTarget(edit, "a node of another document", source.name);
      if (!TARGETS[edit.action].includes(item.kind)) throw wrongTarget(edit, KIND_NAMES[item.kind], source.name);
      document.requireWritten(item.index);
      return item.index;
    });
    return [...new Set(nodes)].sort((a, b) => a - b);
  }
}

function replacementsFor(
  { edit, value }: Step,
  nodes: readonly number[],
  document: WrittenDocument,
  environment: Environment,
): Replacement[] {
  switch (edit.action) {
    case "set":
      return nodes.flatMap((node) => setValue(document, node, edit.text));
    case "set-expr":
      return nodes.flatMap((node, i) => {
        const items = value?.evaluate(new TreeNode(document.tree, node), environment, i + 1, nodes.length) ?? [];
        const texts = display(items).map((item) => (typeof item === "string" ? item : item.value));
        return setValue(document, node, texts.join(" "));
      });
    case "attribute":
      return nodes.flatMap((node) => setAttribute(document, node, edit.name, edit.value));
    case "rename":
      return nodes.flatMap((node) => rename(document, node, edit.name));
    case "delete":
      return remove(document, nodes);
    default: {
      const { action } = edit;
      const markup = new Markup(edit.xml, document.written.format.encoding, environment);
      if (action === "before" || action === "after")
        return nodes.map((node) => insertBeside(document, node, markup, action));
      return nodes.map((node) => insertInside(document, node, markup, action));
    }
  }
}

/** Reads the result of an edit, which is to blame if that is ill-formed. */
function blamingEdit<T>(edit: Edit, read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof Fault) || preventsJob(error.findings[0])) throw error;
    const { message, span, label } = error.findings[0];
    const summary = `${describe(edit)} would make the document ill-formed: ${message}`;
    throw new Fault({ code: "edit/ill-formed", message: summary, span, label });
  }
}
