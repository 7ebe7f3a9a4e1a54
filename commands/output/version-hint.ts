/** Helps those who wrote XPath 1.0 and got an error that only 3.1 gives. */
import { Fault, type Finding } from "../../src/diagnostics/finding.ts";

function rewording({ rule, message }: Finding): string {
  if (rule === "FORG0001") return "convert with number(), which gives NaN for what is no number";
  if (rule === "FOAR0001") return "divide by a double, such as 0e0, to get INF or NaN";
  if (rule !== "XPTY0004") return "add parentheses or spaces, or convert with number() or string()";
  if (/sequence|\bitems\b|\bnodes\b/.test(message))
    return "take the first node with (PATH)[1], or each with PATH ! string()";
  return "convert the operands with number() or string()";
}

/** Runs `action`. If that fails with an error of XPath's and `asVersion1` does not, the fault says so. */
export function withVersionHint<T>(action: () => T, asVersion1: () => unknown): T {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof Fault && /^(XPTY|XPST|FO)/.test(error.findings[0].rule ?? ""))) throw error;
    try {
      asVersion1();
    } catch (other) {
      throw other instanceof Fault ? error : other;
    }
    const [finding] = error.findings;
    const help = `XPath 1.0 allows this: pass --xpath-version 1.0, or ${rewording(finding)}`;
    throw new (error.constructor as typeof Fault)({ ...finding, help });
  }
}
