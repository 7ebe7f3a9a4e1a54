/** The validity constraints on the declarations themselves. */
import type { Finding, Note, Span } from "../../diagnostics/finding.ts";
import { didYouMean, quote, tagged } from "../../diagnostics/wording.ts";
import type {
  AttributeDeclaration,
  ContentParticle,
  Declaration,
  Dtd,
  ElementType,
  Subset,
} from "../../parser/dtd/declarations.ts";
import { findAmbiguity } from "./content-automaton.ts";
import { expectedForm } from "./value-syntax.ts";

function firstDeclared({ span }: Declaration): Note[] {
  return [{ message: "first declared here", span, frame: true }];
}

function* checkNotation(dtd: Dtd, name: string, span: Span): Iterable<Finding> {
  if (dtd.notation(name) !== undefined) return;
  const help = didYouMean(
    name,
    dtd.subsets.flatMap(({ notations }) => [...notations.keys()]),
  );
  yield { code: "dtd/undeclared-notation", message: `the notation ${quote(name)} is not declared`, help, span };
}

function* checkAttribute(dtd: Dtd, attribute: AttributeDeclaration, namespaces: boolean): Iterable<Finding> {
  const { name, type, values, defaultValue, span } = attribute;
  const code = "dtd/bad-attribute-declaration";
  const expected = defaultValue === undefined ? undefined : expectedForm(attribute, defaultValue, namespaces);
  if (type === "ID" && defaultValue !== undefined) {
    yield {
      code,
      message: `the ID attribute ${name.text} cannot have a default`,
      label: "expected #IMPLIED or #REQUIRED",
      span,
    };
  } else if (expected !== undefined) {
    yield {
      code,
      message: `the default ${quote(defaultValue as string)} is not valid for ${name.text}`,
      label: `expected ${expected}`,
      span,
    };
  }
  // XML 2.10 allows xml:space only these two values.
  if (
    name.text === "xml:space" &&
    (type !== "ENUMERATION" || values.some((value) => value !== "default" && value !== "preserve"))
  ) {
    yield { code, message: "xml:space must be declared as (default|preserve), or as one of the two", span };
  }
  for (const notation of type === "NOTATION" ? values : []) yield* checkNotation(dtd, notation, span);
}

/** An element may have only one ID attribute and one NOTATION attribute, and an EMPTY one no NOTATION attribute. */
function* checkAttributeList({ name, attributes, declaration }: ElementType): Iterable<Finding> {
  const code = "dtd/bad-attribute-declaration";
  for (const type of ["ID", "NOTATION"]) {
    const [first, ...others] = attributes.filter((attribute) => attribute.type === type);
    for (const { span } of others) {
      yield {
        code,
        message: `<${name.text}> already has the ${type} attribute ${first.name.text}`,
        span,
        notes: firstDeclared(first),
      };
    }
    if (type === "NOTATION" && first !== undefined && declaration?.content.kind === "EMPTY") {
      yield { code, message: `<${name.text}> is EMPTY, so it cannot have a NOTATION attribute`, span: first.span };
    }
  }
}

function* checkAll(dtd: Dtd, namespaces: boolean): Iterable<Finding> {
  for (const subset of dtd.subsets) {
    yield* subset.validityFindings;
    for (const markup of subset.markup) {
      if (markup.kind === "attribute") yield* checkAttribute(dtd, markup, namespaces);
      else if (markup.kind === "entity" && markup.notation !== undefined)
        yield* checkNotation(dtd, markup.notation, markup.span);
      else if (markup.kind === "element" || markup.kind === "notation") {
        const isElement = markup.kind === "element";
        const first = (
          isElement ? dtd.elements.get(markup.name)?.declaration : dtd.notation(markup.name)
        ) as Declaration;
        if (first === markup) continue;
        const what = isElement ? tagged(markup.name.text) : `the notation ${quote(markup.name)}`;
        yield {
          code: "dtd/duplicate-declaration",
          message: `${what} is declared twice`,
          span: markup.span,
          notes: firstDeclared(first),
        };
      }
    }
  }
  for (const type of dtd.elements.all) yield* checkAttributeList(type);
}

/** Many documents share a pooled external subset. If they add no declarations of their own, it is checked once. */
const findingsBySubset = new WeakMap<Subset, readonly Finding[]>();

export function checkDeclarations(dtd: Dtd, namespaces: boolean): readonly Finding[] {
  const [internal, external] = dtd.subsets;
  if (external === undefined || internal.markup.length + internal.validityFindings.length > 0)
    return [...checkAll(dtd, namespaces)];
  if (!findingsBySubset.has(external)) findingsBySubset.set(external, [...checkAll(dtd, namespaces)]);
  return findingsBySubset.get(external) as readonly Finding[];
}

function* undeclaredChildren(dtd: Dtd, particle: ContentParticle): Iterable<Finding> {
  if (particle.kind !== "name") {
    for (const item of particle.items) yield* undeclaredChildren(dtd, item);
  } else if (dtd.elements.get(particle.name)?.declaration === undefined) {
    const { name, span } = particle;
    const help = didYouMean(
      name.text,
      dtd.elements.all.map((type) => type.name.text),
      tagged,
    );
    yield {
      code: "dtd/undeclared-element",
      severity: "warning",
      message: `<${name.text}> is used but never declared`,
      help,
      span,
    };
  }
}

/** What XML lets a processor warn of: likely mistakes that make no document invalid by themselves. */
export function* lintDeclarations(dtd: Dtd): Iterable<Finding> {
  for (const { name, declaration, attributes } of dtd.elements.all) {
    if (declaration === undefined) {
      const message = `<${name.text}> has attributes but is never declared`;
      yield { code: "dtd/undeclared-element", severity: "warning", message, span: attributes[0].span };
    } else if (declaration.content.kind === "children") {
      const { particle } = declaration.content;
      yield* undeclaredChildren(dtd, particle);
      const ambiguous = findAmbiguity(particle);
      if (ambiguous === undefined) continue;
      yield {
        code: "dtd/ambiguous-content",
        severity: "warning",
        message: `the content model of <${name.text}> can match <${ambiguous.text}> in two places`,
        help: "other validators may refuse it; factor out the common part, so that (a,b)|(a,c) becomes a,(b|c)",
        span: declaration.span,
      };
    }
  }
}
