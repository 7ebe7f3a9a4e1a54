import { Buffer } from "../platform/node.ts";
import { readAll, STARVED } from "../text/byte-reader.ts";
import type { TextReader } from "../text/text-reader.ts";
import { isContinuation } from "../text/utf8.ts";
import type { SpanSource } from "./span.ts";

const LF = 0x0a;
const BLOCK = 2048;
const BLOCKS_PER_READ = 32;
/** 16 MiB of text. Going back further than that means reading from the start again. */
const MOST_BLOCKS = 8192;

interface Position {
  readonly line: number;
  readonly column: number;
}

interface Block extends Position {
  readonly bytes: Buffer;
}

function advance({ line, column }: Position, bytes: Buffer, end: number): Position {
  let lineStart = 0;
  let lines = 0;
  for (let at = 0; at < end; at++) {
    if (bytes[at] !== LF) continue;
    lineStart = at + 1;
    lines++;
  }
  let characters = lines > 0 ? 1 : column;
  for (let at = lineStart; at < end; at++) {
    if (!isContinuation(bytes[at])) characters++;
  }
  return { line: line + lines, column: characters };
}

/**
 * Works out lines and columns by reading a source again, so that parsing need not count them. Questions asked in
 * order take one pass over the source, in bounded memory.
 */
export class Locator {
  private readonly blocks = new Map<number, Block>();
  private reader: TextReader | undefined = undefined;
  /** The index of the block that `reader` gives next, and the position at its start. */
  private next = 0;
  private position: Position = { line: 1, column: 1 };
  /** Small until the source proves long, because most are short and fresh memory is costly. */
  private buffer = Buffer.allocUnsafe(BLOCK + BLOCK / 2);
  private buffered = 0;
  /** Known once the end has been seen. The last block is always shorter than the others, and may be empty. */
  private lastBlock = Number.POSITIVE_INFINITY;

  constructor(private readonly source: SpanSource) {}

  positionAt(offset: number): Position {
    const block = this.block(Math.floor(offset / BLOCK));
    return advance(block, block.bytes, Math.min(offset % BLOCK, block.bytes.length));
  }

  /** The text in a range, as far as there is any. */
  read(start: number, end: number): Buffer {
    const first = Math.floor(start / BLOCK);
    const pieces: Buffer[] = [];
    for (let index = first; index * BLOCK < end && index <= this.lastBlock; index++) {
      const { bytes } = this.block(index);
      if (index <= this.lastBlock) pieces.push(bytes);
    }
    return (pieces.length === 1 ? pieces[0] : Buffer.concat(pieces)).subarray(
      start - first * BLOCK,
      end - first * BLOCK,
    );
  }

  close(): void {
    this.reader?.close();
    this.reader = undefined;
  }

  private block(wanted: number): Block {
    for (;;) {
      const index = Math.min(wanted, this.lastBlock);
      const block = this.blocks.get(index);
      if (block !== undefined) return block;
      if (this.reader === undefined || index < this.next) this.rewind();
      const unfinished = this.readBlocks(index);
      if (unfinished !== undefined) return index === this.next ? unfinished : { ...unfinished, bytes: Buffer.alloc(0) };
    }
  }

  private rewind(): void {
    this.close();
    this.reader = this.source.openText();
    this.reader.keepsIllegalCharacters = true;
    this.next = this.buffered = 0;
    this.position = { line: 1, column: 1 };
  }

  private readBlocks(wanted: number): Block | undefined {
    if (this.next > 0 && this.buffer.length < BLOCK * BLOCKS_PER_READ)
      this.buffer = Buffer.concat([this.buffer], BLOCK * (BLOCKS_PER_READ + 1));
    const { buffer } = this;
    const count = (this.reader as TextReader).read(buffer, this.buffered, buffer.length - this.buffered);
    if (count === STARVED) {
      // The block is still growing, so it answers this question and is not kept.
      return { ...this.position, bytes: buffer.subarray(0, this.buffered) };
    }
    const end = this.buffered + count;
    let at = 0;
    for (; at + BLOCK <= end || (count === 0 && at === 0); at += BLOCK, this.next++) {
      const bytes = buffer.subarray(at, Math.min(at + BLOCK, end));
      if (count === 0 || this.next > wanted - MOST_BLOCKS / 2)
        this.keep({ ...this.position, bytes: Buffer.from(bytes) });
      this.position = advance(this.position, bytes, bytes.length);
    }
    this.buffered = at < end ? buffer.copy(buffer, 0, at, end) : 0;
    if (count === 0) {
      this.lastBlock = this.next - 1;
      this.close();
    }
    return undefined;
  }

  private keep(block: Block): void {
    if (this.blocks.size >= MOST_BLOCKS) {
      for (const index of [...this.blocks.keys()].slice(0, MOST_BLOCKS / 4)) this.blocks.delete(index);
    }
    this.blocks.delete(this.next);
    this.blocks.set(this.next, block);
  }
}

/** All of a source's text: UTF-8 with line ends normalized, which spans are offsets into. */
export function textOf(source: SpanSource): Buffer {
  return readAll(source.openText());
}
