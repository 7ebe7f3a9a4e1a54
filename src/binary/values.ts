/** The text of the records that hold a value of fixed size, as .NET writes it. */
import { Buffer } from "../platform/node.ts";
import { RecordType } from "./records.ts";

export const TICKS_PER_SECOND = 10_000_000n;
export const UNIX_EPOCH_TICKS = 621_355_968_000_000_000n;
const TICKS_PER_DAY = 86_400n * TICKS_PER_SECOND;
const YEAR_10000_TICKS = 3_155_378_976_000_000_000n;

export interface FixedValue {
  readonly size: number;
  /** Undefined if the bytes are no value of the type. */
  render(bytes: Buffer, at: number): string | undefined;
}

/** The round-trip format of .NET: 15 digits (7 for a float) if they identify the value, and otherwise 17 (9). */
function renderReal(value: number, isFloat: boolean): string {
  if (Number.isNaN(value)) return "NaN";
  if (!Number.isFinite(value)) return value > 0 ? "INF" : "-INF";
  if (value === 0) return Object.is(value, -0) ? "-0" : "0";
  const [short, long] = isFloat ? [7, 9] : [15, 17];
  const reread = Number(value.toPrecision(short));
  const precision = (isFloat ? Math.fround(reread) : reread) === value ? short : long;
  // In this range both .NET and JavaScript write plain decimals.
  if (precision === short && Math.abs(reread) >= 1e-4 && Math.abs(reread) < 10 ** short) return String(reread);
  const [mantissa, power] = Math.abs(value)
    .toExponential(precision - 1)
    .split("e");
  const digits = mantissa.replace(".", "").replace(/0+$/, "");
  const exponent = Number(power);
  const sign = value < 0 ? "-" : "";
  const pointAfter = (count: number): string =>
    digits.slice(0, count).padEnd(count, "0") + (digits.length > count ? `.${digits.slice(count)}` : "");
  if (exponent <= -5 || exponent >= precision)
    return `${sign}${pointAfter(1)}E${power[0]}${power.slice(1).padStart(2, "0")}`;
  return sign + (exponent < 0 ? `0.${"0".repeat(-exponent - 1)}${digits}` : pointAfter(exponent + 1));
}

function renderDecimal(bytes: Buffer, at: number): string | undefined {
  const [scale, sign] = [bytes[at + 2], bytes[at + 3]];
  if (bytes.readUInt16LE(at) !== 0 || scale > 28 || (sign !== 0 && sign !== 0x80)) return undefined;
  const magnitude = (BigInt(bytes.readUInt32LE(at + 4)) << 64n) | bytes.readBigUInt64LE(at + 8);
  const digits = String(magnitude).padStart(scale + 1, "0");
  const point = digits.length - scale;
  return `${sign !== 0 && magnitude > 0n ? "-" : ""}${digits.slice(0, point)}${scale > 0 ? "." : ""}${digits.slice(point)}`;
}

function fractionOf(ticks: bigint): string {
  return `.${String(ticks % TICKS_PER_SECOND).padStart(7, "0")}`.replace(/\.?0*$/, "");
}

/** A local time holds its UTC instant, so it is written with a zero offset, which is right on every machine. */
function renderDateTime(bytes: Buffer, at: number): string | undefined {
  const stored = bytes.readBigUInt64LE(at);
  const kind = Number(stored >> 62n);
  let ticks = BigInt.asUintN(62, stored);
  // The earliest local times, east of Greenwich, wrap around. They are written with the offset that brings them into year 1.
  const wrapped = kind >= 2 && ticks >= (1n << 62n) - TICKS_PER_DAY ? (1n << 62n) - ticks : 0n;
  const minutes = (wrapped + 60n * TICKS_PER_SECOND - 1n) / (60n * TICKS_PER_SECOND);
  if (wrapped > 0n) ticks = minutes * 60n * TICKS_PER_SECOND - wrapped;
  if (ticks >= YEAR_10000_TICKS) return undefined;
  const seconds = ticks / TICKS_PER_SECOND - UNIX_EPOCH_TICKS / TICKS_PER_SECOND;
  const offset = `+${String(minutes / 60n).padStart(2, "0")}:${String(minutes % 60n).padStart(2, "0")}`;
  return (
    new Date(Number(seconds) * 1000).toISOString().slice(0, 19) + fractionOf(ticks) + ["", "Z", offset, offset][kind]
  );
}

function renderTimeSpan(bytes: Buffer, at: number): string {
  const signed = bytes.readBigInt64LE(at);
  if (signed === 0n) return "PT0S";
  const ticks = signed < 0n ? -signed : signed;
  const seconds = ticks / TICKS_PER_SECOND;
  const part = (amount: bigint, unit: string, fraction = ""): string =>
    amount > 0n || fraction ? `${amount}${fraction}${unit}` : "";
  const time =
    part((seconds / 3600n) % 24n, "H") + part((seconds / 60n) % 60n, "M") + part(seconds % 60n, "S", fractionOf(ticks));
  return `${signed < 0n ? "-" : ""}P${part(ticks / TICKS_PER_DAY, "D")}${time && `T${time}`}`;
}

/** Converts between the order in which a UUID is stored and that in which it is written, in place. */
export function swapUuid(bytes: Buffer): Buffer {
  bytes.subarray(0, 4).swap32();
  bytes.subarray(4, 8).swap16();
  return bytes;
}

function renderUuid(bytes: Buffer, at: number): string {
  return swapUuid(Buffer.from(bytes.subarray(at, at + 16)))
    .toString("hex")
    .replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
}

function constant(text: string): FixedValue {
  return { size: 0, render: () => text };
}

/** By the even type byte. */
export const FIXED_VALUES: ReadonlyMap<number, FixedValue> = new Map<number, FixedValue>([
  [RecordType.EmptyText, constant("")],
  [RecordType.ZeroText, constant("0")],
  [RecordType.OneText, constant("1")],
  [RecordType.FalseText, constant("false")],
  [RecordType.TrueText, constant("true")],
  [RecordType.BoolText, { size: 1, render: (bytes, at) => ["false", "true"][bytes[at]] }],
  [RecordType.Int8Text, { size: 1, render: (bytes, at) => String(bytes.readInt8(at)) }],
  [RecordType.Int16Text, { size: 2, render: (bytes, at) => String(bytes.readInt16LE(at)) }],
  [RecordType.Int32Text, { size: 4, render: (bytes, at) => String(bytes.readInt32LE(at)) }],
  [RecordType.Int64Text, { size: 8, render: (bytes, at) => String(bytes.readBigInt64LE(at)) }],
  [RecordType.UInt64Text, { size: 8, render: (bytes, at) => String(bytes.readBigUInt64LE(at)) }],
  [RecordType.FloatText, { size: 4, render: (bytes, at) => renderReal(bytes.readFloatLE(at), true) }],
  [RecordType.DoubleText, { size: 8, render: (bytes, at) => renderReal(bytes.readDoubleLE(at), false) }],
  [RecordType.DecimalText, { size: 16, render: renderDecimal }],
  [RecordType.DateTimeText, { size: 8, render: renderDateTime }],
  [RecordType.TimeSpanText, { size: 8, render: renderTimeSpan }],
  [RecordType.UuidText, { size: 16, render: renderUuid }],
  [RecordType.UniqueIdText, { size: 16, render: (bytes, at) => `urn:uuid:${renderUuid(bytes, at)}` }],
]);
