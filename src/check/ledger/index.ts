// The ledger accounts for every changed file. It starts from the files that differ from the baseline, and not from the
// schemas that were found, so no rule of discovery can make a change vanish: a file that is, was or looks like a schema
// is either a check target or is returned here with the reason why it is not. submodules.ts looks into submodules, and
// unpicked-roots.ts into files that are checked only in part.
import { fileStem, hasSchemaExtension } from "../../formats/index.js";
import { resembledFormat } from "../../formats/sniff.js";
import { adviseEntries, adviseSettings } from "../../project/discovery/entry-advice.js";
import { advisePayloadRoot, classifyLookAlike, describeUnsupported } from "../../project/discovery/look-alikes.js";
import { findChanges } from "../../project/files/changes.js";
import { followLinks } from "../../project/files/links.js";
import { baseName, displayPath } from "../../project/files/paths.js";
import type { Snapshot } from "../../project/files/snapshot.js";
import type { Selection } from "../../project/selection.js";
import { linkedFiles, SchemaVersion } from "../../project/version.js";
import { once } from "../../text/collections.js";
import { compareText } from "../../text/wording.js";
import type { CheckTarget, UncheckedFile } from "../targets/target.js";
import { hasUncheckedSchemas } from "./submodules.js";
import { accountForUnpickedRoots } from "./unpicked-roots.js";

/** The changed files that no target covers. Without `before`, any file may have changed. */
export function accountForChanges(
  selection: Selection,
  before: Snapshot | undefined,
  targets: readonly CheckTarget[],
): UncheckedFile[] {
  const { project, snapshot } = selection;
  const changes = before ? findChanges(before, snapshot) : { paths: [...snapshot.paths()], submodules: [] };
  const targetPaths = new Set(targets.map(({ schema }) => schema.path));
  // An import is judged as a part of each schema that imports it, and so is the file that a link leads to.
  const importedPaths = once(
    () =>
      new Set(
        targets
          .flatMap(listVersions)
          .flatMap(linkedFiles)
          .map(({ path }) => path),
      ),
  );
  const isJudged = (path: string): boolean =>
    targetPaths.has(path) || importedPaths().has(followLinks(path, snapshot.links?.()));
  const isOurs = (path: string): boolean => selection.isChosen(path) && selection.covers(path);

  // A schema that is renamed to `order.txt` would otherwise only seem to be deleted.
  const removed = targets.filter(({ status }) => status === "removed");
  const removedNames = new Set(removed.map(({ schema }) => firstName(schema.path)));
  const isRenamed = (path: string): boolean => {
    const source = removedNames.has(firstName(path)) && !before?.has(path) ? snapshot.file(path)?.source : undefined;
    return source !== undefined && resembledFormat(source) !== undefined;
  };

  const declaresNoType = (path: string): boolean => selection.has(path) && selection.schemasAt(path).length === 0;

  const files = changes.paths
    .filter((path) => !targetPaths.has(path) && isOurs(path) && snapshot.has(path) && !declaresNoType(path))
    .filter((path) => (isSchemaLike(selection, before, path) || isRenamed(path)) && hasChanged(snapshot, before, path))
    .filter((path) => project.discovery.isLeftOut(snapshot, path) || !isJudged(path));
  const submodules = changes.submodules.filter(
    (folder) => isOurs(folder) && before && hasUncheckedSchemas(folder, { before, after: snapshot }, isJudged),
  );
  const whole = [...files, ...submodules].map((path): UncheckedFile => {
    const file = describeUnchecked(selection, before, path);
    return file.standing === "routine" && isRenamed(path) ? { ...file, standing: "accepted" } : file;
  });
  const partial = changes.paths
    .filter((path) => targetPaths.has(path) && isOurs(path))
    .flatMap((path) => accountForUnpickedRoots(selection, before, path) ?? []);
  return [...whole, ...partial].sort((first, second) => compareText(first.source.path, second.source.path));
}

function listVersions({ current, consumers = [] }: CheckTarget): SchemaVersion[] {
  return [current, ...consumers.map(({ version }) => version)].filter((each) => each instanceof SchemaVersion);
}

/** A file's name up to its first dot. */
function firstName(path: string): string {
  return baseName(path).replace(/(?<=.)\..*/s, "");
}

/**
 * Leaves to the ledger the files that a glob matches, but that are in no known format, such as sample messages. One that
 * the user named, or that was a schema before, stays a target and cannot be judged.
 */
export function withoutUnrecognised(selection: Selection, targets: readonly CheckTarget[]): CheckTarget[] {
  return targets.filter(
    ({ schema, status, previous }) =>
      !schema.unrecognised ||
      status !== "changed" ||
      selection.named.includes(schema.path) ||
      (previous !== undefined && !previous.schema.unrecognised),
  );
}

