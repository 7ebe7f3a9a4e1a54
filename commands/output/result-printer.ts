/** Prints the results of `xpath`, one a line. */
import { Locations } from "../../src/diagnostics/diagnostic.ts";
import { printable } from "../../src/report/reporter.ts";
import { Output } from "../../src/serialize/output.ts";
import type { TreeNode } from "../../src/tree/node.ts";
import * as xpath3 from "../../src/xpath/compile.ts"; // deferred
import type { Items } from "../../src/xpath/runtime/sequences.ts";
import { NodePrinter } from "../../src/xpath/serialization/node-printer.ts";
import type { RowFormat } from "../../src/xpath/serialization/rows.ts";
import * as rows from "../../src/xpath/serialization/rows.ts"; // deferred
import type { Session } from "../session/session.ts";

export interface PrintOptions {
  readonly locations?: boolean;
  readonly withFilename?: boolean;
  readonly json?: boolean;
  readonly csv?: boolean;
  readonly allowFormulas?: boolean;
}

export class ResultPrinter {
  private readonly output: Output;
  private readonly nodes: NodePrinter;
  private readonly rows: RowFormat | undefined = undefined;
  private locations: Locations | undefined = undefined;

  constructor(
    session: Session,
    private readonly options: PrintOptions,
  ) {
    const { stdout } = session.terminal;
    const forTerminal = (bytes: Uint8Array): string =>
      Buffer.from(bytes)
        .toString()
        .replace(/[^\n\t]+/g, printable);
    this.output = new Output((bytes) => session.write(stdout, stdout.isTerminal ? forTerminal(bytes) : bytes));
    this.nodes = new NodePrinter(this.output);
    if (options.json) this.rows = new rows.JsonLines();
    else if (options.csv) this.rows = new rows.CsvRows(options.allowFormulas === true);
  }

  printItems(items: Items, file: string | undefined): void {
    if (this.rows === undefined) this.print(xpath3.display(items), file);
    else
      for (const item of items) this.output.string(this.rows.lines(item, this.options.withFilename ? file : undefined));
  }

  print(results: readonly (TreeNode | string)[], file: string | undefined): void {
    const { output, options } = this;
    for (const result of results) {
      if (options.locations && typeof result !== "string") {
        this.locations ??= new Locations();
        output.string(`${printable(this.locations.describe(result.span))}: `);
      } else if (options.withFilename && file !== undefined) {
        output.string(`${printable(file)}:`);
      }
      if (typeof result === "string") output.string(`${result}\n`);
      else this.nodes.print(result);
    }
  }

  flush(): void {
    this.output.flush();
  }

  /** Does the work for one document. What it printed is passed on even if it then fails. */
  printing(work: () => void): void {
    try {
      work();
    } finally {
      this.locations?.close();
      this.locations = undefined;
      this.flush();
    }
  }
}
