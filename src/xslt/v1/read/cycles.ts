import { Fault } from "../../../diagnostics/finding.ts";
import type { Template } from "../instructions.ts";

export function circular({ label, span }: Template): Fault {
  return new Fault({ code: "xslt/circular", message: `${label} is defined in terms of itself`, span });
}

/** Throws if anything uses itself, directly or not. */
export function checkAcyclic(uses: ReadonlyMap<Template, readonly Template[]>): void {
  const isFinished = new Map<Template, boolean>();
  const path = [{ user: undefined as Template | undefined, left: [...uses.keys()] }];
  while (path.length > 0) {
    const { user, left } = path[path.length - 1];
    const next = left.pop();
    if (next === undefined) {
      if (user !== undefined) isFinished.set(user, true);
      path.pop();
    } else if (!isFinished.has(next)) {
      isFinished.set(next, false);
      path.push({ user: next, left: [...(uses.get(next) ?? [])] });
    } else if (!isFinished.get(next)) {
      throw circular(next);
    }
  }
}
