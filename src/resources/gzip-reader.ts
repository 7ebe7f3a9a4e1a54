/** Unpacks gzip as it is read. Node's own zlib streams only asynchronously, and parsing is synchronous. */

import { Inflate } from "pako";
import { Fault } from "../diagnostics/finding.ts";
import { Buffer } from "../platform/node.ts";
import { type ByteReader, STARVED } from "../text/byte-reader.ts";
import { ExpansionMeter, type Limits } from "./limits.ts";

/** Deflate expands at most 1,032 times, so this bounds what is unpacked at once. */
const PIECE = 8 * 1024;
/** zlib's way to ask for the gzip wrapper and the largest window. */
const GZIP_WINDOW_BITS = 16 + 15;

/** The part of pako's stream that says how much of a piece lay beyond the end of a member. */
interface Member extends Inflate {
  readonly strm: { readonly avail_in: number };
  readonly ended: boolean;
}

export class GzipReader implements ByteReader {
  private readonly meter: ExpansionMeter;
  private readonly packed = Buffer.allocUnsafe(PIECE);
  private readonly unpacked: Uint8Array[] = [];
  /** A file is a series of members. Undefined between two. */
  private member: Member | undefined = undefined;

  /** `pending` is what has already been read from `raw`. */
  constructor(
    private readonly raw: ByteReader,
    private pending: Uint8Array,
    private readonly name: string,
    limits: Limits,
  ) {
    this.meter = new ExpansionMeter(limits);
  }

  read(into: Buffer, at: number, length: number): number {
    const { unpacked } = this;
    while (unpacked.length === 0) {
      if (this.pending.length === 0) {
        const count = this.raw.read(this.packed, 0, PIECE);
        if (count === 0 && this.member !== undefined) throw this.damaged("it is cut short");
        if (count === 0 || count === STARVED) return count;
        this.pending = this.packed.subarray(0, count);
      }
      this.unpackPiece();
    }
    const piece = unpacked[0].subarray(0, length);
    into.set(piece, at);
    if (piece.length === unpacked[0].length) unpacked.shift();
    else unpacked[0] = unpacked[0].subarray(length);
    return piece.length;
  }

  close(): void {
    this.raw.close();
  }

  private unpackPiece(): void {
    // Tapes and some archivers pad a file with zeros.
    while (this.member === undefined && this.pending[0] === 0) this.pending = this.pending.subarray(1);
    const piece = this.pending.subarray(0, PIECE);
    if (piece.length === 0) return;
    const member = this.member ?? this.startMember();
    this.meter.countInput(piece.length);
    member.push(piece);
    if (member.err) throw this.damaged(member.msg);
    this.pending = this.pending.subarray(piece.length - (member.ended ? member.strm.avail_in : 0));
    this.member = member.ended ? undefined : member;
  }

  private startMember(): Member {
    const member = new Inflate({ windowBits: GZIP_WINDOW_BITS });
    member.onData = (data) => {
      const bytes = data as Uint8Array;
      if (!this.meter.countExpansion(bytes.length))
        throw new Fault({ ...this.meter.fault().findings[0], file: this.name });
      if (bytes.length > 0) this.unpacked.push(bytes);
    };
    return member as Member;
  }

  private damaged(reason: string): Fault {
    const message = `cannot read ${this.name}: its gzip data is damaged (${reason})`;
    return new Fault({ code: "resource/unreadable", message, file: this.name });
  }
}
