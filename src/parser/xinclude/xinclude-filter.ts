/** XML Inclusions 1.0. Section numbers are that standard's. */
import { Fault, type Finding, type Span } from "../../diagnostics/finding.ts";
import { quote } from "../../diagnostics/wording.ts";
import type { Environment } from "../../resources/environment.ts";
import { ExpansionMeter, limitFault } from "../../resources/limits.ts";
import type { Source } from "../../resources/source.ts";
import { relativeUri } from "../../resources/uri.ts";
import type { EndTag, StartTag } from "../events.ts";
import { DISCARD, Filter, type Handler } from "../handler.ts";
import { type Name, nameFor } from "../names.ts";
import type { DocumentOptions } from "../options.ts";
import { Parser } from "../parser.ts";
import { XML_NAMESPACE } from "../standard-namespaces.ts";
import { type ElementPointer, parsePointer } from "./pointer.ts";
import { ResultGuard } from "./result-guard.ts";
import { languageOf, Selector } from "./selector.ts";
import { includeText } from "./text-inclusion.ts";

const XINCLUDE_NAMESPACE = "http://www.w3.org/2001/XInclude";
const XML_BASE = nameFor("xml:base", XML_NAMESPACE);
const XML_LANG = nameFor("xml:lang", XML_NAMESPACE);

/** What the filters of one document and of all that it includes share. */
interface Setting {
  readonly environment: Environment;
  readonly options: DocumentOptions & { readonly meter: ExpansionMeter };
}

/** What content inherits from the element that it ends up in. */
interface Parent {
  readonly baseUri: string;
  readonly language: string;
}

interface OpenElement {
  readonly kind: "content" | "include" | "fallback" | "ignored";
  /** The nearest element that is passed on. */
  readonly parent: Parent;
  /** Where the events inside it go. */
  readonly handler: Handler;
  /** For an include: why it could not be done, until a fallback makes up for that. */
  failure?: Finding | undefined;
  hasFallback?: boolean;
}

function misuse(message: string, span: Span, help?: string): Fault {
  return new Fault({ code: "xinclude/invalid", message, span, help });
}

function setAttribute(tag: StartTag, name: Name, value: string): void {
  const attribute = tag.attributes.getNS(name.uri, name.local) ?? tag.attributes.add(name);
  attribute.place(tag.source, tag.from, tag.to);
  attribute.value.setString(value).place(tag.source, tag.from, tag.to);
}

class XIncludeFilter extends Filter {
  private readonly open: OpenElement[];

  /** `chain` identifies the inclusions that led to `document`, by location and pointer. */
  constructor(
    private readonly document: Source,
    private readonly chain: readonly string[],
    private readonly setting: Setting,
    private readonly target: Handler,
    parent: Parent = { baseUri: document.uri, language: "" },
  ) {
    super(target);
    this.open = [{ kind: "content", parent, handler: target }];
  }

  override startElement(tag: StartTag): void {
    const element = this.enter(tag, this.open[this.open.length - 1]);
    this.open.push(element);
    this.next = element.handler;
  }

  override endElement(tag: EndTag): void {
    const { kind, failure } = this.open.pop() as OpenElement;
    if (failure !== undefined) throw new Fault(failure);
    if (kind === "content") this.next.endElement(tag);
    this.next = this.open[this.open.length - 1].handler;
  }

  private enter(tag: StartTag, outer: OpenElement): OpenElement {
    const { uri, local, qualified } = tag.name;
    const { parent } = outer;
    if (outer.kind === "ignored" || (outer.kind === "include" && uri !== XINCLUDE_NAMESPACE)) {
      return { kind: "ignored", parent, handler: DISCARD };
    }
    if (outer.kind === "include") return this.enterFallback(tag, outer);
    if (uri === XINCLUDE_NAMESPACE && local === "include") {
      return { kind: "include", parent, handler: DISCARD, failure: this.include(tag, parent) };
    }
    if (uri === XINCLUDE_NAMESPACE && (local === "fallback" || outer.kind === "fallback")) {
      throw misuse(`<${qualified}> is not allowed here`, tag.span(), "a fallback belongs directly inside an include");
    }
    const language = languageOf(tag, parent.language);
    if (outer.kind === "fallback") this.fixUp(tag, language, parent);
    const { baseUri } = tag;
    this.target.startElement(tag);
    return { kind: "content", parent: { baseUri, language }, handler: this.target };
  }

  /** An include may hold one fallback, which is used only if its resource cannot be read (sections 3.2 and 4.4). */
  private enterFallback(tag: StartTag, include: OpenElement): OpenElement {
    const { parent, failure, hasFallback } = include;
    if (tag.name.local !== "fallback" || hasFallback) {
      throw misuse(`<${tag.name.qualified}> is not allowed here`, tag.span(), "an include may hold one fallback");
    }
    include.hasFallback = true;
    include.failure = undefined;
    if (failure === undefined) return { kind: "ignored", parent, handler: DISCARD };
    // The author expected this inclusion to work, and it may with another processor.
    if (failure.code === "xinclude/unsupported-pointer")
      this.setting.environment.report({ ...failure, severity: "warning" });
    return { kind: "fallback", parent, handler: this.target };
  }

