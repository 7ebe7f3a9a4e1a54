export const XSLT_CODES = {
  "xslt/circular": "A module, a global variable, an attribute set or a key is defined in terms of itself.",
  "xslt/conflicting-rules":
    "Two template rules of the same precedence and priority match one node. The later is used, except under `--strict`.",
  "xslt/duplicate":
    "A name is declared twice at one import precedence, or a local variable hides another. Rename or remove one. With `--lenient`, the later of two top-level declarations is used.",
  "xslt/evaluation":
    "An instruction or function of XSLT 3.0 raised a dynamic error. The rule is its code in the standard.",
  "xslt/function-result": "An EXSLT function reaches `func:result` twice, or writes nodes outside it.",
  "xslt/invalid-name": "A name, written or computed, is not a QName or cannot be used for this kind of node.",
  "xslt/invalid-value":
    "An attribute of an XSLT element, or what an instruction makes, has a value that is not allowed.",
  "xslt/late-attribute":
    "An attribute or a namespace node is added after its element's children, or where there is no element. It is left out; move it before the content.",
  "xslt/missing-attribute": "An XSLT element lacks an attribute that it needs.",
  "xslt/no-current-rule": "`xsl:apply-imports` is used inside `xsl:for-each`, or where no template rule is running.",
  "xslt/no-matching-rule":
    "No template rule matches an item, in a mode that asks to be told of that; or a mode has no rule at all, and its name looks misspelt.",
  "xslt/not-a-stylesheet":
    "The file given as the stylesheet is not one. Check the order of the arguments and the XSLT namespace.",
  "xslt/not-text":
    "The content of an attribute, a comment or a processing instruction makes nodes other than text. They are left out; use `xsl:value-of` for their text.",
  "xslt/package":
    "A package cannot be found, or its components are exposed, accepted or overridden in a way that is not allowed. Name each library package with `--package`.",
  "xslt/schema-aware":
    "The stylesheet needs a schema-aware processor: it imports a schema, or asks for validation or a type. Validate the result in a step of its own.",
  "xslt/single-braces":
    "The `regex` of `xsl:analyze-string` is a value template, so `{4}` in it stands for the text `4`. Write `{{4}}`.",
  "xslt/static-error": "The stylesheet breaks a rule of XSLT 3.0. The rule is its code in the standard.",
  "xslt/terminated": 'The stylesheet reached an `xsl:message` with `terminate="yes"`. Its message says why.',
  "xslt/undeclared":
    "The stylesheet has no template, attribute set, key or decimal format of this name. With `--lenient`, a call of such a template fails only if it is reached.",
  "xslt/unexpected-attribute":
    "An XSLT element has an attribute that XSLT does not give it. In XSLT 1.0 it is ignored, unless it looks misspelt or `--strict` is given.",
  "xslt/unexpected-content": "An element or text stands where XSLT does not allow it, or required content is missing.",
  "xslt/unknown-element":
    "An element is neither part of XSLT 1.0 nor a supported extension. Give it an `xsl:fallback`, or guard it with `element-available()`.",
  "xslt/unknown-encoding": "The output encoding is not known, so the result is written in UTF-8.",
  "xslt/unknown-parameter": "A parameter that was passed is a variable, or is nearly the name of a declared parameter.",
  "xslt/unreadable-document":
    "`document()` could not read a document or find a fragment in it, and gives no node for it.",
  "xslt/version":
    "The stylesheet is written for XSLT 2.0 or later, and `--xslt-version 1.0` runs it in the forwards-compatible mode of XSLT 1.0, where a later feature fails when it is reached.",
};
