import { Command, CommanderError } from "commander";
import packageJson from "../../package.json" with { type: "json" };
import { SchemaproofError } from "../text/errors.js";
import { addCommands } from "./commands.js";
import { EXIT } from "./exit-codes.js";
import { type CommonFlags, examplesHelp, withCommonFlags } from "./flags.js";
import { print, printError, printToStderr } from "./output.js";
import { usageErrorText } from "./usage-error.js";

/** Runs one command line, and sets the process's exit code. */
export async function main(args: readonly string[]): Promise<void> {
  const program = withCommonFlags(new Command("schemas"))
    .description("Finds breaking changes in Avro, Protobuf and JSON Schema before a schema registry does.")
    .version(packageJson.version)
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({ writeOut: print, writeErr: printToStderr })
    .showHelpAfterError("Add --help to see the usage.")
    .exitOverride()
    .addHelpText(
      "after",
      examplesHelp(
        ["schemas check-compat", "Would a registry accept this branch?"],
        ["schemas diff", "What has it changed?"],
      ),
    );
  await addCommands(program, args[0]);
  for (const command of [program, ...program.commands])
    command.configureOutput({ outputError: (text, write) => write(usageErrorText(text, command)) });

  try {
    await program.parseAsync(args, { from: "user" });
  } catch (error) {
    const isUsage = error instanceof CommanderError;
    process.exitCode = isUsage && error.exitCode === 0 ? EXIT.pass : EXIT.unknown;
    if (!isUsage) await reportError(error, program.opts());
  }
}

function reportError(error: unknown, { color }: CommonFlags): Promise<void> {
  const cause = error instanceof Error ? error.message : String(error);
  const fix = "This is a fault in schemaproof. Please report it, with the command and the schemas.";
  return printError(error instanceof SchemaproofError ? error : new SchemaproofError(cause, { fix }), color);
}
