/** Builds the text of one JavaScript function, with balanced blocks and names that a person can read. */

const INDENT = "  ";
const SIMPLE_OPERAND = /^[\w$.]+$/;
const PLAIN_STEM = /^[a-z][A-Za-z]{0,31}$/;

/** It takes the constants, and gives the generated function. */
type Linker = (...constants: unknown[]) => unknown;

/** Constants are cheapest as parameters, but those take room on the stack. */
const MOST_PARAMETERS = 2000;

/**
 * The tests and patterns of a rule set often differ only in their constants. Those that have one source share V8's
 * compiled code, which is then made once and gets hot enough to be optimized.
 */
const linkers = new Map<string, Linker>();
const LONGEST_SHARED_SOURCE = 4096;
const MOST_SHARED_SOURCES = 1024;

function linkerFor(parameters: string, body: string): Linker {
  const compile = (): Linker => new Function(parameters, `"use strict";\n${body}`) as Linker;
  if (body.length > LONGEST_SHARED_SOURCE) return compile();
  if (linkers.size === MOST_SHARED_SOURCES) linkers.clear();
  const source = parameters + body;
  const linker = linkers.get(source) ?? compile();
  linkers.set(source, linker);
  return linker;
}

/** Only the ASCII letters of `hint` are kept, since it may be a user's text. */
function stemOf(hint: string): string {
  if (PLAIN_STEM.test(hint)) return hint;
  const words = hint.replace(/[^A-Za-z]+([A-Za-z]?)/g, (_, letter: string) => letter.toUpperCase());
  return words === "" ? "value" : words[0].toLowerCase() + words.slice(1, 32);
}

/** Lines that were set aside, to be put in a block of their own. */
export interface Fragment<T> {
  readonly lines: readonly string[];
  readonly result: T;
}

export class CodeBuilder {
  private lines: string[] = [];
  private indent = INDENT;
  private readonly constants = new Map<unknown, string>();
  /** What a reader should be told of a constant, by its name. */
  private readonly meanings = new Map<string, () => string>();
  private readonly timesUsed = new Map<string, number>();

  /** A name that nothing else has. */
  name(hint: string): string {
    const stem = stemOf(hint);
    const serial = (this.timesUsed.get(stem) ?? 0) + 1;
    this.timesUsed.set(stem, serial);
    return `${stem}${serial}`;
  }

  /** The name of a value from outside. This is the only way in which a user's text reaches generated code. */
  constant(value: unknown, hint: string, meaning?: () => string): string {
    let name = this.constants.get(value);
    if (name === undefined) {
      name = this.name(hint);
      this.constants.set(value, name);
      if (meaning !== undefined) this.meanings.set(name, meaning);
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

  /** The generated function for a person to read, below the constants that are text or names. */
  explain(header: string): string {
    const explained = Array.from(this.constants).flatMap(([value, name]) => {
      const meaning = typeof value === "string" ? value : this.meanings.get(name)?.();
      return meaning === undefined ? [] : `// ${name}: ${JSON.stringify(meaning)}\n`;
    });
    return `${explained.join("")}${this.text(header)}\n`;
  }

  link<F>(header: string): F {
    const names = [...this.constants.values()];
    const values = [...this.constants.keys()];
    // The parentheses have V8 compile the function at once, and not scan it twice.
    const body = `return (${this.text(header)});`;
    if (names.length <= MOST_PARAMETERS) return linkerFor(names.join(", "), body)(...values) as F;
    const declarations = names.map((name, i) => `const ${name} = constants[${i}];\n`);
    return linkerFor("constants", declarations.join("") + body)(values) as F;
  }

  private text(header: string): string {
    return `${header} {\n${this.lines.join("\n")}\n}`;
  }
}
