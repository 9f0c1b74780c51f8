import type { Command } from "commander";

type Loader = () => Promise<(program: Command) => void>;

/** In the order of `--help`. */
const COMMANDS = new Map<string | undefined, Loader>([
  ["check-compat", async () => (await import("./check-compat.js")).addCheckCompat],
  ["diff", async () => (await import("./diff.js")).addDiff],
  ["lint", async () => (await import("./lint.js")).addLint],
  ["register", async () => (await import("./register.js")).addRegister],
  ["status", async () => (await import("./status.js")).addStatus],
  ["list", async () => (await import("./list.js")).addList],
  ["get", async () => (await import("./get.js")).addGet],
  ["set-compat", async () => (await import("./set-compat.js")).addSetCompat],
  ["delete", async () => (await import("./delete.js")).addDelete],
  ["pull", async () => (await import("./pull.js")).addPull],
  ["promote", async () => (await import("./promote.js")).addPromote],
  ["decode", async () => (await import("./decode.js")).addDecode],
  ["encode", async () => (await import("./encode.js")).addEncode],
  ["sample", async () => (await import("./sample.js")).addSample],
  ["validate", async () => (await import("./evidence.js")).addValidate],
  ["replay", async () => (await import("./evidence.js")).addReplay],
  ["infer", async () => (await import("./infer.js")).addInfer],
  ["explain", async () => (await import("./explain.js")).addExplain],
  ["init", async () => (await import("./init.js")).addInit],
  ["serve", async () => (await import("./serve.js")).addServe],
]);

/** Completion is no entry of the table, since it needs all the other commands beside it. */
const loadCompletion: Loader = async () => (await import("./completion.js")).addCompletion;

/** Declares the command that the first argument names, and all of them for any other command line. */
export async function addCommands(program: Command, firstArgument: string | undefined): Promise<void> {
  const named = COMMANDS.get(firstArgument);
  for (const load of named ? [named] : [...COMMANDS.values(), loadCompletion]) (await load())(program);
}
