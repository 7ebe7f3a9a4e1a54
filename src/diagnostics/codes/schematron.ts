export const SCHEMATRON_CODES = {
  "schematron/assert":
    "The test of an `assert` is false at this node. The message is the schema's, and the rule is the assertion's id.",
  "schematron/circular": "A variable, a key, an abstract rule or an included file depends on itself.",
  "schematron/context":
    "A rule's context or a key's match raises an error at this node, which therefore does not match it. Only the first such node is shown.",
  "schematron/duplicate": "A variable, a function or an id is declared twice where it must be unique.",
  "schematron/evaluation": "An expression of the schema fails on this node, so its assertion could not be checked.",
  "schematron/ignored": "Part of a schema has no effect, though it looks as if it was meant to have one.",
  "schematron/message": "A function or a variable of the schema reached an `xsl:message`.",
  "schematron/report":
    "The test of a `report` is true at this node. The message is the schema's, and the rule is the report's id.",
  "schematron/syntax": "An element of a Schematron schema is misplaced or lacks an attribute.",
  "schematron/undeclared":
    "A schema or `--phase` names a phase, pattern, rule, diagnostic or property that is not declared.",
  "schematron/unknown-parameter": "`--param` or `--stringparam` names no top-level variable of the schemas in use.",
  "schematron/unsupported": "The schema uses a query binding or an XSLT element that is not supported.",
};
