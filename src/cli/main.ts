import { Command, CommanderError } from "commander";
import packageJson from "../../package.json" with { type: "json" };
import { SchemaproofError } from "../text/errors.js";
import { addCheckCompat } from "./check-compat.js";
import { addCompletion } from "./completion.js";
import { addDecode } from "./decode.js";
import { addDelete } from "./delete.js";
import { addDiff } from "./diff.js";
import { addEncode } from "./encode.js";
import { addReplay, addValidate } from "./evidence.js";
import { EXIT } from "./exit-codes.js";
import { addExplain } from "./explain.js";
import { type CommonFlags, examplesHelp, withCommonFlags } from "./flags.js";
import { addGet } from "./get.js";
import { addInfer } from "./infer.js";
import { addInit } from "./init.js";
import { addLint } from "./lint.js";
import { addList } from "./list.js";
import { print, printError, printToStderr } from "./output.js";
import { addPromote } from "./promote.js";
import { addPull } from "./pull.js";
import { addRegister } from "./register.js";
import { addSample } from "./sample.js";
import { addServe } from "./serve.js";
import { addSetCompat } from "./set-compat.js";
import { addStatus } from "./status.js";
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
  addCheckCompat(program);
  addDiff(program);
  addLint(program);
  addRegister(program);
  addStatus(program);
  addList(program);
  addGet(program);
  addSetCompat(program);
  addDelete(program);
  addPull(program);
  addPromote(program);
  addDecode(program);
  addEncode(program);
  addSample(program);
  addValidate(program);
  addReplay(program);
  addInfer(program);
  addExplain(program);
  addInit(program);
  addServe(program);
  addCompletion(program);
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
