/** The numbering sequences beyond those of XSLT 1.0, each of which is chosen by its character for one. */
import { alphabetic } from "./numerals.ts";

/** Hiragana in its two orders, and Hebrew. */
const ALPHABETS = [
  "あいうえおかきくけこさしすせそたちつてとなにぬねのはひふへほまみむめもやゆよらりるれろわゐゑをん",
  "いろはにほへとちりぬるをわかよたれそつねならむうゐのおくやまけふこえてあさきゆめみしゑひもせす",
  "אבגדהוזחטיכלמנסעפצקרשת",
];

/** Unicode has one character for each of the first few numbers: circled, in parentheses, and with a full stop. */
const ENCLOSED = [
  "①②③④⑤⑥⑦⑧⑨⑩⑪⑫⑬⑭⑮⑯⑰⑱⑲⑳㉑㉒㉓㉔㉕㉖㉗㉘㉙㉚㉛㉜㉝㉞㉟㊱㊲㊳㊴㊵㊶㊷㊸㊹㊺㊻㊼㊽㊾㊿",
  "⑴⑵⑶⑷⑸⑹⑺⑻⑼⑽⑾⑿⒀⒁⒂⒃⒄⒅⒆⒇",
  "⒈⒉⒊⒋⒌⒍⒎⒏⒐⒑⒒⒓⒔⒕⒖⒗⒘⒙⒚⒛",
];

const KANJI_DIGITS = "〇一二三四五六七八九";
const KANJI_POWERS = ["", "十", "百", "千"];
const LARGEST_KANJI = 9999;

/** As in Japanese, where a power of ten that is taken once has no digit before it. */
function kanji(number: number): string {
  const digits = Array.from(String(number), Number);
  const parts = digits.map((digit, i) => {
    const power = KANJI_POWERS[digits.length - 1 - i];
    if (digit === 0) return "";
    return digit === 1 && power !== "" ? power : KANJI_DIGITS[digit] + power;
  });
  return parts.join("");
}

/** Undefined if `token` starts none of the sequences, or its sequence does not reach the number. */
export function otherNumeral(number: number, token: string): string | undefined {
  if (number < 1) return undefined;
  if (token === KANJI_DIGITS[1]) return number <= LARGEST_KANJI ? kanji(number) : undefined;
  const alphabet = ALPHABETS.find((letters) => letters[0] === token);
  if (alphabet !== undefined) return alphabetic(number, alphabet);
  return ENCLOSED.find((numerals) => numerals[0] === token)?.[number - 1];
}
