/** Which ASCII characters are replaced in each context. Everything written this way survives a second parse. */

/** The replacement for each ASCII character that has one, by its code. */
export type Escapes = readonly (string | undefined)[];

export function escapes(replacements: Readonly<Record<string, string>>): Escapes {
  return Array.from({ length: 0x80 }, (_, code) => replacements[String.fromCharCode(code)]);
}

const TEXT = { "&": "&amp;", "<": "&lt;", ">": "&gt;" };

export const TEXT_ESCAPES = escapes({ ...TEXT, "\r": "&#13;" });
export const ATTRIBUTE_ESCAPES = escapes({ ...TEXT, '"': "&quot;", "\t": "&#9;", "\n": "&#10;", "\r": "&#13;" });

/** Canonical XML writes its references in hexadecimal (its section 2.3). */
export const CANONICAL_TEXT_ESCAPES = escapes({ ...TEXT, "\r": "&#xD;" });
export const CANONICAL_ATTRIBUTE_ESCAPES = escapes({
  "&": "&amp;",
  "<": "&lt;",
  '"': "&quot;",
  "\t": "&#x9;",
  "\n": "&#xA;",
  "\r": "&#xD;",
});

/** Escapes a string that is known to hold only characters that XML allows. */
export function escapeText(text: string, replacements: Escapes): string {
  return text.replace(/[\t\n\r"&<>]/g, (character) => replacements[character.charCodeAt(0)] ?? character);
}
