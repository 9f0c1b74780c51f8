import { readFileSync } from "node:fs";
import { SchemaproofError } from "../../text/errors.js";
import type { Environment } from "../config/environment.js";
import { type Repository, shortId } from "./repository.js";

/** The commit to compare with. It is absent before the first commit, when every schema is new. */
export interface BaseCommit {
  readonly commit: string | undefined;
  readonly label: string;
}

const NO_COMMITS: BaseCommit = { commit: undefined, label: "git HEAD (no commits yet)" };
const DEFAULT_BRANCHES = [
  "origin/HEAD",
  "origin/main",
  "origin/master",
  "main",
  "master",
  "upstream/main",
  "upstream/master",
];
const CI_VARIABLES = ["CI", "GITHUB_ACTIONS", "GITLAB_CI", "JENKINS_URL", "TF_BUILD", "TEAMCITY_VERSION"];
const UNSHALLOW = "git fetch --unshallow (in GitHub Actions, give checkout fetch-depth: 0)";

/** The variables in which CI systems name the branch that a pull request is for. */
const TARGET_BRANCH_VARIABLES = [
  "GITHUB_BASE_REF",
  "CI_MERGE_REQUEST_TARGET_BRANCH_NAME",
  "BITBUCKET_PR_DESTINATION_BRANCH",
  "SYSTEM_PULLREQUEST_TARGETBRANCH",
  "BUILDKITE_PULL_REQUEST_BASE_BRANCH",
  "CHANGE_TARGET",
];

/** The base commit for a ref that the user named. */
export function namedBase(repository: Repository, ref: string): BaseCommit {
  const [commit, head] = repository.resolveRevisions([ref, "HEAD"]);
  if (commit) return baseAt(commit, ref);
  if (ref === "HEAD" && !head) return NO_COMMITS;
  throw unknownRefError(repository, ref);
}

export function resolveCommit(repository: Repository, ref: string): string {
  const [commit] = repository.resolveRevisions([ref]);
  if (commit) return commit;
  throw unknownRefError(repository, ref);
}

/**
 * Chooses the base commit when none is named: the one that CI's variables give, else the merge base with the default
 * branch, else HEAD. `differsFrom` says whether the schemas differ from a commit, which tells a CI job that has edited
 * schemas from one that checks a commit as it is.
 */
export function defaultBase(
  repository: Repository,
  env: Environment,
  differsFrom: (commit: string) => boolean,
): BaseCommit {
  const [head, parent, mergeHead, ...tips] = repository.resolveRevisions([
    "HEAD",
    "HEAD^",
    "MERGE_HEAD",
    ...DEFAULT_BRANCHES,
  ]);
  if (!head) return NO_COMMITS;
  // During a merge, MERGE_HEAD counts too, so that changes merged in from the default branch are not blamed on this
  // one.
  const heads = mergeHead ? [head, mergeHead] : [head];
  const base =
    baseFromCi(repository, env, heads) ?? baseFromDefaultBranch(repository, tips, heads) ?? baseAt(head, "HEAD");
  if (!isInCi(env) || base.commit !== head || differsFrom(head)) return base;

  // In CI, a clean checkout compared with HEAD would always pass, so use HEAD's parent.
  if (parent) return baseAt(parent, "HEAD^");
  if (!repository.isShallow) return { commit: undefined, label: "git HEAD^ (none: this is the first commit)" };
  throw new SchemaproofError("This shallow clone has no earlier commit to compare with.", { fix: `Run ${UNSHALLOW}.` });
}

export function isInCi(env: Environment): boolean {
  return [...CI_VARIABLES, ...TARGET_BRANCH_VARIABLES].some(
    (name) => !["", "0", "false"].includes(env[name]?.toLowerCase() ?? ""),
  );
}

function baseFromDefaultBranch(
  repository: Repository,
  tips: readonly (string | undefined)[],
  heads: readonly string[],
): BaseCommit | undefined {
  const tip = tips.find(Boolean);
  if (!tip) return undefined;
  const branch = DEFAULT_BRANCHES.find((_, index) => index > 0 && tips[index] === tip);
  // In a shallow clone of one branch, origin/HEAD is that branch, whichever it is.
  if (repository.isShallow && !tips.slice(1).some(Boolean)) {
    const fix =
      "Get it with git fetch --unshallow origin main:refs/remotes/origin/main, or name a baseline with --against.";
    throw new SchemaproofError("This shallow clone does not have the default branch.", { fix });
  }
  const mergeBase = findMergeBase(repository, tip, heads, branch ?? "origin/HEAD");
  return mergeBase ? baseAt(mergeBase, branch ?? "origin/HEAD") : undefined;
}

