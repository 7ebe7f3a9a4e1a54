/** Numbers by a format token, for `xsl:number` and `fn:format-integer`. */
import { numberToString } from "./values.ts";

const LATIN = "abcdefghijklmnopqrstuvwxyz";

/** Each sequence is chosen by its first letter: Latin, Greek, Cyrillic, and katakana in its two orders. */
const ALPHABETS = [
  LATIN,
  "αβγδεζηθικλμνξοπρστυφχψω",
  "абвгдежзиклмнопрстуфхцчшщыэюя",
  "アイウエオカキクケコサシスセソタチツテトナニヌネノハヒフヘホマミムメモヤユヨラリルレロワヰヱヲン",
  "イロハニホヘトチリヌルヲワカヨタレソツネナラムウヰノオクヤマケフコエテアサキユメミシヱヒモセス",
];

const ROMAN = Object.entries({
  m: 1000,
  cm: 900,
  d: 500,
  cd: 400,
  c: 100,
  xc: 90,
  l: 50,
  xl: 40,
  x: 10,
  ix: 9,
  v: 5,
  iv: 4,
  i: 1,
});
const LARGEST_ROMAN = 4999;

function roman(number: number): string {
  let text = "";
  let rest = number;
  for (const [numeral, value] of ROMAN) {
    for (; rest >= value; rest -= value) text += numeral;
  }
  return text;
}

function alphabetic(number: number, alphabet: string): string {
  let text = "";
  for (let rest = number; rest > 0; rest = Math.floor((rest - 1) / alphabet.length))
    text = alphabet[(rest - 1) % alphabet.length] + text;
  return text;
}

/** ASCII digits in the script of `zero`, with `separator` between groups of `size` from the right. */
export function localDigits(digits: string, zero: number, separator = "", size = 0): string {
  let text = "";
  for (let i = 0; i < digits.length; i++) {
    if (i > 0 && size > 0 && (digits.length - i) % size === 0) text += separator;
    text += String.fromCodePoint(zero + Number(digits[i]));
  }
  return text;
}

/** The zero of a token such as `001`, in any script. */
function zeroOf(characters: readonly string[]): number | undefined {
  const zero = (characters[characters.length - 1].codePointAt(0) as number) - 1;
  if (!characters.slice(0, -1).every((character) => character.codePointAt(0) === zero)) return undefined;
  if (zero < 0x80) return zero === 0x30 ? zero : undefined;
  // Unicode keeps each script's digits together, from zero to nine.
  const isDigit = (code: number): boolean => /\p{Nd}/u.test(String.fromCodePoint(code));
  let before = 0;
  while (isDigit(zero - before - 1)) before++;
  return isDigit(zero) && before % 10 === 0 ? zero : undefined;
}

export function formatOne(
  number: number,
  token: string,
  settings: Readonly<Record<string, string | undefined>>,
): string {
  const lower = token.toLowerCase();
  const inCase = (text: string): string => (token === lower ? text : text.toUpperCase());
  if (number > 0 && token.length === 1) {
    if (lower === "i" && settings["letter-value"] === "alphabetic") return inCase(alphabetic(number + 8, LATIN));
    if (lower === "i" && number <= LARGEST_ROMAN) return inCase(roman(number));
    const alphabet = ALPHABETS.find((letters) => letters[0] === lower);
    if (alphabet !== undefined) return inCase(alphabetic(number, alphabet));
  }
  const characters = Array.from(token);
  const zero = zeroOf(characters);
  const digits = numberToString(number).padStart(zero === undefined ? 1 : characters.length, "0");
  return localDigits(digits, zero ?? 0x30, settings["grouping-separator"], Number(settings["grouping-size"]));
}
