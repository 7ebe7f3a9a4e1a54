/** The built-in schema languages. An engine is loaded when its first schema is compiled. */
import * as dtd from "../schema/dtd/compile.ts"; // deferred
import type { SchemaProvider } from "../schema/provider.ts";

export const BUILT_IN_PROVIDERS: readonly SchemaProvider[] = [
  {
    language: "dtd",
    extensions: [".dtd", ".mod", ".ent"],
    mediaTypes: ["application/xml-dtd"],
    compile: (schemas, context) => dtd.compileDtd(schemas, context),
  },
];
