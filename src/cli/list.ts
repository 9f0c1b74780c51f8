import type { Command } from "commander";
import { SchemaproofError } from "../errors.js";
import { isGlob } from "../registry/subject-names.js";
import { listOf } from "../text/wording.js";
import { examples } from "./flags.js";
import { print, terminalOf } from "./output.js";
import { withProgress } from "./progress.js";
import { optionsOf, type RegistryFlags, withRegistryFlags } from "./registry-flags.js";

interface Flags extends RegistryFlags {
  readonly deleted?: boolean;
  readonly interactive?: boolean;
}

export function addList(program: Command): void {
  const command = program
    .command("list")
    .summary("list a registry's subjects, or a subject's versions")
    .description("Lists each subject with its format, versions, latest id and the level in force.")
    .argument("[subject]", "a subject, for its versions; or a glob with * and ?, for the subjects that match")
    .option("--deleted", "include what was soft-deleted")
    .option("-i, --interactive", "browse subjects, versions and diffs");
  withRegistryFlags(command)
    .addHelpText(
      "after",
      examples(
        ["schemas list 'orders-*' --env prod", "Some subjects of a server"],
        ["schemas list orders-value", "One subject's versions"],
        ["schemas list --interactive", "Look around"],
      ),
    )
    .action((subject: string | undefined) => {
      const flags: Flags = command.optsWithGlobals();
      if (flags.interactive) return browseSubjects(subject, flags);
      return subject === undefined || isGlob(subject) ? printSubjects(subject, flags) : printVersions(subject, flags);
    });
}

async function printSubjects(glob: string | undefined, flags: Flags): Promise<void> {
  const { listSubjects } = await import("../project/registry/list.js");
  const listing = await withProgress((progress) => listSubjects({ ...optionsOf(flags), glob, progress }));
  const { subjectsText } = await import("../report/registry/list-text.js");
  if (flags.format === "json") print((await import("../report/json.js")).jsonText(listing.rows));
  else print(subjectsText(listing, await terminalOf(process.stdout, flags.color), glob));
  if (listing.forbidden.length === 0) return;
  throw new SchemaproofError(
    `The list lacks ${listOf(listing.forbidden)}, which these credentials may not read (403).`,
    {
      fix: "Ask for the permission, or list the others with a glob.",
    },
  );
}

async function printVersions(subject: string, flags: Flags): Promise<void> {
  const listing = await (await import("../project/registry/list.js")).listVersions(subject, optionsOf(flags));
  if (flags.format === "json") return print((await import("../report/json.js")).jsonText(listing.rows));
  const { versionsText } = await import("../report/registry/list-text.js");
  print(versionsText(listing, await terminalOf(process.stdout, flags.color)));
}

async function browseSubjects(glob: string | undefined, flags: Flags): Promise<void> {
  if (!process.stdin.isTTY || !process.stdout.isTTY || process.env.TERM === "dumb") {
    throw new SchemaproofError("--interactive needs a terminal.", {
      fix: "Leave it out for a table, or use --format json.",
    });
  }
  const { withShelf } = await import("../project/registry/browse.js");
  const { pageText } = await import("../report/registry/page-text.js");
  const terminal = await terminalOf(process.stdout, flags.color);
  await withShelf({ ...optionsOf(flags), trace: undefined, glob }, async (shelf) => {
    if (shelf.subjects.length === 0) return printSubjects(glob, flags);
    // ink reads these as it loads: it draws nothing in CI, is slow in React's development mode, and ignores NO_COLOR.
    Object.assign(
      process.env,
      { CI: "false", NODE_ENV: "production" },
      terminal.paint.level === 0 && { FORCE_COLOR: "0" },
    );
    const { browse } = await import("./browser/index.js");
    return browse({
      registry: shelf.registry.name,
      subjects: shelf.subjects,
      load: async (subject, age, showsDiff) => pageText(await shelf.page(subject, age), showsDiff, terminal),
    });
  });
}
