import { Buffer } from "../platform/node.ts";

/** Zero bytes after the text: the sentinel, and room to read a whole word at any position up to it. */
const PADDING = 8;

export const STANDARD_CAPACITY = 128 * 1024;

/** Memory that text is scanned in. */
export class Window {
  /** Fresh memory is costly, so the windows of finished inputs are used again. */
  private static readonly spare: Window[] = [];

  readonly bytes: Buffer;
  readonly view: DataView;

  constructor(readonly capacity: number) {
    this.bytes = Buffer.allocUnsafe(capacity + PADDING);
    this.view = new DataView(this.bytes.buffer, this.bytes.byteOffset, this.bytes.length);
  }

  static take(): Window {
    return Window.spare.pop() ?? new Window(STANDARD_CAPACITY);
  }

  release(): void {
    if (this.capacity === STANDARD_CAPACITY && Window.spare.length < 4) Window.spare.push(this);
  }
}
