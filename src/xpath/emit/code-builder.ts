/** Builds the text of one JavaScript function, with balanced blocks and names that a person can read. */

const INDENT = "  ";
const SIMPLE_OPERAND = /^[\w$.]+$/;

/** Lines that were set aside, to be put in a block of their own. */
export interface Fragment<T> {
  readonly lines: readonly string[];
  readonly result: T;
}

export class CodeBuilder {
  private lines: string[] = [];
  private indent = INDENT;
  private readonly constants = new Map<unknown, string>();
  private readonly timesUsed = new Map<string, number>();

  /** A name that nothing else has. Only the ASCII letters of `hint` are kept, since it may be a user's text. */
  name(hint: string): string {
    const words = hint.replace(/[^A-Za-z]+([A-Za-z]?)/g, (_, letter: string) => letter.toUpperCase());
    const stem = words === "" ? "value" : words[0].toLowerCase() + words.slice(1, 32);
    const serial = (this.timesUsed.get(stem) ?? 0) + 1;
    this.timesUsed.set(stem, serial);
    return `${stem}${serial}`;
  }

  /** The name of a value from outside. This is the only way in which a user's text reaches generated code. */
  constant(value: unknown, hint: string): string {
    let name = this.constants.get(value);
    if (name === undefined) {
      name = this.name(hint);
      this.constants.set(value, name);
    }
    return name;
  }

  /** The name of a function or a class of the runtime. */
  helper(helper: { readonly name: string }): string {
    return this.constants.get(helper) ?? this.constant(helper, helper.name);
  }

  call(helper: (...args: never[]) => unknown, ...args: readonly (string | number | boolean)[]): string {
    return `${this.helper(helper)}(${args.join(", ")})`;
  }

  line(statement: string): void {
    this.lines.push(this.indent + statement);
  }

  /** Evaluates `js` now, into a constant. */
  define(hint: string, js: string): string {
    const name = this.name(hint);
    this.line(`const ${name} = ${js};`);
    return name;
  }

  /** Gives an operand that can be used many times, and is evaluated once. */
  hold(hint: string, js: string): string {
    return SIMPLE_OPERAND.test(js) ? js : this.define(hint, js);
  }

  /** Declares a variable. */
  declare(hint: string, initial?: string): string {
    const name = this.name(hint);
    this.line(initial === undefined ? `let ${name};` : `let ${name} = ${initial};`);
    return name;
  }

  /** Writes `header {`, then what `body` writes, then `}` and `trailer`. */
  block(header: string, body: () => void, trailer = ""): void {
    this.line(`${header} {`);
    const { indent } = this;
    this.indent += INDENT;
    body();
    this.indent = indent;
    this.line(`}${trailer}`);
  }

  /** A block that `body` can leave early, by the statement that it is given. */
  escapable(hint: string, body: (exit: string) => void): void {
    const label = this.name(hint);
    this.block(`${label}:`, () => body(`break ${label};`));
  }

  /** Runs `generate`, and sets aside the statements that it writes. */
  setAside<T>(generate: () => T): Fragment<T> {
    const { lines, indent } = this;
    this.lines = [];
    this.indent = "";
    const result = generate();
    const fragment = { lines: this.lines, result };
    this.lines = lines;
    this.indent = indent;
    return fragment;
  }

  insert<T>({ lines, result }: Fragment<T>): T {
    for (const line of lines) this.line(line);
    return result;
  }

  /** The source of a function body that takes `constants` and returns the function which has this `header`. */
  source(header: string, describe?: (value: unknown) => string | undefined): string {
    const declarations = Array.from(this.constants, ([value, name], i) => {
      const comment = describe?.(value);
      return `const ${name} = constants[${i}];${comment === undefined ? "" : ` // ${comment}`}\n`;
    });
    // The parentheses have V8 compile the function at once, and not scan it twice.
    return `"use strict";\n${declarations.join("")}return (${header} {\n${this.lines.join("\n")}\n});\n`;
  }

  link<F>(header: string): F {
    return new Function("constants", this.source(header))([...this.constants.keys()]);
  }
}
