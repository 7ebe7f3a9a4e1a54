/** Errors of syntax that leave the structure clear. The parser notes them and goes on, so that one run shows them all. */
import { Fault, type Finding, preventsJob } from "../diagnostics/finding.ts";

/** Past this many, the file is hardly XML. */
const MOST_ERRORS = 1000;

function keyOf({ span }: Finding): string {
  const origin = span?.source.origin(span.start, span.end);
  return `${origin?.source.uri} ${origin?.start}`;
}

export class RecoverableErrors {
  /** By place, since a construct may be scanned again, or by a cause that several places share. */
  private findings: Map<string, Finding> | undefined = undefined;

  /** `onFirst` must keep all further events from the handler. */
  constructor(private readonly onFirst: () => void) {}

  add(finding: Finding, key = keyOf(finding)): void {
    this.findings ??= new Map();
    if (this.findings.has(key)) return;
    if (this.findings.size === MOST_ERRORS) {
      const note = { message: `the rest of the file was not read, after ${MOST_ERRORS} such errors` };
      throw new Fault({ ...finding, notes: [...(finding.notes ?? []), note] });
    }
    if (this.findings.size === 0) this.onFirst();
    this.findings.set(key, finding);
  }

  /** What to throw for an error that ends the parse. The document is known to be ill-formed, so a limit or an unreadable file is left out. */
  before(error: unknown): unknown {
    const { findings } = this;
    if (findings === undefined || !(error instanceof Fault)) return error;
    const last = error.findings.filter((finding) => !preventsJob(finding) && !findings.has(keyOf(finding)));
    return new Fault([...new Set([...findings.values(), ...last])]);
  }

  throwIfAny(): void {
    if (this.findings !== undefined) throw new Fault([...this.findings.values()]);
  }
}