function baseFromCi(repository: Repository, env: Environment, heads: readonly string[]): BaseCommit | undefined {
  const event = readGithubEvent(env);
  const mergeBase = env.CI_MERGE_REQUEST_DIFF_BASE_SHA || event.merge_group?.base_sha;
  if (mergeBase) return baseAt(resolveCommit(repository, mergeBase), env.CI_MERGE_REQUEST_TARGET_BRANCH_NAME || "base");

  const branch = TARGET_BRANCH_VARIABLES.map((name) => env[name]?.replace(/^refs\/heads\//, "")).find(Boolean);
  if (branch) {
    const tip = repository
      .resolveRevisions([`origin/${branch}`, branch, event.pull_request?.base?.sha ?? branch])
      .find(Boolean);
    if (!tip) throw unknownRefError(repository, `origin/${branch}`);
    return baseAt(findMergeBase(repository, tip, heads, branch) ?? tip, branch);
  }
  // On a branch's first push there is no earlier commit, and CI gives an id of all zeros.
  const before = event.before || env.CI_COMMIT_BEFORE_SHA;
  return before && !/^0+$/.test(before) ? baseAt(resolveCommit(repository, before), "before the push") : undefined;
}

function findMergeBase(
  repository: Repository,
  tip: string,
  heads: readonly string[],
  branch: string,
): string | undefined {
  const mergeBase = heads.includes(tip) ? tip : repository.tryRun(["merge-base", tip, ...heads]);
  if (mergeBase || !repository.isShallow) return mergeBase;
  const message = `This shallow clone does not reach back to where HEAD left ${branch}.`;
  throw new SchemaproofError(message, { fix: `Run ${UNSHALLOW}.` });
}

interface GithubEvent {
  readonly before?: string;
  readonly pull_request?: { readonly base?: { readonly sha?: string } };
  readonly merge_group?: { readonly base_sha?: string };
}

function readGithubEvent({ GITHUB_EVENT_PATH: path }: Environment): GithubEvent {
  if (!path) return {};
  try {
    return JSON.parse(readFileSync(path, "utf8")) ?? {};
  } catch {
    const fix = "Name the baseline yourself, with --against git:<ref>.";
    throw new SchemaproofError(`GITHUB_EVENT_PATH names ${path}, which is not a readable JSON file.`, { fix });
  }
}

function baseAt(commit: string, name: string): BaseCommit {
  return { commit, label: commit.startsWith(name) ? `git ${shortId(commit)}` : `git ${name} (${shortId(commit)})` };
}

export function shallowHistoryError(file: string): SchemaproofError {
  const message = `${file} has a transitive level, but this shallow clone lacks the start of its history.`;
  return new SchemaproofError(message, { fix: `Run ${UNSHALLOW}, or set "since" in the config.` });
}

function unknownRefError(repository: Repository, ref: string): SchemaproofError {
  if (ref.includes(":")) {
    const fix = "Give --against the ref alone, and name the file as an argument.";
    return new SchemaproofError(`"${ref}" is not a commit.`, { fix });
  }
  if (/[~^]/.test(ref) && !repository.isShallow && repository.resolveRevisions([ref.replace(/[~^].*/, "")])[0]) {
    return new SchemaproofError(`The history is too short for "${ref}".`, { fix: "Pick a commit from git log." });
  }
  const name = ref.replace(/^origin\//, "").replace(/[~^].*/, "");
  const isPlain = /^\w[\w./-]*$/.test(name) && name !== "HEAD";
  const refspec = /^[\da-f]{40,64}$/.test(name)
    ? name
    : `${name}:${ref.startsWith("origin/") ? "refs/remotes/origin/" : ""}${name}`;
  const depth = repository.isShallow ? " --unshallow" : "";
  const fetch = isPlain ? `git fetch${depth} origin ${refspec}` : `git fetch${depth}`;
  const where = repository.isShallow ? "this shallow clone" : "this repository";
  return new SchemaproofError(`git does not know "${ref}" in ${where}.`, {
    fix: `Check the name, or get it with: ${fetch}`,
  });
}
