import * as outputFile from "../../src/resources/output-file.ts"; // deferred
import type { Channel } from "../program/terminal.ts";

/** `--report-file`: holds a report back, so that the file is replaced whole. */
export class ReportFile implements Channel {
  readonly isTerminal = false;
  private readonly pieces: Buffer[] = [];

  constructor(private readonly path: string) {}

  write(data: string | Uint8Array): void {
    if (data.length > 0) this.pieces.push(Buffer.from(data));
  }

  save(): void {
    outputFile.writeFileWhole(this.path, (write) => this.pieces.forEach(write));
  }
}
