import { Argument, type Command, type Option } from "commander";
import { ExitCode } from "../src/workspace/outcome.ts";
import { withExamples } from "./options/common-options.ts";
import type { DefineCommand } from "./program/command.ts";

/** A command with the words that lead to it. */
interface Entry {
  readonly words: readonly string[];
  readonly command: Command;
}

/** Deeper commands come first, so that the first match is the best. */
function entriesBelow(command: Command, words: readonly string[] = []): Entry[] {
  return [...command.commands.flatMap((child) => entriesBelow(child, [...words, child.name()])), { words, command }];
}

function visibleOptions(command: Command): Option[] {
  return command.createHelp().visibleOptions(command);
}

/** The words that can come next and are no file. */
function operands(command: Command): string[] {
  return [
    ...command.commands.map((child) => child.name()),
    ...command.registeredArguments.flatMap(({ argChoices = [] }) => argChoices),
  ];
}

function bash(program: Command): string {
  const branches = entriesBelow(program).map(({ words, command }) => {
    const options = visibleOptions(command);
    const values = options.flatMap(({ long, argChoices }) =>
      argChoices ? `[[ $previous == ${long} ]] && words='${argChoices.join(" ")}'; ` : [],
    );
    const flags = options.map(({ long }) => long).join(" ");
    return `    '${words.map((word) => `${word} `).join("")}'*) words='${operands(command).join(" ")}'; ${values.join("")}[[ $current == -* ]] && words='${flags}' ;;\n`;
  });
  return `_xmlsmith() {
  local current=\${COMP_WORDS[COMP_CWORD]} previous=\${COMP_WORDS[COMP_CWORD-1]} words=
  case "\${COMP_WORDS[*]:1}" in
${branches.join("")}  esac
  COMPREPLY=($(compgen -W "$words" -- "$current"))
}
complete -o default -F _xmlsmith xmlsmith
`;
}

function zsh(program: Command): string {
  return `autoload -U +X compinit bashcompinit\n(( $+functions[compdef] )) || compinit\nbashcompinit\n${bash(program)}`;
}

function fish(program: Command): string {
  const quoted = (text: string): string => `'${text.replace(/['\\]/g, "\\$&")}'`;
  const lines = entriesBelow(program).flatMap(({ words, command }) => {
    const start = `complete -c xmlsmith -n ${quoted(words.length === 0 ? "__fish_use_subcommand" : `__fish_seen_subcommand_from ${words.at(-1)}`)}`;
    const options = visibleOptions(command).map(({ long = "", description, argChoices, required }) => {
      let value = required ? " -r" : "";
      if (argChoices) value = ` -x -a ${quoted(argChoices.join(" "))}`;
      return `${start} -l ${long.slice(2)}${value} -d ${quoted(description)}\n`;
    });
    return operands(command).length > 0
      ? [`${start} -f -a ${quoted(operands(command).join(" "))}\n`, ...options]
      : options;
  });
  return lines.join("");
}

const SHELLS = { bash, zsh, fish };

export const define: DefineCommand = (command, { terminal, exit, wholeProgram }) => {
  command
    .summary("print a shell's completion script")
    .description("Print a script that completes commands, options and their values.")
    .addArgument(new Argument("<shell>").choices(Object.keys(SHELLS)))
    .action((shell: keyof typeof SHELLS) => {
      terminal.stdout.write(SHELLS[shell](wholeProgram()));
      exit(ExitCode.Done);
    });
  withExamples(command, {
    "completions bash >> ~/.bashrc": "bash; the same for zsh and ~/.zshrc",
    "completions fish > ~/.config/fish/completions/xmlsmith.fish": "fish",
  });
};
