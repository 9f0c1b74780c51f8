import { formatByExtension, loadFormat } from "../../formats/index.js";
import { findDefaultBase } from "../../project/git/base-commit.js";
import { readCiJob } from "../../project/git/ci-job.js";
import { namedBase } from "../../project/git/commits.js";
import { diffIndex } from "../../project/git/listings.js";
import type { OpenedRepository } from "../../project/git/open-ahead.js";
import { Repository } from "../../project/git/repository.js";
import type { CheckPlanOptions } from "../../project/options.js";
import { ignoreErrors } from "../../text/errors.js";

/**
 * Waits for git's list of files, and meanwhile does what needs no list: it finds the base commit, asks what differs from
 * it, and loads the formats of those files. The repository remembers the answers, and the check meets any error again.
 */
export async function prepareBaseline(
  { repository, listed }: OpenedRepository,
  options: CheckPlanOptions,
): Promise<void> {
  if (!(repository instanceof Repository)) return;
  const commit = ignoreErrors(() => findBaseCommit(repository, options));
  const changed = commit ? ignoreErrors(() => diffIndex(repository, commit)) : undefined;
  const formats = new Set([...(changed?.keys() ?? [])].map(formatByExtension));
  await Promise.all([listed, ...[...formats].map((format) => format && loadFormat(format))]);
}

function findBaseCommit(
  repository: Repository,
  { against = [], env = process.env }: CheckPlanOptions,
): string | undefined {
  const latest = against.at(-1) ?? "registry";
  if (latest === "registry") return findDefaultBase(repository, readCiJob(env)).commit;
  return latest.startsWith("git:") ? namedBase(repository, latest.slice("git:".length)).commit : undefined;
}
