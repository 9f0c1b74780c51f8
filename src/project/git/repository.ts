import { execFile, spawnSync } from "node:child_process";
import { SchemaproofError } from "../../errors.js";
import type { Environment } from "../options.js";
import { absolutePath, childOf, realPath } from "../paths.js";

/** Runs git's plumbing, none of which writes to the work tree or the index. */
export class Repository {
  private constructor(
    readonly top: string,
    readonly isShallow: boolean,
    private readonly env: Environment,
  ) {}

  /** The repository around a folder, or why there is none. */
  static around(folder: string, given: Environment): Repository | { readonly reason: string } {
    const env: Environment = { ...given, GIT_OPTIONAL_LOCKS: "0", LC_ALL: "C" };
    // A hook in a linked worktree gets GIT_DIR alone, which makes git take any folder for the top.
    const { GIT_DIR, ...withoutGitDir } = env;
    const attempts = GIT_DIR && !env.GIT_WORK_TREE ? [withoutGitDir, env] : [env];

    let reason = "";
    for (const attempt of attempts) {
      const args = ["rev-parse", "--is-shallow-repository", "--show-toplevel"];
      const { status, stdout, stderr, error } = spawnSync("git", args, { cwd: folder, env: attempt, encoding: "utf8" });
      if (error) return { reason: "git is not installed, or not on the PATH" };
      const [, shallow, top] = /^(\w+)\n(.*)\n$/s.exec(stdout) ?? [];
      if (status === 0 && top) return new Repository(realPath(absolutePath(top)), shallow === "true", attempt);
      reason = /not a git repository/.test(stderr) ? "this is not a git repository" : `git says: ${stderr.trim()}`;
    }
    return { reason };
  }

  /** The repository of a submodule, if it is checked out. */
  inner(folder: string): Repository | undefined {
    const { GIT_DIR, GIT_WORK_TREE, GIT_INDEX_FILE, ...env } = this.env;
    const found = Repository.around(folder, env);
    return found instanceof Repository && found.top === folder ? found : undefined;
  }

  run(args: readonly string[], input?: string): Buffer {
    const { output, complaint } = this.spawn(args, input);
    if (output) return output;
    throw new SchemaproofError(`git ${args[0]} failed: ${complaint}`, { fix: "Check the repository with git fsck." });
  }

  /** `undefined` where it fails. */
  inBackground(args: readonly string[], input: string): Promise<Buffer | undefined> {
    const options = { cwd: this.top, env: this.env, maxBuffer: Infinity, encoding: "buffer" } as const;
    return new Promise((resolve) => {
      const { stdin } = execFile("git", args, options, (error, output) => resolve(error ? undefined : output));
      stdin?.on("error", () => {}).end(input);
    });
  }

  /** The output of a command that was given `-z`. */
  records(args: readonly string[], input?: string): string[] {
    return this.run(args, input).toString().split("\0").slice(0, -1);
  }

  pathOf(name: string): string {
    return childOf(this.top, name);
  }

  /** The first line that a command prints, or `undefined` where it says no. */
  ask(args: readonly string[]): string | undefined {
    return this.spawn(args).output?.toString().split("\n")[0];
  }

  /** The commit that each revision names, if any. They go through stdin, where none can pass for an option. */
  commitsOf(revisions: readonly string[]): (string | undefined)[] {
    const input = revisions.map((revision) => `${revision.replace(/[\r\n]/g, "\x01")}^{commit}\n`).join("");
    const answers = this.spawn(["cat-file", "--batch-check=%(objectname)"], input).output?.toString().split("\n");
    return revisions.map((_, index) => /^[\da-f]{40,64}$/.exec(answers?.[index] ?? "")?.[0]);
  }

  private spawn(args: readonly string[], input?: string): { output?: Buffer; complaint: string } {
    const { status, stdout, stderr, error } = spawnSync("git", args, {
      cwd: this.top,
      env: this.env,
      input,
      maxBuffer: Infinity,
    });
    return { output: status === 0 ? stdout : undefined, complaint: error?.message ?? stderr.toString().trim() };
  }
}

export function shortId(commit: string): string {
  return commit.slice(0, 7);
}
