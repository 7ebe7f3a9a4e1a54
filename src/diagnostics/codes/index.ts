import { JOB_CODES, OUTPUT_CODES, XML_CODES } from "./core.ts";
import { DTD_CODES } from "./dtd.ts";
import { EDIT_CODES } from "./edit.ts";
import { FORMAT_CODES } from "./format.ts";
import { RELAXNG_CODES } from "./relaxng.ts";
import { SCHEMATRON_CODES } from "./schematron.ts";
import { XPATH_CODES } from "./xpath.ts";
import { XSD_CODES } from "./xsd.ts";
import { XSLT_CODES } from "./xslt.ts";

const ALL = {
  ...XML_CODES,
  ...OUTPUT_CODES,
  ...JOB_CODES,
  ...FORMAT_CODES,
  ...EDIT_CODES,
  ...DTD_CODES,
  ...XSD_CODES,
  ...XPATH_CODES,
  ...XSLT_CODES,
  ...RELAXNG_CODES,
  ...SCHEMATRON_CODES,
};

/** Every diagnostic code with its explanation, in order. `xmlsmith explain` and docs/codes.md both come from here. */
export const CODES: Readonly<Record<string, string>> = Object.fromEntries(
  Object.entries(ALL).sort(([a], [b]) => (a < b ? -1 : 1)),
);
