import { compiling } from "../../diagnostics/finding.ts";
import type { Environment } from "../../resources/environment.ts";
import { readTree } from "../../tree/builder.ts";
import type { ElementView } from "../../tree/element-view.ts";
import type { CompileOptions } from "./compile-options.ts";
import { XSLT_NAMESPACE } from "./instructions.ts";
import { DeclarationReader } from "./read/declarations.ts";
import { type Module, ModuleReader } from "./read/modules.ts";
import { Stylesheet } from "./stylesheet.ts";

function warnOfVersion(root: ElementView, { report }: Environment): void {
  const version = root.attribute("version", root.name.uri === XSLT_NAMESPACE ? "" : XSLT_NAMESPACE);
  if (version === undefined || !(Number(version.value) >= 2)) return;
  report({
    code: "xslt/version",
    severity: "warning",
    message: `this XSLT ${version.value.trim()} stylesheet runs in the forwards-compatible mode of XSLT 1.0`,
    help: "expressions are XPath 1.0, and a later instruction or function fails when it is reached",
    span: version.valueSpan,
  });
}

/** Reads and checks a whole stylesheet. Code is generated later, for each template when it is first called. */
export function compileStylesheet(module: Module, environment: Environment, options: CompileOptions = {}): Stylesheet {
  return compiling(() => {
    const stylesheet = new Stylesheet(options.libraries ?? new Map());
    const modules = new ModuleReader(environment, options);
    modules.import(module);
    warnOfVersion(modules.roots[0], environment);
    stylesheet.namespaces = modules.roots[0].namespaces;
    for (const { tree } of modules.roots) stylesheet.sources.set(tree.source.uri, tree.source);

    const reader = new DeclarationReader(stylesheet, environment);
    reader.read(modules.declarations);
    // As a source document a module keeps its comments and is stripped by other rules, so it is a tree of its own.
    for (const uri of reader.expressions.selfReferences) {
      const source = stylesheet.sources.get(uri);
      if (source)
        stylesheet.ownTrees.set(
          uri,
          readTree(source, environment, {
            stripsSpace: stylesheet.stripsSpace,
            checksIds: false,
            warnsOfAbsentDtd: false,
          }),
        );
    }
    return stylesheet;
  });
}
