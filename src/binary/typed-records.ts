/** Finds the record of fixed size that decodes to exactly a given text, in .NET as well as here. */
import { Buffer } from "../platform/node.ts";
import { decodeUtf8 } from "../text/utf8.ts";
import { RecordType } from "./records.ts";
import { FIXED_VALUES, type FixedValue, swapUuid, TICKS_PER_SECOND, UNIX_EPOCH_TICKS } from "./values.ts";

/** Every character that the text of a typed record can have. */
export const TYPED_ALPHABET = ["0123456789+-.E", "INF", "true", "false", "urn:uuid:abcdef", "PTDHMSZ"].join("");
/** No shorter text has a typed record that is smaller than its characters. */
export const SHORTEST_TYPED = "true".length;
/** `urn:uuid:` and a UUID. No longer text has a typed record. */
const LONGEST_TYPED = 45;

const enum Char {
  Minus = 0x2d,
  Point = 0x2e,
  Zero = 0x30,
  Nine = 0x39,
  CapitalE = 0x45,
  CapitalP = 0x50,
  CapitalT = 0x54,
  SmallE = 0x65,
}

const UUID_LENGTH = 36;

/** Stores a value that may be the text's, and returns its record type. The caller checks it by decoding it. */
type Guess = (text: string, payload: Buffer) => RecordType | undefined;

const guessBoolean: Guess = (text) => {
  if (text === "true") return RecordType.TrueText;
  return text === "false" ? RecordType.FalseText : undefined;
};

/** `RecordWriter` takes the integers of up to nine digits itself. */
const guessLongInteger: Guess = (text, payload) => {
  if (text.length < 10 || !/^-?\d{10,20}$/.test(text)) return undefined;
  const value = BigInt(text);
  payload.writeBigUInt64LE(BigInt.asUintN(64, value));
  if (value === BigInt.asIntN(32, value)) return RecordType.Int32Text;
  return value < 2n ** 63n ? RecordType.Int64Text : RecordType.UInt64Text;
};

/**
 * Implementations of .NET agree on a real number's text only while the short form, of 7 or 15 digits, identifies it.
 * .NET Framework and Mono also write an exponent from that many digits on, and later versions only from two more.
 */
function realValue(text: string, mostDigits: number): number | undefined {
  if (text === "-INF") return Number.NEGATIVE_INFINITY;
  let first = -1;
  let last = -1;
  for (let i = 0, digits = 0; i < text.length && text[i] !== "E"; i++) {
    if (text[i] < "0") continue;
    if (text[i] !== "0" && first < 0) first = digits;
    if (text[i] !== "0") last = digits;
    digits++;
  }
  const value = Number(text);
  const hasTwoNotations = Math.abs(value) >= 10 ** mostDigits && Math.abs(value) < 10 ** (mostDigits + 2);
  return last - first < mostDigits && !hasTwoNotations ? value : undefined;
}

/** Where floats are far apart, two texts of 7 digits can mean the same one. Later versions of .NET print the shorter. */
function hasShorterText(float: number): boolean {
  const shorter = Number(float.toPrecision(6));
  return shorter !== float && Math.fround(shorter) === Math.fround(float);
}

const guessFloat: Guess = (text, payload) => {
  const value = realValue(text, 7);
  // Subnormal numbers have fewer digits than the short form shows.
  if (value === undefined || Math.abs(value) < 2 ** -126 || hasShorterText(value)) return undefined;
  payload.writeFloatLE(value);
  return RecordType.FloatText;
};

/**
 * .NET Framework and Mono misread a number that lies almost halfway between two doubles, and then print 17 digits.
 * Their error grows with the power of ten: Mono errs from 0.4977 of the way, and at the extremes from 0.466.
 */
function isNearlyHalfway(value: number): boolean {
  const [exact, short] = [24, 14].map((digits) => Math.abs(value).toExponential(digits).split("e"));
  const error = Math.abs(Number(BigInt(exact[0].replace(".", "")) - BigInt(short[0].replace(".", "")) * 10n ** 10n));
  const spacing = 2 ** (Math.floor(Math.log2(Math.abs(value))) - 52) / 10 ** (Number(exact[1]) - 24);
  return exact[1] === short[1] && error / spacing > (Math.abs(Number(exact[1])) < 12 ? 0.495 : 0.45);
}

const guessDouble: Guess = (text, payload) => {
  const value = realValue(text, 15);
  if (value === undefined || !Number.isFinite(value) || Math.abs(value) < 1e-280 || isNearlyHalfway(value))
    return undefined;
  payload.writeDoubleLE(value);
  return RecordType.DoubleText;
};

const guessDecimal: Guess = (text, payload) => {
  const [, sign, whole, fraction = ""] = /^(-?)(\d+)(?:\.(\d+))?$/.exec(text) ?? [];
  if (whole === undefined) return undefined;
  const magnitude = BigInt(whole + fraction);
  payload.set([0, 0, fraction.length, sign ? 0x80 : 0]);
  payload.writeUInt32LE(Number(BigInt.asUintN(32, magnitude >> 64n)), 4);
  payload.writeBigUInt64LE(BigInt.asUintN(64, magnitude), 8);
  return RecordType.DecimalText;
};

function ticksOf(seconds: bigint, fraction = ""): bigint {
  return seconds * TICKS_PER_SECOND + BigInt(fraction.padEnd(7, "0"));
}

