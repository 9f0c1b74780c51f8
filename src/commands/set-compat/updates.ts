import { type ConfiguredCompat, configuredCompat } from "../../check/registry/configured-compat.js";
import { listSubmissions } from "../../check/registry/submissions.js";
import { noSuchSubjectError } from "../../connect/stored-versions.js";
import type { Project } from "../../project/project.js";
import { selectAll } from "../../project/selection.js";
import type { Registry } from "../../registry/registry.js";
import { isGlob, splitSubject, subjectMatcher } from "../../registry/subject-names.js";
import { SchemaproofError } from "../../text/errors.js";
import { joinList } from "../../text/wording.js";
import type { SetCompatOptions } from "./types.js";

/** The level and policy to set for one subject, or globally where `subject` is `undefined`. */
export interface CompatUpdate extends ConfiguredCompat {
  readonly subject: string | undefined;
}

export async function updatesFromFlags(
  registry: Registry,
  { level, policy, subjects = [], global, force }: SetCompatOptions,
): Promise<CompatUpdate[]> {
  if (global) return [{ subject: undefined, level, policy }];
  const named = subjects.map(async (subject) => {
    const isContext = splitSubject(subject).name === "" && subject !== "";
    const matches = isGlob(subject) ? (await registry.subjects()).filter(subjectMatcher(subject)) : [];
    if (matches.length > 0) return matches;
    if (isContext || (await registry.versions(subject)).length > 0 || (force && !isGlob(subject))) return [subject];
    throw await noSuchSubjectError(
      registry,
      subject,
      "Check the name, or add --force to set the level before the first version.",
    );
  });
  return [...new Set((await Promise.all(named)).flat())].map((subject) => ({ subject, level, policy }));
}

/**
 * The updates for `--from-config`. The top-level `compatibility` is set on each of the project's subjects, and globally
 * only with `--global`, since other projects may share the registry.
 */
export async function updatesFromConfig(
  project: Project,
  registry: Registry,
  options: SetCompatOptions,
  warnings: string[],
): Promise<CompatUpdate[]> {
  const { subjects = [], global, force } = options;
  const { config } = project;
  const selection = selectAll(project);
  const matchers = subjects.map(subjectMatcher);
  const hasConfig = project.configPath !== undefined || project.parents.layers.length > 0;
  warnings.push(...project.inheritance.warnings);
  const named = (hasConfig ? await listSubmissions(selection, registry) : [])
    .filter(({ subject }) => matchers.length === 0 || matchers.some((matches) => matches(subject)))
    .map(({ subject, current }) => ({ subject, ...configuredCompat(current.schema, config) }))
    .filter(({ level, policy }) => level ?? policy);
  const globally =
    global && config.compatibility ? [{ subject: undefined, level: config.compatibility, policy: config.policy }] : [];
  if (named.length + globally.length === 0) {
    throw new SchemaproofError(hasConfig ? "The config names no level for these subjects." : "There is no config.", {
      fix: 'Set "compatibility" in schemas.config.json, at the top or in an entry.',
    });
  }
  const existing = new Set(await registry.subjects());
  const distinct = [...new Map(named.map((update) => [update.subject, update])).values()];
  const absent = force ? [] : distinct.map(({ subject }) => subject).filter((subject) => !existing.has(subject));
  if (absent.length > 0)
    warnings.push(
      `Left out, since they are not registered yet: ${joinList(absent)}. Add --force to set their levels now.`,
    );
  return [...globally, ...distinct.filter(({ subject }) => force || existing.has(subject))];
}
