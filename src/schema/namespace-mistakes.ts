/** A wrong namespace declaration makes every name under it wrong. It is one fault, and is reported where it is written. */
import type { Finding, Report } from "../diagnostics/finding.ts";
import type { Name } from "../parser/names.ts";
import type { NamespaceScope } from "../parser/namespace-scope.ts";

/** An element or attribute that is not allowed. */
export interface UnexpectedName {
  readonly name: Name;
  readonly scope: NamespaceScope;
  /** The namespace in which its local name would be allowed. */
  readonly expectedUri: string | undefined;
}

export class NamespaceMistakes {
  /** The declarations that have been reported, by their places. */
  private readonly reported = new Set<string>();

  /** `isKnown` says whether the schema has names in a namespace. */
  constructor(
    private readonly send: Report,
    private readonly isKnown: (uri: string) => boolean,
  ) {}

  /** Reports `finding`, or one at the declaration that caused it, or nothing if that has been done. */
  report(finding: Finding, { name, scope, expectedUri }: UnexpectedName): void {
    const { prefix, uri, qualified } = name;
    const isMistyped = uri !== "" && !this.isKnown(uri);
    // The schema's local elements may be in no namespace, while the document's default namespace reaches them.
    const isInherited = uri !== "" && prefix === "" && expectedUri === "";
    const declaration = isMistyped || isInherited ? scope.declarationOf(prefix) : undefined;
    if (declaration === undefined) {
      this.send(finding);
      return;
    }
    const place = `${declaration.source.uri} ${declaration.start}`;
    if (this.reported.has(place)) return;
    const attribute = prefix === "" ? "xmlns" : `xmlns:${prefix}`;
    if (isInherited) {
      this.reported.add(place);
      const note = {
        message: "this default namespace reaches it and the others like it",
        span: declaration,
        frame: true,
      };
      this.send({ ...finding, notes: [...(finding.notes ?? []), note] });
    } else if (expectedUri) {
      this.reported.add(place);
      this.send({
        code: finding.code,
        message: `${attribute} declares the namespace ${uri}, but the schema's ${name.local} is in ${expectedUri}`,
        span: declaration,
        help: `write ${attribute}="${expectedUri}"`,
        notes: [
          { message: `${qualified} is the first name that is wrong because of it`, span: finding.span, frame: true },
        ],
        rule: finding.rule,
      });
    } else {
      this.send(finding);
    }
  }
}
