/** Open content, and a schema document's default for it (XSD 1.1, 3.4.2.3.3). */
import type { ElementView } from "../../../tree/element-view.ts";
import type { ContentType, OpenContent } from "../components.ts";
import { wildcardUnion } from "../wildcard.ts";
import type { Compiler } from "./compiler.ts";
import { modelGroup } from "./particles.ts";
import { isTrue, partOf, token } from "./schema-element.ts";
import { buildWildcard } from "./wildcards.ts";

function buildOpenContent(compiler: Compiler, element: ElementView): OpenContent | undefined {
  const mode = token(element, "mode") ?? "interleave";
  const any = partOf(element, "any");
  if ((mode === "none") !== (any === undefined)) {
    const message = any ? "open content of the mode none cannot have a wildcard" : "open content needs a wildcard";
    compiler.fail(any ? "src-ct.3" : "src-ct.2", message, element.span);
  }
  if (any === undefined || mode === "none") return undefined;
  return { mode: mode as OpenContent["mode"], wildcard: buildWildcard(compiler, any) };
}

/** `content` holds the open content of the base, if `derivation` extends one. */
export function withOpenContent(compiler: Compiler, derivation: ElementView, content: ContentType): ContentType {
  if (content.simpleType !== undefined) return content;
  const { root } = compiler.documentOf(derivation);
  const isEmpty = !content.isMixed && content.particle === undefined;
  const preset = partOf(root, "defaultOpenContent");
  const applies = preset !== undefined && (!isEmpty || isTrue(preset, "appliesToEmpty"));
  const element = partOf(derivation, "openContent") ?? (applies ? preset : undefined);
  const own = element && buildOpenContent(compiler, element);
  if (own === undefined) return content;
  const inherited = content.openContent;
  if (inherited?.mode === "interleave" && own.mode === "suffix") {
    const message = "the open content of the base is interleaved, so that of an extension cannot be a suffix";
    compiler.fail("cos-ct-extends.1.4.3.2.2", message, derivation.valueSpan("base"), { code: "xsd/bad-derivation" });
  }
  const { span } = derivation;
  return {
    isMixed: content.isMixed,
    particle: content.particle ?? { term: modelGroup(compiler, "sequence", [], span), min: 1, max: 1, span },
    openContent: inherited ? { ...own, wildcard: wildcardUnion(own.wildcard, inherited.wildcard) } : own,
  };
}
