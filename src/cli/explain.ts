import type { Command } from "commander";
import type { ExplainOptions } from "../commands/explain.js";
import { attempt } from "../text/errors.js";
import { type CommonFlags, dialectOption, examplesHelp } from "./flags.js";
import { detectTerminal, print, printWarnings } from "./output.js";

export function addExplain(program: Command): void {
  program
    .command("explain")
    .summary("list the rules, or show one with an example and its fix")
    .description("Explains a rule, or an error code of the registry. Without a name, lists all the rules.")
    .argument("[rule]", "a rule's id, its last part, or a code of the registry")
    .addOption(dialectOption("whose rules to explain, in place of the config's"))
    .addHelpText(
      "after",
      examplesHelp(
        ["schemas explain", "All the rules"],
        ["schemas explain avro/decimal-changed", "One rule"],
        ["schemas explain package-changed --dialect karapace", "What Karapace makes of it"],
        ["schemas explain READER_FIELD_MISSING_DEFAULT_VALUE", "What the registry meant"],
      ),
    )
    .action((name: string | undefined, _: unknown, command: Command) => run(name, command.optsWithGlobals()));
}

async function run(name: string | undefined, flags: CommonFlags & ExplainOptions): Promise<void> {
  const dialect = flags.dialect ?? (await findConfiguredDialect(flags));
  const rules = await (await import("../commands/explain.js")).explain(name, { dialect });
  if (flags.format === "json") return print((await import("../report/json.js")).jsonText(rules));
  const { explanationText, ruleListText } = await import("../report/explain-text.js");
  print(
    (name === undefined ? ruleListText : explanationText)(rules, await detectTerminal(process.stdout, flags.color)),
  );
}

/** A faulty config must not keep anyone from reading the rules, since its error may send them here. */
async function findConfiguredDialect(flags: CommonFlags): Promise<ExplainOptions["dialect"]> {
  const { Project } = await import("../project/project.js");
  const { value, error } = attempt(() => Project.open({ config: flags.config, extends: flags.extends }).config.dialect);
  if (error) printWarnings([`The config's dialect is not known. ${error.message}`]);
  return value;
}
