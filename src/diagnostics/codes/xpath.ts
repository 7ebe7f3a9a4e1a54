export const XPATH_CODES = {
  "xpath/argument-count": "A function is called with too few or too many arguments.",
  "xpath/default-namespace":
    "An expression found nothing, because an unprefixed name in XPath means no namespace and the document's elements are in one. Pass `--default-ns`, or use a prefix.",
  "xpath/evaluation":
    "An XPath 3.1 expression fails on the values that it meets, as in a cast of text that is not of the type. The rule is the standard's error code.",
  "xpath/invalid-argument":
    "A function cannot use the value that it is given, such as a malformed number pattern or regular expression.",
  "xpath/no-context": "An expression looks at the context node, and `--no-input` gives it none.",
  "xpath/no-match":
    "With xmllint's `--xpath` spelling, an expression that selects no node is an error, as it is there.",
  "xpath/not-a-row":
    "An item cannot be written as `--json` or `--csv` asks: a function, several items where JSON takes one, or a map with a key that the CSV header lacks.",
  "xpath/not-streamable":
    "Under `--each`, the pattern must be decided at a start tag, from the names and attributes of the element and its ancestors, and the number of records is not known. Move other tests into the expression.",
  "xpath/not-a-pattern":
    "A pattern is a union of paths of child and attribute steps, which may start at `/`, `id()` or `key()`. Move any other test into a predicate.",
  "xpath/syntax": "An expression does not follow the grammar of XPath.",
  "xpath/trace": "What `trace()` was given.",
  "xpath/type":
    "A value is not of the type that is needed, such as a string where a path goes on. A result tree fragment becomes a node-set through `exsl:node-set()`.",
  "xpath/unknown-function":
    "No function has this name. In a stylesheet, guard a call of another processor's extension with `function-available()`.",
  "xpath/unknown-prefix": "A name has a prefix that is not bound to a namespace. Declare it, or pass `--ns`.",
  "xpath/unknown-type":
    "A cast or a sequence type names a type that is not built in, or one that nothing can be cast to.",
  "xpath/unknown-variable":
    "No variable or parameter of this name is in scope. A local variable is seen only by what follows it in the same parent.",
};