/** Why the file or submodule at a path is not checked. */
export function describeUnchecked(selection: Selection, before: Snapshot | undefined, path: string): UncheckedFile {
  const { project, snapshot } = selection;
  const relative = displayPath(path, project.root);
  const submodule = snapshot.submodules?.get(path);
  const source = (submodule ? undefined : snapshot.file(path)?.source) ?? { path, text: "", quirks: [] };
  // The text is left out, since the cause is at no line of it.
  const common = { source: { ...source, path, text: "" }, subject: fileStem(path) };
  const orIgnore = `If it needs no check, add ${JSON.stringify(relative)} to "ignore" in a change of its own.`;

  if (project.discovery.isIgnored(path)) {
    const former = before && project.asOf(before);
    const wasIgnored = former?.discovery.isIgnored(path) ?? true;
    // A baseline without a config is read with today's, but nobody has agreed to what that ignores yet.
    const isFirstConfig = before !== undefined && project.configPath !== undefined && !project.configIn(before).value;
    return {
      ...common,
      reason: "ignored",
      message: wasIgnored
        ? "The config ignores the file."
        : "The config ignores the file, though the baseline's did not.",
      fix: 'Take the file out of "ignore", or review the change yourself and approve it with a waiver.',
      standing: !wasIgnored ? "open" : isFirstConfig ? "accepted" : "routine",
    };
  }
  const bufYaml = project.discovery.excludedBy(snapshot, path);
  if (bufYaml !== undefined) {
    const wasExcluded = !before || project.asOf(before).discovery.isLeftOut(before, path);
    // A module that arrives together with its excluded files takes nothing out of the check.
    const isOpen = !wasExcluded && (before.has(path) || before.has(bufYaml));
    return {
      ...common,
      reason: "ignored",
      message: `${project.show(bufYaml)} excludes the file${isOpen ? ", though the baseline's did not" : ""}.`,
      fix: "Merge the edit of buf.yaml by itself first, or review the change yourself and approve it with a waiver.",
      standing: wasExcluded ? "routine" : isOpen ? "open" : "accepted",
    };
  }
  if (submodule) {
    const message = submodule.isCheckedOut()
      ? "The submodule is at another commit, and only the files that this project imports from it were checked."
      : "The submodule is at another commit, and is not checked out.";
    const step = submodule.isCheckedOut()
      ? "Check its schemas in their own repository"
      : "Run git submodule update --init";
    return { ...common, reason: "submodule", message, fix: `${step}. ${orIgnore}`, standing: "open" };
  }
  if (selection.has(path) || classifyLookAlike(snapshot, path) === "unsupported") {
    const fix = `${advisePayloadRoot(source) ?? "Check a schema that is generated from it."} ${orIgnore}`;
    return { ...common, reason: "unsupported", message: describeUnsupported(source), fix, standing: "open" };
  }
  const isDiscoverable = project.discovery.detectSchema(snapshot, path) !== undefined;
  const format = hasSchemaExtension(path) ? undefined : resembledFormat(source);
  return {
    ...common,
    reason: "no-entry",
    message: isDiscoverable
      ? 'No entry of "schemas" in the config matches the file.'
      : "The file looks like a schema, but neither its name nor the config says that it is one.",
    fix: isDiscoverable
      ? adviseSettings(project, { discover: true })
      : adviseEntries(project, [{ path, entry: undefined }], format && { format }),
    standing: "open",
  };
}

/** Whether a file is, was or looks like a schema. */
export function isSchemaLike(selection: Selection, before: Snapshot | undefined, path: string): boolean {
  const { project, snapshot } = selection;
  const { discovery } = project;
  if (discovery.isInToolFolder(path) || discovery.isToolFile(path) || discovery.isConsumerFile(path)) return false;
  if (discovery.entryFor(path) || classifyLookAlike(snapshot, path)) return true;
  // An edit can make a schema unrecognisable, and so can an edit of the config.
  if (!before?.has(path)) return false;
  return project.asOf(before).discovery.entryFor(path) !== undefined || classifyLookAlike(before, path) !== undefined;
}

function hasChanged(after: Snapshot, before: Snapshot | undefined, path: string): boolean {
  const [old, current] = [before?.file(path), after.file(path)];
  if (!old || !current) return true;
  const link = after.links?.().get(path);
  // A link that leads out of the repository has no text to compare.
  return link !== undefined && current.failure ? link !== before?.links?.().get(path) : !old.hasSameText(current);
}
