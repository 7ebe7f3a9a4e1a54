import type { ElementView } from "../../tree/element-view.ts";
import type { Precedence } from "../../xslt/read/element.ts";

/** The import precedence of each XSLT declaration in a schema and in the stylesheets that it includes or imports. */
export class Precedences {
  /** The schema's own declarations outrank all that are imported. */
  private readonly top: Precedence = { lowest: 0, value: Number.MAX_SAFE_INTEGER };
  private current = this.top;
  private imports = 0;
  private readonly imported = new Map<ElementView, Precedence>();

  /** Notes a declaration of the module that is being read. */
  add(declaration: ElementView): void {
    if (this.current !== this.top) this.imported.set(declaration, this.current);
  }

  of(declaration: ElementView): Precedence {
    return this.imported.get(declaration) ?? this.top;
  }

  isImported(declaration: ElementView): boolean {
    return this.imported.has(declaration);
  }

  /** Runs `read` for a module that has a precedence of its own. */
  importing<T>(read: () => T): T {
    const outer = this.current;
    // Until its imports are read, a module ranks above all that are complete.
    const precedence = { lowest: this.imports, value: outer.value - 1 };
    this.current = precedence;
    const result = read();
    precedence.value = this.imports++;
    this.current = outer;
    return result;
  }
}
