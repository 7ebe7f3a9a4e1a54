/** Which version of XML Schema a set of documents is read as. */
import type { XsdVersion } from "../../../datatypes/primitives.ts";
import type { Finding, Span } from "../../../diagnostics/finding.ts";
import type { SchemaSettings } from "../../provider.ts";

const NEWER_HELP = 'XML Schema 1.1 allows this: use --xsd-version 1.1, or put vc:minVersion="1.1" on the schema';

/** Ends the attempt to read a set as 1.0. */
class NewerVersionNeeded {}

export class VersionChoice {
  private constructor(
    readonly version: XsdVersion,
    private readonly settings: SchemaSettings,
  ) {}

  /** Runs `compile` with the version that the user chose; or else with 1.0, and again with 1.1 if that is needed. */
  static run<T>(settings: SchemaSettings, compile: (choice: VersionChoice) => T): T {
    try {
      return compile(new VersionChoice(settings.xsdVersion ?? "1.0", settings));
    } catch (error) {
      if (!(error instanceof NewerVersionNeeded)) throw error;
      return compile(new VersionChoice("1.1", settings));
    }
  }

  /** Starts again with 1.1, if the choice is still open. */
  preferNewer(): void {
    if (this.version === "1.0" && this.settings.xsdVersion === undefined) throw new NewerVersionNeeded();
  }

  /** For something that only XSD 1.1 has. It gives a finding if the user chose 1.0. */
  needsNewer(feature: string, span: Span): Finding {
    this.preferNewer();
    return {
      code: "xsd/unsupported-version",
      message: `${feature} belongs to XML Schema 1.1, and version 1.0 was chosen`,
      help: "use --xsd-version 1.1, or leave the choice to the schema",
      span,
    };
  }

  /** For an all group that counts a member or extends another. If 1.0 stays, it gives the help for that fault. */
  allowedInNewer(): string {
    this.preferNewer();
    return NEWER_HELP;
  }

  /**
   * The same for a group or a wildcard in an all group. The W3C's tests for 1.0 want those refused, so a strict reading
   * does not take them for a sign of 1.1.
   */
  memberAllowedInNewer(): string {
    return this.settings.strictness === "strict" ? NEWER_HELP : this.allowedInNewer();
  }
}
