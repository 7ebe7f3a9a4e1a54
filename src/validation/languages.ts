/** The built-in schema languages. An engine is loaded when its first schema is compiled. */

import { XSD_NAMESPACE } from "../parser/standard-namespaces.ts";
import * as dtd from "../schema/dtd/compile.ts"; // deferred
import * as nvdl from "../schema/nvdl/grammar.ts"; // deferred
import { NVDL_NAMESPACE, PREDEFINED_NAMESPACE } from "../schema/nvdl/namespaces.ts";
import type { SchemaProvider } from "../schema/provider.ts";
import * as relaxng from "../schema/relaxng/grammar.ts"; // deferred
import { RELAXNG_NAMESPACE } from "../schema/relaxng/namespaces.ts";
import * as schematron from "../schema/schematron/grammar.ts"; // deferred
import { SCHEMATRON_NAMESPACES } from "../schema/schematron/namespaces.ts";
import * as xsd from "../schema/xsd/grammar.ts"; // deferred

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
    compile: (schemas, context) =>
      xsd.compileXsd(schemas[0].forAttributes ? [...schemas, nvdl.virtualElementSchema()] : schemas, context),
  },
  {
    language: "relaxng",
    extensions: [".rng"],
    namespaces: [RELAXNG_NAMESPACE],
    compile: (schemas, context) => relaxng.compileRelaxNg(schemas, "xml", context),
  },
  {
    language: "relaxng-compact",
    extensions: [".rnc"],
    mediaTypes: ["application/relax-ng-compact-syntax", "application/x-rnc"],
    compile: (schemas, context) => relaxng.compileRelaxNg(schemas, "compact", context),
  },
  {
    language: "schematron",
    extensions: [".sch"],
    namespaces: SCHEMATRON_NAMESPACES,
    compile: (schemas, context) => schematron.compileSchematron(schemas, context),
  },
  {
    language: "nvdl",
    extensions: [".nvdl"],
    namespaces: [NVDL_NAMESPACE, PREDEFINED_NAMESPACE],
    compile: (schemas, context) => nvdl.compileNvdl(schemas, context),
  },
];
