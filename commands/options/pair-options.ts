import { type Command, InvalidArgumentError } from "commander";

export type Pair = readonly [name: string, value: string];

/** No argument can hold it. */
const JOINT = "\0";

function addPair(joined: string, earlier: readonly Pair[] = []): Pair[] {
  const [name, value] = joined.split(JOINT);
  if (value === undefined) throw new InvalidArgumentError("Expected two arguments.");
  return [...earlier, [name, value]];
}

/** Adds repeatable options that take two arguments. commander's take one, so the two are joined before it looks. */
export function withPairOptions(command: Command, descriptions: Readonly<Record<string, string>>): Command {
  const flags = Object.keys(descriptions).map((usage) => usage.split(" ")[0]);
  for (const [usage, description] of Object.entries(descriptions)) command.option(usage, description, addPair);
  const parseOptions = command.parseOptions.bind(command);
  command.parseOptions = (given) => {
    const args = [...given];
    for (let i = 0; i + 2 < args.length && args[i] !== "--"; i++) {
      if (flags.includes(args[i])) args.splice(++i, 2, args[i] + JOINT + args[i + 1]);
    }
    return parseOptions(args);
  };
  return command;
}
