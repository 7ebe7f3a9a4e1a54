import { XSD_NAMESPACE } from "../../parser/standard-namespaces.ts";
import { MemorySource } from "../../resources/source.ts";
import type { ElementView } from "../../tree/element-view.ts";
import { withoutRepeats } from "../loader.ts";
import type { Grammar, Schema, SchemaContext } from "../provider.ts";
import { compileScript } from "./compiler.ts";
import { INSTANCE_NAMESPACE, PREDEFINED_NAMESPACE } from "./namespaces.ts";
import { Router } from "./router.ts";
import { Mode, type Script } from "./script.ts";
import { readScript } from "./syntax.ts";

/** The schemas `allow` and `reject`, as scripts that take that action on the root and allow all that it holds. */
function predefinedScript({ name, span }: ElementView, forAttributes: boolean): Script {
  const modeThat = (kind: "allow" | "reject", next?: Mode): Mode => {
    const mode = new Mode(`the predefined schema ${name.local}`, span);
    mode.rules[forAttributes ? "attributes" : "elements"].push({
      pattern: undefined,
      span,
      actions: [{ kind, span, mode: next, contexts: [] }],
    });
    return mode;
  };
  return { start: modeThat(name.local as "allow" | "reject", modeThat("allow")), triggers: new Map(), forAttributes };
}

export function compileNvdl([schema]: readonly Schema[], context: SchemaContext): Grammar {
  const root = readScript(schema, context);
  const { forAttributes = false } = schema;
  const script =
    root.name.uri === PREDEFINED_NAMESPACE
      ? predefinedScript(root, forAttributes)
      : compileScript(root, forAttributes, { ...context, report: withoutRepeats(context.report) });
  return { createValidator: (validation, next) => new Router(script, validation, next) };
}

/** An XML Schema that declares `virtualElement`. It is added to a schema for attribute sections, which declares only attributes. */
export function virtualElementSchema(): Schema {
  const text = `<schema xmlns="${XSD_NAMESPACE}" targetNamespace="${INSTANCE_NAMESPACE}">
  <element name="virtualElement"><complexType><anyAttribute processContents="strict"/></complexType></element>
</schema>`;
  return { source: new MemorySource(text, { name: "<NVDL>", uri: INSTANCE_NAMESPACE }) };
}
