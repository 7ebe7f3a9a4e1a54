import { format } from "../../src/index.ts";

export const XHTML = 'xmlns="http://www.w3.org/1999/xhtml"';

export const formatted = (text, options = {}) => Buffer.from(format(Buffer.from(text), options)).toString();

/** A document from its lines. */
export const lines = (...all) => `${all.join("\n")}\n`;
