/** The built-in schema languages. An engine is loaded when its first schema is compiled. */

import * as dtd from "../schema/dtd/compile.ts"; // deferred
import type { SchemaProvider } from "../schema/provider.ts";
import * as xsd from "../schema/xsd/grammar.ts"; // deferred
import { XSD_NAMESPACE } from "../schema/xsd/location-hints.ts";

export const BUILT_IN_PROVIDERS: readonly SchemaProvider[] = [
  {
    language: "dtd",
    extensions: [".dtd", ".mod", ".ent"],
    mediaTypes: ["application/xml-dtd"],
    compile: (schemas, context) => dtd.compileDtd(schemas, context),
  },
  {
    language: "xsd",
    extensions: [".xsd"],
    namespaces: [XSD_NAMESPACE],
    mediaTypes: ["application/x-xsd+xml"],
    combinesSchemas: true,
    compile: (schemas, context) => xsd.compileXsd(schemas, context),
  },
];
