/** What a compilation read, kept so that it can be done again with the same result, whatever became of the files. */
import { Fault } from "../diagnostics/finding.ts";
import { Buffer } from "../platform/node.ts";
import type { Reference } from "./reference.ts";
import { MemorySource, Source } from "./source.ts";
import { resolveSystemId } from "./uri.ts";

/** A source with bytes of its own, since a program may go on to change the ones that it gave. */
export function copyOf(source: Source): Source {
  const copy = new MemorySource(Buffer.from(source.read()), source);
  copy.decoding = source.decoding;
  if (source.origin !== Source.prototype.origin) copy.origin = (start, end) => source.origin(start, end);
  return copy;
}

function keyOf({ href, publicId, baseUri, span, authority = span.source.authority }: Reference): string {
  return JSON.stringify([resolveSystemId(href, baseUri), publicId, authority]);
}

export class Recording {
  private readonly outcomes = new Map<string, Source | Fault | undefined>();
  private isComplete = false;

  /** From now on, a reference that was not recorded is followed afresh each time. */
  complete(): void {
    this.isComplete = true;
  }

  /** The source that `reference` led to before, or else what `find` gives. */
  open(reference: Reference, find: () => Source | undefined): Source | undefined {
    const key = keyOf(reference);
    if (!this.outcomes.has(key)) {
      if (this.isComplete) return find();
      this.outcomes.set(key, outcomeOf(find));
    }
    const outcome = this.outcomes.get(key);
    if (!(outcome instanceof Fault)) return outcome;
    throw new Fault(outcome.findings.map((finding) => ({ ...finding, span: reference.span })));
  }
}

function outcomeOf(find: () => Source | undefined): Source | Fault | undefined {
  try {
    const source = find();
    return source && copyOf(source);
  } catch (error) {
    if (error instanceof Fault) return error;
    throw error;
  }
}
