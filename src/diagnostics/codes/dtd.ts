export const DTD_CODES = {
  "dtd/ambiguous-content":
    "A content model can match one element in two places. xmlsmith validates it all the same, but XML calls it an error for SGML's sake and other validators may refuse it. Factor out the common part.",
  "dtd/bad-attribute-declaration":
    "An attribute declaration breaks a rule of its type: a default that is no valid value, an ID with a default, or a second ID or NOTATION attribute on one element.",
  "dtd/duplicate-declaration": "An element or a notation is declared more than once. Keep one declaration.",
  "dtd/duplicate-id": "Two elements have the same ID. Change one, and the references that mean it.",
  "dtd/duplicate-token": "A name is listed twice in an enumeration or in mixed content. Remove one.",
  "dtd/improper-nesting":
    "A declaration, a group or a conditional section opens in one parameter entity and closes in another. Put both delimiters in the same entity.",
  "dtd/invalid-value": "An attribute's value does not fit its declared type, its enumeration or its fixed value.",
  "dtd/missing-attribute": "An element lacks an attribute that is declared #REQUIRED.",
  "dtd/missing-element": "An element ends before it has all the children that its content model requires.",
  "dtd/no-doctype":
    "`--dtd` validates against the document's own DTD, and this document has no DOCTYPE. Add one, or pass `--schema FILE.dtd`.",
  "dtd/not-empty": "An element that is declared EMPTY holds something. Even white space and comments count.",
  "dtd/not-standalone":
    'The document says standalone="yes", but an external declaration supplies a default, changes a value or makes white space ignorable. Remove the claim.',
  "dtd/undeclared-attribute":
    "An element has an attribute that the DTD does not declare for it. To a DTD, `xmlns` attributes are attributes too.",
  "dtd/undeclared-element":
    "An element has no declaration in the DTD. `check-schema` also warns of a content model that names one.",
  "dtd/undeclared-entity": "An entity is referenced but declared in neither subset of the DTD.",
  "dtd/undeclared-notation": "An unparsed entity or a NOTATION attribute names a notation that is not declared.",
  "dtd/unexpected-element": "The parent's content model does not allow this element at this point.",
  "dtd/unexpected-text": "An element that may hold only elements holds text, a character reference or a CDATA section.",
  "dtd/unknown-entity": "An ENTITY attribute names something that is not a declared unparsed entity.",
  "dtd/unknown-id": "An IDREF or IDREFS attribute names an ID that no element in the document has.",
  "dtd/wrong-root": "The root element is not the one that the DOCTYPE names.",
};