  /** Sends what an include element stands for. Returns the resource error, if there is one; fatal errors are thrown. */
  private include(tag: StartTag, parent: Parent): Finding | undefined {
    const [href, parse, xpointer, encoding] = ["href", "parse", "xpointer", "encoding"].map(
      (name) => tag.attributes.getNS("", name)?.value,
    );
    const location = href?.toString() ?? "";
    const mode = parse?.toString() ?? "xml";
    const span = href?.span() ?? tag.span();
    if (mode !== "xml" && mode !== "text")
      throw misuse(`parse must be "xml" or "text", not ${quote(mode)}`, parse?.span() ?? span);
    if (location.includes("#"))
      throw misuse("href cannot have a fragment identifier", span, "put it in the xpointer attribute");
    if (mode === "text" && xpointer !== undefined)
      throw misuse('xpointer cannot be used with parse="text"', xpointer.span());
    if (mode === "xml" && location === "" && xpointer === undefined)
      throw misuse("an include needs href or xpointer", span);

    const { environment, options } = this.setting;
    let source = this.document;
    try {
      if (location !== "")
        source = environment.resources.open({
          href: location,
          baseUri: tag.baseUri,
          span,
          authority: source.authority,
        });
    } catch (error) {
      // A refusal is the user's to lift, so no fallback hides it.
      if (!(error instanceof Fault) || error.findings[0].code === "resource/refused") throw error;
      return error.findings[0];
    }
    if (mode === "text") {
      includeText(source, encoding?.toString(), this.target, options.meter, span);
      return undefined;
    }

    const link = `${source.uri}#${xpointer ?? ""}`;
    if (this.chain.includes(link))
      throw new Fault({ code: "xinclude/loop", message: `${source.name} includes itself`, span });
    if (this.chain.length > environment.limits["entity-depth"])
      throw limitFault("entity-depth", environment.limits, span);
    const includes = (part?: ElementPointer): boolean =>
      this.includeXml(source, part, [...this.chain, link], parent, span);
    if (xpointer === undefined) return void includes();
    const { parts, unsupported } = parsePointer(xpointer.toString(), xpointer.span());
    if (parts.some(includes)) return undefined;
    if (unsupported.length > 0) {
      const message = `the ${unsupported[0]}() pointer scheme is not supported`;
      return {
        code: "xinclude/unsupported-pointer",
        message,
        help: "use an ID, or the element() scheme",
        span: xpointer.span(),
      };
    }
    const help = "an ID is an xml:id, or an attribute that the DTD declares as ID";
    return {
      code: "xinclude/no-match",
      message: `${quote(xpointer.toString())} identifies nothing in ${source.name}`,
      help,
      span: xpointer.span(),
    };
  }

  /** 4.2. Returns whether the pointer identified anything. */
  private includeXml(
    source: Source,
    pointer: ElementPointer | undefined,
    chain: readonly string[],
    parent: Parent,
    span: Span,
  ): boolean {
    const { setting, target } = this;
    const fixUp = (tag: StartTag, language: string): void => this.fixUp(tag, language, parent);
    // A pointer into another document sees it with its inclusions done; one into this document sees it as written.
    const isSelf = source === this.document;
    const selector = new Selector(
      pointer,
      isSelf ? new XIncludeFilter(source, chain, setting, target, parent) : target,
      fixUp,
    );
    const handler = isSelf ? selector : new XIncludeFilter(source, chain, setting, selector);
    const options = { ...setting.options, onProgress: undefined, referencedAt: span };
    if (new Parser(source, handler, setting.environment, options).run()) return selector.found;
    throw new Fault({ code: "resource/unreadable", message: "a stream cannot include a part of itself", span });
  }

  /** Adds the `xml:base` and `xml:lang` that an included element needs to keep its meaning (sections 4.5.5 and 4.5.6). */
  private fixUp(tag: StartTag, language: string, parent: Parent): void {
    if (this.setting.options.xincludeFixup === false) return;
    if (tag.baseUri !== parent.baseUri) setAttribute(tag, XML_BASE, relativeUri(tag.baseUri, parent.baseUri));
    else tag.attributes.retain(({ name }) => name !== XML_BASE);
    if (language.toLowerCase() !== parent.language.toLowerCase()) setAttribute(tag, XML_LANG, language);
  }
}

/** A parser whose handler sees the document with its inclusions done. */
export function includingParser(
  source: Source,
  handler: Handler,
  environment: Environment,
  given: DocumentOptions,
): Parser {
  const options = { ...given, meter: given.meter ?? new ExpansionMeter(environment.limits) };
  const filter = new XIncludeFilter(
    source,
    [`${source.uri}#`],
    { environment, options },
    new ResultGuard(environment.limits, handler),
  );
  return new Parser(source, filter, environment, options);
}
