/** The Schematron Validation Report Language (annex D). */

import { XML_NAMESPACE } from "../../parser/standard-namespaces.ts";
import { Buffer } from "../../platform/node.ts";
import { XmlWriter } from "../../serialize/xml-writer.ts";
import type { ElementView } from "../../tree/element-view.ts";
import type { TreeNode } from "../../tree/node.ts";
import type { Tree } from "../../tree/tree.ts";
import { Markup } from "../../xpath/runtime/construct.ts";
import { pathTo } from "../../xpath/runtime/location-path.ts";
import type { Assertion, Detail, Pattern, Rule, RuleSet } from "./model.ts";

const SVRL_NAMESPACE = "http://purl.oclc.org/dsdl/svrl";

type Write = (markup: Markup) => void;

function copied(element: ElementView, ...names: string[]): Record<string, string | undefined> {
  return Object.fromEntries(names.map((name) => [name, element.get(name)]));
}

function writeText(markup: Markup, element: ElementView, text: string): void {
  markup.element(
    "text",
    { "xml:lang": element.get("lang", XML_NAMESPACE), ...copied(element, "see", "icon", "fpi") },
    text,
  );
}

/** Patterns run together, and the report lists them one after another. */
export class SvrlReport {
  private readonly sections = new Map<Pattern, Write[]>();

  constructor(private readonly ruleSet: RuleSet) {
    for (const pattern of ruleSet.patterns) this.sections.set(pattern, []);
  }

  activePattern(pattern: Pattern, { source }: Tree): void {
    const { element, documents } = pattern;
    const name = element.get("name") ?? element.children.find((child) => child.name.local === "title")?.text;
    this.sections.get(pattern)?.push((markup) =>
      markup.element("active-pattern", {
        ...copied(element, "id", "role"),
        name,
        documents: documents && source.uri,
      }),
    );
  }

  firedRule({ pattern, element, contextText }: Rule): void {
    this.sections
      .get(pattern)
      ?.push((markup) =>
        markup.element("fired-rule", { context: contextText, ...copied(element, "id", "role", "flag") }),
      );
  }

  found(
    { pattern }: Rule,
    { kind, element, test }: Assertion,
    node: TreeNode,
    text: string,
    details: readonly (readonly [Detail, string])[] = [],
  ): void {
    const attributes = {
      test: test.expressionText.text,
      location: pathTo(node),
      ...copied(element, "id", "role", "flag"),
    };
    this.sections.get(pattern)?.push((markup) =>
      markup.element(kind === "assert" ? "failed-assert" : "successful-report", attributes, () => {
        for (const [{ kind: detail, element: declared }, detailText] of details) {
          const more = detail === "property" ? copied(declared, "role", "scheme") : {};
          markup.element(`${detail}-reference`, { [detail]: declared.get("id"), ...more }, () =>
            writeText(markup, declared, detailText),
          );
        }
        writeText(markup, element, text);
      }),
    );
  }

  toBytes(phase: string): Uint8Array {
    const { root, title, prefixes } = this.ruleSet;
    const pieces: Buffer[] = [];
    const writer = new XmlWriter((bytes) => void pieces.push(Buffer.from(bytes)), { declaration: true, indent: "  " });
    const markup = new Markup(writer, SVRL_NAMESPACE, "svrl");
    writer.startDocument({ source: root.tree.source, version: "1.0" });
    markup.element(
      "schematron-output",
      { title, phase: phase === "#ALL" ? undefined : phase, ...copied(root, "schemaVersion") },
      () => {
        for (const [prefix, uri] of prefixes) markup.element("ns-prefix-in-attribute-values", { prefix, uri });
        for (const section of this.sections.values()) for (const write of section) write(markup);
      },
    );
    writer.endDocument();
    return Buffer.concat(pieces);
  }
}
