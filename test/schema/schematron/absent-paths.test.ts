import fc from "fast-check";
import { expect, test } from "vitest";
import { validate } from "../../../src/index.ts";

const path = fc.constantFrom("a", "a/b", "b/@k", "//b/a", "/a/b", "(a | b)/a", "a[@k]/b", "@k", "../b", "//@k", "//@j");
const FORMS = [
  "%",
  "not(%)",
  "not(not(%))",
  "count(%) &lt; 1",
  "count(%) >= 0",
  "count(%) != 0",
  "not(%) or @k",
  "% and @k",
];

const { element } = fc.letrec((tie) => ({
  element: fc
    .tuple(
      fc.constantFrom("a", "b"),
      fc.constantFrom("", ' k="1"'),
      fc.array(fc.oneof({ maxDepth: 3 }, fc.constant("t"), tie("element")), { maxLength: 3 }),
    )
    .map(([name, attribute, content]) => `<${name}${attribute}>${content.join("")}</${name}>`),
}));

function placesOfFailures(binding: string, text: string, content: string): unknown[] {
  const rules = `<schema xmlns="http://purl.oclc.org/dsdl/schematron" queryBinding="${binding}">
    <pattern><rule context="*"><assert test="${text}">wrong</assert></rule></pattern></schema>`;
  const { diagnostics } = validate({ content }, { against: [{ content: rules, name: "rules.sch" }] });
  return diagnostics.map(({ code, column }) => [code, column]);
}

test.each(["xslt", "xslt2"])("in %s, a test that absent nodes settle gives what evaluating it does", (binding) => {
  fc.assert(
    fc.property(path, fc.constantFrom(...FORMS), element, (nodes, form, content) => {
      const text = form.replace("%", nodes);
      expect(placesOfFailures(binding, text, content)).toEqual(placesOfFailures(binding, `boolean(${text})`, content));
    }),
    { seed: 17, numRuns: 60 },
  );
});

test.each(["xslt", "xslt2"])("in %s, a long test that is compiled in parts gives what the whole does", (binding) => {
  const long = path.map((nodes) => `(count(${nodes}) = 1 and name() != '${"x".repeat(150)}')`);
  const connected = (operand) =>
    fc
      .tuple(fc.array(operand, { minLength: 2, maxLength: 3 }), fc.constantFrom(" or ", " and "))
      .map(([operands, connective]) => `(${operands.join(connective)})`);
  fc.assert(
    fc.property(connected(fc.oneof(long, path, connected(long))), element, (text, content) => {
      expect(placesOfFailures(binding, text, content)).toEqual(placesOfFailures(binding, `boolean(${text})`, content));
    }),
    { seed: 17, numRuns: 40 },
  );
});
