/** The datatype libraries: the built-in one, XML Schema's and that of DTD compatibility. */
import { builtInType, builtInTypeNames } from "../../../datatypes/built-in-types.ts";
import { restrict, type WrittenFacet } from "../../../datatypes/restriction.ts";
import type { SimpleType } from "../../../datatypes/simple-type.ts";
import { Invalid, valueKey } from "../../../datatypes/value.ts";
import type { Finding } from "../../../diagnostics/finding.ts";
import { didYouMean, quote } from "../../../diagnostics/wording.ts";
import type { ElementView } from "../../../tree/element-view.ts";
import type { SchemaContext } from "../../provider.ts";
import { COMPATIBILITY_DATATYPES, XSD_DATATYPES } from "../namespaces.ts";
import type { Datatype } from "../pattern.ts";
import type { Context } from "./definitions.ts";
import { childrenOf, spanOf, tokenOf } from "./schema-element.ts";

export class DatatypeReader {
  private readonly libraries = new Map([
    ["", ["string", "token"]],
    [XSD_DATATYPES, builtInTypeNames().filter((name) => name !== "anySimpleType")],
    [COMPATIBILITY_DATATYPES, ["ID", "IDREF", "IDREFS"]],
  ]);

  constructor(private readonly environment: SchemaContext) {}

  data(element: ElementView, { library }: Context): Datatype | undefined {
    let type = this.find(element, library);
    if (type === undefined) return undefined;
    const facets: WrittenFacet[] = [];
    const patterns: WrittenFacet[][] = [];
    for (const param of childrenOf(element).filter(({ name }) => name.local === "param")) {
      const facet = { name: tokenOf(param, "name") as string, literal: param.text, span: param.valueSpan("name") };
      const { name, span } = facet;
      if (library !== XSD_DATATYPES) {
        const help = "only XML Schema's datatypes do, such as xsd:string";
        this.fail({ message: `the datatype ${type.builtIn} of this library takes no parameters`, help, span });
      } else if (name === "enumeration" || name === "whiteSpace") {
        const help = name === "enumeration" ? "write a choice of values" : "choose string, normalizedString or token";
        this.fail({ message: `the ${name} facet cannot be a parameter`, help, span });
      } else if (name === "pattern") patterns.push([facet]);
      else facets.push(facet);
    }
    // A value must match every pattern, where one step of XML Schema would take any.
    for (const step of facets.length > 0 ? [facets, ...patterns] : patterns)
      type = restrict(type, step, {
        limits: this.environment.limits,
        isLenient: this.environment.settings.strictness !== "strict",
        report: (problem) => this.fail(problem),
      });
    return { type };
  }

  value(element: ElementView, { library, ns }: Context): Datatype | undefined {
    const type = element.get("type") === undefined ? builtInType("token") : this.find(element, library);
    if (type === undefined) return undefined;
    const literal = element.text;
    const value = type.parse(literal, { lookup: (prefix) => (prefix === "" ? ns : element.namespaces.lookup(prefix)) });
    if (!(value instanceof Invalid)) return { type, literal, key: valueKey(value) };
    const message = `${quote(literal)} is not a valid ${type.displayName}`;
    this.fail({ ...value.explain(literal), message, span: spanOf(element) });
    return undefined;
  }

  private find(element: ElementView, library: string): SimpleType | undefined {
    const name = tokenOf(element, "type") as string;
    const names = this.libraries.get(library);
    if (names?.includes(name)) return builtInType(name);
    const span = element.valueSpan("type");
    const useXsd = `XML Schema's datatypes need datatypeLibrary="${XSD_DATATYPES}"`;
    if (names === undefined)
      this.fail({ message: `the datatype library ${library} is not supported`, help: useXsd, span });
    else {
      const help = library === "" && builtInType(name) ? useXsd : didYouMean(name, names, String);
      this.fail({ message: `there is no datatype ${name} in ${library || "the built-in library"}`, help, span });
    }
    return undefined;
  }

  private fail(finding: Omit<Finding, "code">): void {
    this.environment.report({ ...finding, code: "relaxng/bad-datatype" });
  }
}
