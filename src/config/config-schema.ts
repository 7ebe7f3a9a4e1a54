/** The schema of `xmlsmith.config.json`. `npm run generate` writes it out for editors. */
import { CODES } from "../diagnostics/codes/index.ts";
import { LIMITS } from "../resources/limits.ts";
import type { JsonSchema } from "./json-schema.ts";

const TEXT: JsonSchema = { type: "string", minLength: 1 };
const SEVERITY: JsonSchema = { enum: ["error", "warning", "info", "off"] };

function list(description: string): JsonSchema {
  return { description, type: "array", items: TEXT };
}

function record(description: string, properties: Readonly<Record<string, JsonSchema>>): JsonSchema {
  return { description, type: "object", properties, additionalProperties: false };
}

export const CONFIG_SCHEMA: JsonSchema = record(
  "The configuration of xmlsmith. Paths and globs are relative to this file.",
  {
    $schema: TEXT,
    files: list(
      "Globs of the files that a command with no path works on. By default, every XML file and every file that `schemas` maps.",
    ),
    ignore: list("What is never worked on, in the syntax of .gitignore."),
    schemas: {
      description:
        "From globs to the schemas that their files are validated against. A file gets those of every glob that it matches.",
      type: "object",
      additionalProperties: { anyOf: [TEXT, { type: "array", items: TEXT, minItems: 1 }] },
    },
    xsdVersion: {
      description:
        "The version that XML Schemas are read as. By default, 1.1 for those that need it and 1.0 for the rest.",
      enum: ["1.0", "1.1"],
    },
    catalogs: list("XML catalogs, searched after those of --catalog."),
    limits: record(
      "Limits by name.",
      Object.fromEntries(Object.keys(LIMITS).map((name) => [name, { type: "integer", minimum: 0 }])),
    ),
    format: record("Options of the format command. They override .editorconfig, and flags override them.", {
      indent: {
        description: 'A number of spaces, or "tab". By default, each file keeps its own unit.',
        anyOf: [{ type: "integer", minimum: 0, maximum: 16 }, { enum: ["tab"] }],
      },
      width: {
        description: 'Start tags longer than this are wrapped. None is with 0 or "off", or by default.',
        anyOf: [{ type: "integer", minimum: 0 }, { enum: ["off"] }],
      },
      preserve: list("Elements whose content is never touched."),
      text: list("Elements that hold running text, in which no white space is added or removed."),
      elementOnly: list("Elements that hold only elements, so that each child may have a line of its own."),
    }),
    severity: record(
      "Severities by diagnostic code. A fault that stops the work on a file stays an error.",
      Object.fromEntries(Object.keys(CODES).map((code) => [code, SEVERITY])),
    ),
  },
);
