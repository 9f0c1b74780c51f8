import type { Command } from "commander";
import { type CommonFlags, examplesHelp } from "./flags.js";
import { detectTerminal, print } from "./output.js";

export function addExplain(program: Command): void {
  program
    .command("explain")
    .summary("list the rules, or show one with an example and its fix")
    .description("Explains a rule, or an error code of the registry. Without a name, lists all the rules.")
    .argument("[rule]", "a rule's id, its last part, or a code of the registry")
    .addHelpText(
      "after",
      examplesHelp(
        ["schemas explain", "All the rules"],
        ["schemas explain avro/decimal-changed", "One rule"],
        ["schemas explain READER_FIELD_MISSING_DEFAULT_VALUE", "What the registry meant"],
      ),
    )
    .action((name: string | undefined, _: unknown, command: Command) => run(name, command.optsWithGlobals()));
}

async function run(name: string | undefined, flags: CommonFlags): Promise<void> {
  const rules = await (await import("../commands/explain.js")).explain(name);
  if (flags.format === "json") return print((await import("../report/json.js")).jsonText(rules));
  const { explanationText, ruleListText } = await import("../report/explain-text.js");
  print(
    (name === undefined ? ruleListText : explanationText)(rules, await detectTerminal(process.stdout, flags.color)),
  );
}
