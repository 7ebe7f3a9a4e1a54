export const XSLT_NAMESPACE = "http://www.w3.org/1999/XSL/Transform";
