/** ISO's, and that of Schematron 1.5. */
export const SCHEMATRON_NAMESPACES: readonly string[] = [
  "http://purl.oclc.org/dsdl/schematron",
  "http://www.ascc.net/xml/schematron",
];
