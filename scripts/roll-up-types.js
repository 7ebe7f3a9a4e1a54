// Joins the compiler's declaration files into one that holds only what can be reached from the entry point.
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";

const COMMENT = /\/\*\*.*?\*\//gs;
const LINK = /^(?:import|export) (?:type )?\{(.*)\} from "(\..*)\.[tj]s"/s;
const DECLARATION =
  /^(?:export )?(?:declare )?((?:abstract )?(?:const enum|class|interface|type|function|const) (\w+).*)/s;

/** The compiler starts each top-level statement at the margin, so they can be told apart without parsing them. */
function readModule(file) {
  const text = readFileSync(file, "utf8").replace(
    /^( *\/\*\*(?:(?!\*\/).)*\*\/\n)? *private (?!constructor)[^\n]*\n/gms,
    "",
  );
  const declarations = new Map();
  const links = new Map();
  for (const statement of text.split(/(?<=[;}])\n(?=[a-z/])/)) {
    const [, comment = "", code] = /^(?:(\/\*\*.*?\*\/\n))*(.*)/s.exec(statement);
    const [, names, from] = LINK.exec(code) ?? [];
    for (const item of names
      ?.split(",")
      .map((name) => name.trim())
      .filter(Boolean) ?? []) {
      links.set(item.replace("type ", ""), join(dirname(file), `${from}.d.ts`));
    }
    const [, body, name] = DECLARATION.exec(code) ?? [];
    if (name === undefined) continue;
    // The overloads of a function are several declarations of one name.
    const earlier = declarations.get(name) ?? "";
    declarations.set(name, `${earlier}${comment}${/^(interface|type) /.test(body) ? "" : "declare "}${body.trim()}\n`);
  }
  return { declarations, links };
}

export function rollUpTypes(entry) {
  const found = new Map();
  const visit = (file, name) => {
    const { declarations, links } = readModule(file);
    const text = declarations.get(name);
    if (links.has(name)) return visit(links.get(name), name);
    if (text === undefined) throw new Error(`${name} is public, but ${file} does not declare it`);
    if (found.has(name) && found.get(name) !== text) throw new Error(`two public types are called ${name}`);
    if (found.has(name)) return;
    found.set(name, text);
    for (const used of new Set(text.replace(COMMENT, "").match(/(?<![."\w])[A-Z]\w*/g))) {
      if (declarations.has(used) || links.has(used)) visit(file, used);
    }
  };
  const values = readModule(entry).links;
  for (const name of values.keys()) visit(entry, name);
  // Every type that a signature mentions is exported, so that a program can name it.
  const list = [...found.keys()]
    .sort()
    .map((name) => `    ${values.has(name) ? "" : "type "}${name},\n`)
    .join("");
  return `export {\n${list}};\n\n${[...found.keys()]
    .sort()
    .map((name) => found.get(name))
    .join("\n")}`;
}
