/** Numbers by a format token, for `xsl:number` and `fn:format-integer`. */
import { numberToString } from "../v1/values.ts";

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

export function alphabetic(number: number, alphabet: string): string {
  let text = "";
  for (let rest = number; rest > 0; rest = Math.floor((rest - 1) / alphabet.length))
    text = alphabet[(rest - 1) % alphabet.length] + text;
  return text;
}

/** The separator, if any, that has so many digits to its right. */
export type Separators = (following: number) => string | undefined;

export function groupsOf(size: number, separator: string | undefined): Separators {
  return (following) => (size > 0 && following % size === 0 ? separator : undefined);
}

/** ASCII digits in the script of `zero`. */
export function localDigits(digits: string, zero: number, separators?: Separators): string {
  let text = "";
  for (let i = 0; i < digits.length; i++) {
    if (i > 0) text += separators?.(digits.length - i) ?? "";
    text += String.fromCodePoint(zero + Number(digits[i]));
  }
  return text;
}

/** Unicode's classes are slow to set up, and seldom needed. */
export function isDigit(character: string): boolean {
  return character < "\x80" ? character >= "0" && character <= "9" : /\p{Nd}/u.test(character);
}

/** Unicode keeps each script's digits together, from zero to nine. */
export function zeroFor(digit: string): number {
  const code = digit.codePointAt(0) as number;
  let before = 0;
  while (isDigit(String.fromCodePoint(code - before - 1))) before++;
  return code - (before % 10);
}

/** The zero of a token such as `001`, in any script. */
function zeroOf(characters: readonly string[]): number | undefined {
  const last = characters[characters.length - 1];
  const zero = isDigit(last) ? zeroFor(last) : undefined;
  const isOne = zero !== undefined && last.codePointAt(0) === zero + 1;
  return isOne && characters.slice(0, -1).every((character) => character.codePointAt(0) === zero) ? zero : undefined;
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
  return localDigits(digits, zero ?? 0x30, groupsOf(Number(settings["grouping-size"]), settings["grouping-separator"]));
}
