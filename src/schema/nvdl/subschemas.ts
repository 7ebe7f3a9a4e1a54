/** Loads the schema of a `validate` action. */
import { Fault, type Span } from "../../diagnostics/finding.ts";
import { listOf } from "../../diagnostics/wording.ts";
import { MemorySource } from "../../resources/source.ts";
import { trimSpace } from "../../text/characters.ts";
import type { ElementView, TextView } from "../../tree/element-view.ts";
import { sendDocument } from "../../tree/send.ts";
import type { Schema, SchemaContext } from "../provider.ts";
import { NVDL_NAMESPACE } from "./namespaces.ts";
import type { Subschema } from "./script.ts";

export function childrenNamed({ children }: ElementView, ...locals: string[]): ElementView[] {
  return children.filter(({ name }) => name.uri === NVDL_NAMESPACE && locals.includes(name.local));
}

/** A schema that is the text of a `schema` element. Its findings are placed in the script. */
class InlineText extends MemorySource {
  private readonly written: Span;

  constructor(holder: ElementView) {
    const written = (holder.content[0] as TextView | undefined)?.span ?? holder.span;
    const { name, authority } = written.source;
    super(holder.text, { name, authority, uri: `${holder.baseUri}#schema-${holder.index}` });
    this.written = written;
  }

  override origin(start: number, end: number): Span {
    const { source, start: from, end: to } = this.written;
    return to - from === this.content.length ? source.origin(from + start, from + end) : source.origin(from, to);
  }
}

function findSchema(validate: ElementView, mediaType: string | undefined, { resources }: SchemaContext): Schema {
  const href = validate.get("schema");
  if (href !== undefined) {
    const span = validate.valueSpan("schema");
    return {
      source: resources.open({ href: trimSpace(href), baseUri: validate.baseUri, span }),
      mediaType,
      namedAt: span,
    };
  }
  const [holder] = childrenNamed(validate, "schema");
  const [root] = holder.children;
  const namedAt = holder.span;
  if (root === undefined) return { source: new InlineText(holder), mediaType, namedAt };
  const inline: Schema["inline"] = (handler) => sendDocument(root.tree, root.index, handler);
  return { source: namedAt.source, inline, mediaType: validate.get("schemaType"), namespace: root.name.uri, namedAt };
}

/** Undefined, with findings, if the schema is broken. `defaultType` is the script's own `schemaType`. */
export function loadSubschema(
  validate: ElementView,
  defaultType: string | undefined,
  forAttributes: boolean,
  context: SchemaContext,
): Subschema | undefined {
  try {
    const mediaType = (validate.get("schemaType") ?? defaultType)?.split(";")[0].trim();
    const schema = findSchema(validate, mediaType, context);
    const [grammar] = context.load([{ ...schema, isSubschema: true, forAttributes }]);
    const name = validate.get("schema") === undefined ? "the inline schema" : schema.source.name;
    const { supportedOptions = [] } = grammar;
    const options = new Map<string, string | undefined>();
    for (const option of childrenNamed(validate, "option")) {
      const uri = trimSpace(option.get("name") as string);
      if (supportedOptions.includes(uri)) options.set(uri, option.get("arg"));
      else if (/true|1/.test(option.get("mustSupport") ?? "")) {
        context.report({
          code: "nvdl/unsupported-option",
          message: `the option ${uri} is not supported for ${name}`,
          label: supportedOptions.length > 0 ? `expected ${listOf(supportedOptions)}` : undefined,
          help: "without mustSupport, it would be ignored",
          span: option.valueSpan("name"),
        });
      }
    }
    return { name, grammar, options };
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    for (const finding of error.findings) context.report(finding);
    return undefined;
  }
}
