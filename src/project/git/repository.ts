import { spawnSync } from "node:child_process";
import { once } from "../../text/collections.js";
import { SchemaproofError } from "../../text/errors.js";
import type { Environment } from "../config/environment.js";
import { tryLstat } from "../files/disk.js";
import { absolutePath, childPath, foldersUpTo, realPath } from "../files/paths.js";
import { runInBackground } from "./background.js";
import { HEAD_ARGUMENTS, type HeadRevisions, parseHead } from "./head.js";

const NOT_A_REPOSITORY = "this is not a git repository";

/** Runs git's plumbing, none of which writes to the work tree or the index. */
export class Repository {
  /** The output of each command that has succeeded, by `commandKey`. So a question can be asked before it is needed. */
  private readonly answers = new Map<string, Buffer>();
  private readonly prefix: string;

  private constructor(
    readonly top: string,
    readonly isShallow: boolean,
    private readonly env: Environment,
    private readonly head: HeadRevisions | undefined,
  ) {
    this.prefix = childPath(top, "");
  }

  /** Finds the repository that contains a folder, or the reason why there is none. */
  static discover(folder: string, given: Environment): Repository | { readonly reason: string } {
    // Fast path: starting git is most of the cost of a small call, and grows with the memory of a library's host process.
    if (!given.GIT_DIR && !hasGitEntryAbove(folder)) return { reason: NOT_A_REPOSITORY };

    const env = toGitEnvironment(given);
    // A hook in a linked worktree gets GIT_DIR without GIT_WORK_TREE, which makes git treat the current folder as the
    // top level. So try without GIT_DIR first.
    const { GIT_DIR, ...withoutGitDir } = env;
    const attempts = GIT_DIR && !env.GIT_WORK_TREE ? [withoutGitDir, env] : [env];

    let reason = "";
    for (const attempt of attempts) {
      const args = ["rev-parse", "--is-shallow-repository", "--show-toplevel", ...HEAD_ARGUMENTS];
      const { status, stdout, stderr, error } = spawnSync("git", args, { cwd: folder, env: attempt, encoding: "utf8" });
      if (error) return { reason: "git is not installed, or not on the PATH" };
      const [, shallow, top, commits = ""] = /^(\w+)\n(.*?)\n((?:\^?[\da-f]{40,64}\n)*)$/s.exec(stdout) ?? [];
      if (status === 0 && top)
        return new Repository(realPath(absolutePath(top)), shallow === "true", attempt, parseHead(commits));
      reason = /not a git repository/.test(stderr) ? NOT_A_REPOSITORY : `git says: ${stderr.trim()}`;
    }
    return { reason };
  }

  /** The repository of a submodule, if it is checked out. */
  openSubmodule(folder: string): Repository | undefined {
    const { GIT_DIR, GIT_WORK_TREE, GIT_INDEX_FILE, ...env } = this.env;
    const found = Repository.discover(folder, env);
    return found instanceof Repository && found.top === folder ? found : undefined;
  }

  /** The remotes in the git config, `origin` first. */
  readonly remotes = once((): string[] => {
    const names = this.run(["remote"]).toString().split("\n").filter(Boolean);
    return names.includes("origin") ? ["origin", ...names.filter((name) => name !== "origin")] : names;
  });

  run(args: readonly string[], input?: string): Buffer {
    const { output, errorText } = this.spawn(args, input);
    if (output) return output;
    throw new SchemaproofError(`git ${args[0]} failed: ${errorText}`, { fix: "Check the repository with git fsck." });
  }

  /** Runs git without blocking. Resolves to `undefined` if it fails. */
  runAsync(args: readonly string[], input?: string): Promise<Buffer | undefined> {
    return runInBackground(args, this.top, this.env, input);
  }

  /**
   * Runs git beside other work, and keeps its output for `run`. After a failure, `run` tries again and reports it.
   * `running` is the same command, if it has been started already.
   */
  async runAhead(args: readonly string[], running = this.runAsync(args)): Promise<void> {
    const output = await running;
    if (output) this.answers.set(commandKey(args), output);
  }

  /** Runs a command that has `-z`, and splits its output into records. */
  runRecords(args: readonly string[], input?: string): string[] {
    return splitRecords(this.run(args, input));
  }

  /** The absolute paths in the output of a command that lists names with `-z`. */
  toPaths(output: Buffer): string[] {
    return splitRecords(output).map((name) => this.toAbsolute(name));
  }

  toAbsolute(name: string): string {
    return this.prefix + name;
  }

  /** Runs git and returns the first line of its output, or `undefined` if it fails. */
  tryRun(args: readonly string[]): string | undefined {
    return this.spawn(args).output?.toString().split("\n")[0];
  }

  /**
   * The commit that each revision names, if any. Revisions go through stdin, so that none can be taken for an option.
   */
  resolveRevisions(revisions: readonly string[]): (string | undefined)[] {
    const { head } = this;
    if (head && revisions.every((revision) => head.has(revision))) return revisions.map((each) => head.get(each));
    const input = revisions.map((revision) => `${revision.replace(/[\r\n]/g, "\x01")}^{commit}\n`).join("");
    const answers = this.spawn(["cat-file", "--batch-check=%(objectname)"], input).output?.toString().split("\n");
    return revisions.map((_, index) => /^[\da-f]{40,64}$/.exec(answers?.[index] ?? "")?.[0]);
  }

  /** Whether a commit is known to have no parent, as the only commit of a shallow clone has none. */
  isRoot(commit: string): boolean {
    return commit === this.head?.get("HEAD") && !this.head.get("HEAD^");
  }

  private spawn(args: readonly string[], input?: string): { output?: Buffer; errorText: string } {
    const key = commandKey(args, input);
    const known = this.answers.get(key);
    if (known) return { output: known, errorText: "" };
    const { status, stdout, stderr, error } = spawnSync("git", args, {
      cwd: this.top,
      env: this.env,
      input,
      maxBuffer: Infinity,
    });
    if (status === 0) this.answers.set(key, stdout);
    return { output: status === 0 ? stdout : undefined, errorText: error?.message ?? stderr.toString().trim() };
  }
}

export function toGitEnvironment(given: Environment): Environment {
  return { ...given, GIT_OPTIONAL_LOCKS: "0", LC_ALL: "C" };
}

function commandKey(args: readonly string[], input = ""): string {
  return [input, ...args].join("\0");
}

function splitRecords(output: Buffer): string[] {
  return output.toString().split("\0").slice(0, -1);
}

/** Without `GIT_DIR`, git finds a work tree only by a `.git` in the folder or above it, after following links. */
function hasGitEntryAbove(folder: string): boolean {
  const start = realPath(folder);
  return foldersUpTo(start, absolutePath(start, "/")).some((each) => tryLstat(childPath(each, ".git")));
}

export function shortId(commit: string): string {
  return commit.slice(0, 7);
}
