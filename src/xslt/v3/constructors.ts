/** The sequence constructors of XSLT 2.0 and 3.0, for a host that has functions and variables but no templates. */
export type { Surroundings } from "./expressions.ts";
export { generateFunction, generateValue } from "./generator.ts";
export { readFunction, readValue } from "./reader.ts";
