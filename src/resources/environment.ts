import type { Report } from "../diagnostics/finding.ts";
import type { GrammarPool } from "./grammar-pool.ts";
import type { Limits } from "./limits.ts";
import type { Resources } from "./resources.ts";

/** What every engine is given to work with. Derive one by spreading: `{ ...environment, report }`. */
export interface Environment {
  readonly resources: Resources;
  readonly limits: Limits;
  /** @internal */
  readonly pool: GrammarPool;
  /** @internal Whether XInclude applies to the documents that expressions read. */
  readonly xinclude?: boolean | undefined;
  /** Receives the findings after which work goes on. The others are thrown as a `Fault`. */
  readonly report: Report;
}
