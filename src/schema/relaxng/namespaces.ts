export const RELAXNG_NAMESPACE = "http://relaxng.org/ns/structure/1.0";
export const XSD_DATATYPES = "http://www.w3.org/2001/XMLSchema-datatypes";
export const COMPATIBILITY_DATATYPES = "http://relaxng.org/ns/compatibility/datatypes/1.0";

/** RELAX NG forbids this name, without the final slash that Namespaces in XML gives it. */
export function isXmlnsNamespace(uri: string): boolean {
  return uri === "http://www.w3.org/2000/xmlns" || uri === "http://www.w3.org/2000/xmlns/";
}
