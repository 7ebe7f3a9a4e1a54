/** Static errors. Each has the standard's code as its rule, and one run reports them all. */
import { CompileFault, Fault, type Finding, preventsJob, type Span } from "../../diagnostics/finding.ts";

const CODES: readonly (readonly [RegExp, string])[] = [
  [/^XTSE0(010|120|130|170|190|260|620)$/, "xslt/unexpected-content"],
  [/^XTSE0(090|805)$/, "xslt/unexpected-attribute"],
  [/^XTSE(0020|0110|0125|0530|0550|1570)$/, "xslt/invalid-value"],
  [/^XTSE0(080|280|740)$/, "xslt/invalid-name"],
  [/^XTSE(0580|0630|0660|0670|0770|1580|3350)$/, "xslt/duplicate"],
  [/^XTSE(0650|0680|0710|1590|3085|3130)$/, "xslt/undeclared"],
  [/^XTSE(0180|0210|0720|1600)$/, "xslt/circular"],
  [/^XTSE(0150|0165)$/, "xslt/not-a-stylesheet"],
  [/^XTSE16[56]0$/, "xslt/schema-aware"],
  [/^XTSE30[0-7]\d|XTSE3080|XTSE34[46]0$/, "xslt/package"],
];

export type Details = Partial<Pick<Finding, "code" | "label" | "help" | "notes">>;

export function staticError(
  rule: string,
  message: string,
  span: Span | undefined,
  details: Details = {},
): CompileFault {
  const code = CODES.find(([rules]) => rules.test(rule))?.[1] ?? "xslt/static-error";
  return new CompileFault({ code, message, span, rule, ...details });
}

export class StaticErrors {
  private readonly findings: Finding[] = [];

  add({ findings }: Fault): void {
    this.findings.push(...findings);
  }

  /** Runs a check, and notes its fault so that the next can still run. */
  attempt<T>(check: () => T): T | undefined {
    try {
      return check();
    } catch (error) {
      if (!(error instanceof Fault) || preventsJob(error.findings[0])) throw error;
      this.add(error);
      return undefined;
    }
  }

  /** Gives the errors so far, and forgets them. */
  take(): Finding[] {
    return this.findings.splice(0);
  }

  throwIfAny(): void {
    if (this.findings.length > 0) throw new CompileFault(this.findings);
  }
}
