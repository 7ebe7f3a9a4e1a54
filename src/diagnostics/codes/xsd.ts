export const XSD_CODES = {
  "xsd/abstract":
    "An element, or its type, is abstract. Use a member of its substitution group, or name a derived type with `xsi:type`.",
  "xsd/ambiguous-content":
    "A content model can match one element in two places, which breaks Unique Particle Attribution. Factor out the common part, or narrow the wildcard.",
  "xsd/bad-composition":
    "An include, import, redefine or override does not fit the document that it names: the target namespaces disagree, or a redefinition does not build on its original.",
  "xsd/bad-definition": "A definition or declaration breaks a constraint on schemas. `rule` names the constraint.",
  "xsd/bad-derivation":
    "A type is not a valid restriction or extension of its base, the base is final, or an element's type does not fit its substitution group.",
  "xsd/bad-facet":
    "A facet does not apply to its base type, has a bad value or regular expression, widens the base, or contradicts another facet.",
  "xsd/bad-key":
    "A field of a key has no value, or a field of an identity constraint selects several nodes or one that has no simple type.",
  "xsd/bad-nil": "`xsi:nil` is on an element that is not nillable, or that has a fixed value.",
  "xsd/bad-syntax": "A schema document has an element, attribute or value that the schema for schemas does not allow.",
  "xsd/bad-type":
    "`xsi:type` names no known type, or one that may not replace the declared type. In XSD 1.1 also: an alternative selects `xs:error`, or a wildcard gives an element or an attribute another type than is declared for it.",
  "xsd/circular-definition": "A type, group or substitution group is defined in terms of itself.",
  "xsd/duplicate-definition":
    "Two definitions of one kind have the same name in one namespace, or one type has an attribute twice.",
  "xsd/duplicate-id": "Two elements have the same ID. Change one, and the references that mean it.",
  "xsd/duplicate-key": "Two elements have the same value for a key or a unique constraint.",
  "xsd/failed-assertion":
    "The test of an `xs:assert` is false for an element, or raises an error. The label gives the values that it compared.",
  "xsd/invalid-value": "An attribute's value or an element's text does not fit its type, a facet or its fixed value.",
  "xsd/missing-attribute": "An element lacks a required attribute.",
  "xsd/missing-element": "An element ends before it has all the children that its content model requires.",
  "xsd/not-empty": "An element that is nil, or whose type has no content, holds something. Even white space counts.",
  "xsd/undeclared-element":
    "The root, or an element that a strict wildcard takes, has no global declaration. Often it is in the wrong namespace.",
  "xsd/unexpected-attribute":
    "An element has an attribute that its type does not allow, or that a strict wildcard takes and no schema declares.",
  "xsd/unexpected-element": "The parent's type does not allow this element at this point.",
  "xsd/unexpected-text": "An element that may hold only elements holds text.",
  "xsd/unknown-id": "An IDREF names an ID that no element in the document has.",
  "xsd/unknown-key": "A keyref's value matches no value of the key that it refers to, within its scope.",
  "xsd/unresolved-reference":
    "A schema names a component that is not defined, or whose namespace that schema document does not import.",
  "xsd/unsupported-version":
    "A schema uses XML Schema 1.1 though version 1.0 was chosen, or its root has a `vc:` attribute that rules out the version in use.",
};