/** A time with an offset has no record: a local one is shown in the zone of whoever reads it. */
const guessDateTime: Guess = (text, payload) => {
  const [, time, fraction, zone] = /^(\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d)(?:\.(\d{1,7}))?(Z?)$/.exec(text) ?? [];
  const milliseconds = Date.parse(`${time}Z`);
  if (Number.isNaN(milliseconds)) return undefined;
  payload.writeBigUInt64LE(
    BigInt.asUintN(62, UNIX_EPOCH_TICKS + ticksOf(BigInt(milliseconds / 1000), fraction)) | (zone ? 1n << 62n : 0n),
  );
  return RecordType.DateTimeText;
};

const guessTimeSpan: Guess = (text, payload) => {
  const found = /^(-?)P(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:(\d+)(?:\.(\d{1,7}))?S)?)?$/.exec(text);
  if (found === null) return undefined;
  const [days, hours, minutes, seconds] = found.slice(2, 6).map((digits) => BigInt(digits ?? 0));
  const ticks = ticksOf(((days * 24n + hours) * 60n + minutes) * 60n + seconds, found[6]);
  payload.writeBigInt64LE(BigInt.asIntN(64, found[1] ? -ticks : ticks));
  return RecordType.TimeSpanText;
};

const guessUuid: Guess = (text, payload) => {
  const [, urn, uuid] = /^(urn:uuid:)?([0-9a-f-]{36})$/.exec(text) ?? [];
  if (uuid === undefined) return undefined;
  payload.write(uuid.replaceAll("-", ""), "hex");
  swapUuid(payload);
  return urn ? RecordType.UniqueIdText : RecordType.UuidText;
};

/** Each with the fewest bytes that its payload can take. */
const GUESSES: readonly { readonly smallestPayload: number; readonly guess: Guess }[] = [
  { smallestPayload: 0, guess: guessBoolean },
  { smallestPayload: 4, guess: guessLongInteger },
  { smallestPayload: 4, guess: guessFloat },
  { smallestPayload: 8, guess: guessDouble },
  { smallestPayload: 8, guess: guessDateTime },
  { smallestPayload: 8, guess: guessTimeSpan },
  { smallestPayload: 16, guess: guessDecimal },
  { smallestPayload: 16, guess: guessUuid },
];

/** Whether a text can have a typed record. It spares most text the making of a string. */
export function mayBeTyped(bytes: Uint8Array, start: number, end: number): boolean {
  const length = end - start;
  const first = bytes[start];
  if (length < SHORTEST_TYPED || length > LONGEST_TYPED) return false;
  if (length === UUID_LENGTH || length === LONGEST_TYPED) return true;
  // The two booleans end in "e", a duration starts with "P", and all else with a sign or a digit.
  if (first > Char.Nine) return first === Char.CapitalP || (length <= 5 && bytes[end - 1] === Char.SmallE);
  if (first < Char.Zero) return first === Char.Minus;
  // No number is written with a leading zero.
  if (first === Char.Zero && bytes[start + 1] !== Char.Point) return length > 10 && bytes[start + 10] === Char.CapitalT;
  // Only a date, with a "T" at index 10, and an exponent go on with anything but digits and a point.
  for (let at = start + 1; at < end; at++) {
    if (bytes[at] > Char.Nine || bytes[at] < Char.Point)
      return bytes[at] === Char.CapitalE || (length > 10 && bytes[start + 10] === Char.CapitalT);
  }
  return true;
}

const POWERS_OF_TEN = [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6];

/** The value of a text such as `12.5`, with up to seven digits, if a float is written exactly so; otherwise NaN. */
export function plainFloat(bytes: Uint8Array, start: number, end: number): number {
  const first = bytes[start] === Char.Minus ? start + 1 : start;
  if (end - first > 8 || bytes[first] <= Char.Zero || bytes[end - 1] <= Char.Zero) return Number.NaN;
  let digits = 0;
  let point = -1;
  for (let at = first; at < end; at++) {
    const digit = bytes[at] - Char.Zero;
    if (digit >= 0 && digit <= 9) digits = digits * 10 + digit;
    else if (bytes[at] === Char.Point && point < 0) point = at;
    else return Number.NaN;
  }
  if (point < 0) return Number.NaN;
  const places = end - point - 1;
  const value = Math.fround(digits / POWERS_OF_TEN[places]);
  // The float is written with seven digits, which must be the text's, and then zeros.
  const zeros = 8 - (end - first);
  const isExact = Math.abs(value * POWERS_OF_TEN[places + zeros] - digits * POWERS_OF_TEN[zeros]) < 0.5;
  if (!isExact) return Number.NaN;
  return first === start ? value : -value;
}

const payload = Buffer.alloc(16);

/** The smallest typed record for `text`, type byte first, if one has fewer than `toBeat` bytes. */
export function typedRecord(bytes: Buffer, start: number, end: number, toBeat: number): number[] | undefined {
  const text = decodeUtf8(bytes, start, end);
  let best: number[] | undefined;
  for (let i = 0; i < GUESSES.length; i++) {
    const { smallestPayload, guess } = GUESSES[i];
    const bound = best?.length ?? toBeat;
    if (1 + smallestPayload >= bound) break;
    const type = guess(text, payload);
    if (type === undefined) continue;
    const { size, render } = FIXED_VALUES.get(type) as FixedValue;
    if (1 + size >= bound || render(payload, 0) !== text) continue;
    best = [type];
    for (let at = 0; at < size; at++) best.push(payload[at]);
  }
  return best;
}
