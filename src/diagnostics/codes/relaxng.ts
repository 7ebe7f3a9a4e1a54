export const RELAXNG_CODES = {
  "nvdl/conflict":
    "An NVDL script is ambiguous: two modes have one name, two rules of a mode can match the same section, or an action has one context path twice.",
  "nvdl/rejected":
    "An NVDL script rejects the elements or attributes of this namespace at this point, by a `reject` action or because no rule of the mode matches them. `--explain` shows how each section is dispatched.",
  "nvdl/syntax": "An NVDL script has an element, an attribute or a value that the language does not allow there.",
  "nvdl/undefined-mode": "`startMode` or `useMode` names a mode that is not defined at the top level of the script.",
  "nvdl/unsupported-option": 'An option has mustSupport="true", and the language of its schema does not support it.',
  "relaxng/bad-datatype":
    "A RELAX NG schema names a datatype or a library that is not known, or gives a datatype a parameter or a value that it cannot take.",
  "relaxng/bad-definition":
    "Definitions in a RELAX NG grammar do not fit together: one is repeated without `combine`, is combined in two ways, overrides nothing, or refers to itself with no element in between.",
  "relaxng/bad-name":
    "A name in a RELAX NG schema has an undeclared prefix or is that of a namespace declaration, or a wildcard has an exception as wide as itself.",
  "relaxng/duplicate-id": "Two elements have the same ID. Change one, and the references that mean it.",
  "relaxng/id-conflict":
    "IDs can be checked only if the names of an attribute and its element settle whether it is an ID or a reference, and in this grammar they do not. Everything else is still checked. Most often a wildcard needs an exception for the ID attribute.",
  "relaxng/invalid-value":
    "An attribute's value or an element's text matches none of the values and datatypes allowed there.",
  "relaxng/missing-attribute": "An element lacks an attribute that its pattern requires.",
  "relaxng/missing-element": "An element ends before it has all the children that its pattern requires.",
  "relaxng/restriction":
    "A RELAX NG schema combines patterns in a way that section 7 of the specification forbids. The diagnostic's rule is the subsection.",
  "relaxng/syntax": "A schema does not follow the XML syntax or the compact syntax of RELAX NG.",
  "relaxng/undefined": "A reference names a pattern that its grammar does not define, or a grammar has no start.",
  "relaxng/unexpected-attribute":
    "The element's pattern does not allow this attribute, or not with the others that it has.",
  "relaxng/unexpected-element":
    "The parent's pattern does not allow this element at this point, or the schema does not allow it as the root.",
  "relaxng/unexpected-text": "An element holds text at a point where its pattern allows none.",
  "relaxng/unknown-id": "An IDREF or IDREFS attribute names an ID that no element in the document has.",
};
