import { Argument, type Command } from "commander";
import { examplesHelp } from "./flags.js";
import { print } from "./output.js";

/** Each script passes the command line to `schemas __complete`, and completes file names if that prints nothing. */
const SCRIPTS = {
  bash: `_schemas() {
  local IFS=$'\\n'
  COMPREPLY=($(schemas __complete -- "\${COMP_WORDS[@]:1:COMP_CWORD}"))
}
complete -o default -F _schemas schemas
`,
  zsh: `_schemas() {
  local -a found=(\${(f)"$(schemas __complete -- "\${(@)words[2,CURRENT]}")"})
  if (( $#found )); then compadd -U -a found; else _files; fi
}
compdef _schemas schemas
`,
  fish: `function __schemas
  set -l current (commandline -ct)
  set -l words (commandline -opc) "$current"
  set -l found (schemas __complete -- $words[2..-1])
  if set -q found[1]; printf '%s\\n' $found; else; __fish_complete_path "$current"; end
end
complete -c schemas -f -a '(__schemas)'
`,
};

export function addCompletion(program: Command): void {
  program
    .command("completion")
    .summary("print the script that completes commands and flags in a shell")
    .addArgument(new Argument("<shell>", "the shell").choices(Object.keys(SCRIPTS)))
    .addHelpText(
      "after",
      examplesHelp(
        ['eval "$(schemas completion bash)"', "In ~/.bashrc"],
        ['eval "$(schemas completion zsh)"', "In ~/.zshrc, after compinit"],
        ["schemas completion fish | source", "In ~/.config/fish/config.fish"],
      ),
    )
    .action((shell: keyof typeof SCRIPTS) => print(SCRIPTS[shell]));

  program
    .command("__complete", { hidden: true })
    .argument("[word...]")
    .action(async (words: string[]) => {
      const { completeLastWord } = await import("./completion-candidates.js");
      print((await completeLastWord(program, words)).map((word) => `${word}\n`).join(""));
    });
}
