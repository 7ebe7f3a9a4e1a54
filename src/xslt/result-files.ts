import { Fault, type Span } from "../diagnostics/finding.ts";
import { Buffer, sep } from "../platform/node.ts";
import { isForeignShare, realPathOf } from "../resources/access-rules.ts";
import { type Write, writeFileWhole, writeTarget } from "../resources/output-file.ts";
import { displayPath, isInside, uriToPath } from "../resources/uri.ts";

/** The further documents of one transform. They are held until it has succeeded, so that a failure changes no file. */
export class ResultFiles {
  /** By absolute path. */
  readonly contents = new Map<string, Buffer[]>();

  /** `help` says how to choose another `folder`. */
  constructor(
    private readonly folder: string,
    private readonly help: string,
  ) {}

  /** A document that is written twice keeps its later content. */
  readonly open = (uri: string, span: Span): Write => {
    const path = uriToPath(uri);
    if (path === undefined || !this.isInFolder(path)) {
      const message = `refused to write ${path === undefined ? uri : displayPath(path)}: it is outside the output folder`;
      throw new Fault({ code: "resource/refused", message, help: this.help, span });
    }
    if (path.endsWith(sep))
      throw new Fault({ code: "xslt/invalid-value", message: "the href of this document names no file", span });
    const pieces: Buffer[] = [];
    this.contents.set(path, pieces);
    return (bytes) => void pieces.push(Buffer.from(bytes));
  };

  /** A share is ruled out by its name, since following its links would make Windows connect to it. */
  private isInFolder(path: string): boolean {
    return !isForeignShare(path, [this.folder]) && isInside(writeTarget(path), realPathOf(this.folder));
  }

  write(): void {
    for (const [path, pieces] of this.contents) writeFileWhole(path, (write) => pieces.forEach(write));
  }
}
