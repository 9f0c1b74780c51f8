import { registryQuirks } from "../../compat/dialect.js";
import { formatManifest } from "../../formats/index.js";
import type { SchemaEntry } from "../../project/config/config.js";
import { adviseEntries } from "../../project/discovery/entry-advice.js";
import { operandText } from "../../project/discovery/schema-file.js";
import { isInPackage } from "../../project/parent-files.js";
import type { Project } from "../../project/project.js";
import { rootDocument } from "../../project/roots.js";
import type { Selection } from "../../project/selection.js";
import { statedCompat } from "../../project/settings.js";
import { groupBy } from "../../text/collections.js";
import type { CheckTarget } from "./target.js";

/** Warns of config that has no effect: a setting below a floor, an entry that applies to no file, and a file that is not staged. */
export function configWarnings(selection: Selection): string[] {
  const { project } = selection;
  const unused = selection.isWhole ? project.discovery.unusedEntries(selection.all()) : [];
  const unstaged = project.workspace.unstagedConfig(project.configPath);
  return [
    ...project.inheritance.warnings,
    ...unused.map(({ entry, shadowedBy }) =>
      shadowedBy
        ? `The config's entry for ${globs(entry)} is shadowed by the earlier entry for ${globs(shadowedBy)}, since a file takes the first entry that matches it. Move it up.`
        : `The config's entry for ${globs(entry)} applies to no file.`,
    ),
    ...(unstaged ? [`${project.show(unstaged)} is not staged, so it does not apply. Add it with git add.`] : []),
    ...listUnstagedParents(project).map(
      (path) => `${project.show(path)} is not staged, so the commit will lack that parent. Add it with git add.`,
    ),
  ];
}

function listUnstagedParents({ workspace, parents }: Project): string[] {
  const git = workspace.options.staged ? workspace.snapshots() : undefined;
  const paths = parents.files.map(({ path }) => path);
  return paths.filter((path) => git?.isVersioned(path) && !git.staged().has(path) && !isInPackage(path));
}

function globs({ files, root }: SchemaEntry): string {
  return operandText([files].flat().join(", "), root);
}

/** Warns of a new file under a configured subject that an older file has, since a registry would compare the two. */
export function sharedSubjectWarnings({ show }: Project, targets: readonly CheckTarget[]): string[] {
  const isNew = ({ status, previous }: CheckTarget): boolean => status === "changed" && !previous;
  const named = targets.filter((target) => isNew(target) && target.schema.entry?.subject && !target.schema.versions);
  if (named.length === 0) return [];
  const olderBySubject = groupBy(
    targets.filter((target) => target.current && !isNew(target)),
    ({ subject }) => subject,
  );
  return named.flatMap((added) => {
    const { subject } = added;
    const [older] = olderBySubject.get(subject) ?? [];
    if (!older) return [];
    const [name, other] = [added, older].map(({ schema }) => operandText(show(schema.path), schema.root));
    const fix =
      added.schema.path === older.schema.path
        ? 'Pick the one that the subject holds with "root" in its entry.'
        : 'If they are versions of one schema, give their entry "versions": true.';
    return `${name} is new, and was not compared with ${other}, which has the same subject, ${subject}. ${fix}`;
  });
}

/**
 * Warns of a list of types that would replace one of them in its subject. A registry reads the list as a union, and under
 * BACKWARD accepts it, although no producer of that subject writes a union.
 */
export function unionWarnings(project: Project, targets: readonly CheckTarget[]): string[] {
  const changed = targets.filter(({ status }) => status === "changed");
  return changed.flatMap(({ schema, subject, current, previous }) => {
    if (schema.root !== undefined || previous?.format !== schema.format) return [];
    if (!formatManifest(schema.format).importsByTypeName) return [];
    const [list, earlier] = [current, previous].map(
      (version) => version && rootDocument(version.project, version.schema),
    );
    const [name, branch] = [earlier?.rootName, list?.identities.at(-1)];
    if (name === undefined || branch === undefined || list?.rootName !== undefined) return [];
    const root = list?.defines.includes(name) ? name : branch;
    return `${project.show(schema.path)} is a list of types, which is a union, but ${subject} holds the single type ${name} in ${previous.label}. To choose one type, give the file a "root". ${adviseEntries(project, [schema], { subject: schema.entry?.subject ?? subject, root })}`;
  });
}

/** Warns of a policy that the dialect does not have. */
export function policyWarnings({ config }: Project, targets: readonly CheckTarget[]): string[] {
  const lenient = targets.find(
    ({ schema, settings }) =>
      settings.dialect.has(registryQuirks.ignoresPolicy) &&
      formatManifest(schema.format).hasPolicy &&
      [settings.policy, statedCompat(schema, config, {}).policy].includes("LENIENT"),
  );
  return lenient ? [`${lenient.settings.dialect.title} has no LENIENT policy, so that setting has no effect.`] : [];
}
