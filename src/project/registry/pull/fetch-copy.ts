import type { CopiedSubject, Copy } from "../../../registry/embedded/mirror.js";
import type { Registry } from "../../../registry/registry.js";
import { isGlob, seenFrom, splitSubject, subjectMatcher } from "../../../registry/subject-names.js";
import { compareText } from "../../../text/wording.js";
import { historyOf } from "../list.js";
import { noSuchSubject } from "../stored-versions.js";

/**
 * The subjects that the names and globs match, or all, and those that they refer to. Soft-deleted versions come
 * along, since messages and references may still use them.
 */
export async function fetchCopy(
  registry: Registry,
  patterns: readonly string[],
  progress?: (text: string) => void,
): Promise<Copy> {
  const wanted = new Set(await subjectsMatching(registry, patterns));
  const subjects: CopiedSubject[] = [];
  const fetchOne = async (subject: string): Promise<void> => {
    const [versions, rules] = await Promise.all([historyOf(registry, subject, true), registry.rules(subject)]);
    if (versions.length > 0) subjects.push({ subject, rules, versions });
    progress?.(`Pulling ${subjects.length} of ${wanted.size} subjects`);
    const { context } = splitSubject(subject);
    const referred = new Set(
      versions.flatMap(({ references }) => references.map((each) => seenFrom(context, each.subject))),
    );
    const further = [...referred].filter((each) => !wanted.has(each));
    for (const each of further) wanted.add(each);
    await Promise.all(further.map(fetchOne));
  };
  const [globalRules] = await Promise.all([registry.rules(undefined), ...[...wanted].map(fetchOne)]);
  subjects.sort((a, b) => compareText(a.subject, b.subject));
  return { name: registry.name, isWhole: patterns.length === 0, globalRules, subjects };
}

async function subjectsMatching(registry: Registry, patterns: readonly string[]): Promise<string[]> {
  const listed = patterns.length === 0 || patterns.some(isGlob) ? await registry.subjects({ deleted: true }) : [];
  const matches = patterns.map(async (pattern) => {
    if (!isGlob(pattern) && (await registry.versions(pattern, { deleted: true })).length > 0) return [pattern];
    const found = listed.filter(subjectMatcher(pattern));
    if (found.length > 0) return found;
    throw await noSuchSubject(registry, pattern);
  });
  return patterns.length === 0 ? listed : (await Promise.all(matches)).flat();
}
