import { once } from "../text/collections.js";
import { attempt } from "../text/errors.js";
import { joinList } from "../text/wording.js";
import { type FoundConfig, readConfig } from "./config/find.js";
import { type ParentReference, parentError } from "./config/parent-reference.js";
import { listLocalKeys } from "./config/shared-settings.js";
import { displayPath } from "./files/paths.js";
import type { Snapshot } from "./files/snapshot.js";
import type { DefaultBase } from "./git/base-commit.js";
import { type Layer, lockedBy, ownLayer, stackLayers } from "./layers.js";
import { ParentFiles, type ParentScope } from "./parent-files.js";
import type { Trust } from "./trust.js";
import type { Workspace } from "./workspace.js";

/** What a config extends, in one snapshot. */
export interface Parents {
  /** Those that `--extends` names, and then the config's own. */
  readonly layers: readonly Layer[];
  /** Every file that those were read from, with the keys in it that are not inherited. */
  readonly files: readonly { readonly path: string; readonly localKeys: readonly string[] }[];
  /** Why some were left out. Only an earlier snapshot's can be, since today's error can be mended. */
  readonly failures: readonly string[];
}

export const NO_PARENTS: Parents = { layers: [], files: [], failures: [] };

/** Far more than any real policy needs, and far less than the stack can take. */
const MAX_DEPTH = 100;

/** The part of `Project` that is needed here, declared apart to avoid an import cycle. */
interface ConfiguredFolder {
  readonly workspace: Workspace;
  today(): Snapshot;
  trust(): Trust;
  baseCommit(): DefaultBase;
}

/** The parents of a config, and those that `--extends` gives it, as they are today or in an earlier snapshot. */
export function loadParents(
  project: ConfiguredFolder,
  found: FoundConfig | undefined,
  moment: Pick<ParentScope, "earlier" | "standIn"> = {},
): Parents {
  const { workspace } = project;
  if (!found?.extends.length && workspace.options.extends === undefined) return NO_PARENTS;
  const scope = { workspace, today: project.today(), isUntrusted: () => project.trust().isUntrusted };
  const inBaseCommit = once((): Parents => {
    const commit = attempt(project.baseCommit).value?.commit;
    const base = commit ? workspace.git("CI").commit(commit) : undefined;
    const file = found && base?.file(found.path);
    const former = file && attempt(() => readConfig(found.path, workspace.cwd, file)).value;
    return base ? walkParents(former, { ...scope, earlier: base, isVouchedFor: () => true }) : NO_PARENTS;
  });
  const isVouchedFor = (path: string): boolean => inBaseCommit().files.some((parent) => parent.path === path);
  return walkParents(found, { ...scope, ...moment, isVouchedFor });
}

/** `exempt` is a config whose keys take effect anyway, since its own project is being checked too. */
export function localKeyWarnings({ files }: Parents, cwd: string, exempt?: string): string[] {
  return files
    .filter(({ path, localKeys }) => localKeys.length > 0 && path !== exempt)
    .map(({ path, localKeys }) => {
      const keys = joinList(localKeys.map((key) => `"${key}"`));
      return `${keys} of ${displayPath(path, cwd)} cannot be inherited. Set what this project needs in its own config, and extend a file that has only shared settings.`;
    });
}

/** Reads each file once, however many others extend it. */
function walkParents(found: FoundConfig | undefined, scope: ParentScope): Parents {
  const { cwd, options } = scope.workspace;
  const source = new ParentFiles(scope);
  const loaded = new Map<string, { readonly layer: Layer; readonly localKeys: string[] }>();
  const failures: string[] = [];
  const show = (path: string): string => displayPath(path, cwd);

  const load = (reference: ParentReference, chain: readonly string[]): Layer => {
    const { path, read } = source.find(reference);
    if (chain.includes(path)) {
      const cycle = [...chain.slice(chain.indexOf(path)), path].map(show).join(" → ");
      throw parentError(reference, `closes a cycle: ${cycle}`, 'Take one of these out of "extends".');
    }
    if (chain.length > MAX_DEPTH)
      throw parentError(reference, `ends a chain of more than ${MAX_DEPTH} configs`, "Merge some of them.");
    const known = loaded.get(path);
    if (known) return known.layer;
    const parent = read();
    const { config } = parent;
    const merged = stackLayers([...loadAll(listReferences(parent), [...chain, path]), ownLayer(config, show(path))]);
    const layer = config.locked ? lockedBy(merged, show(path)) : merged;
    loaded.set(path, { layer, localKeys: listLocalKeys(config) });
    return layer;
  };
  const loadAll = (references: readonly ParentReference[], chain: readonly string[]): Layer[] =>
    references.flatMap((reference) => {
      const { value, error } = attempt(() => load(reference, chain));
      if (error && !scope.earlier) throw error;
      if (error) failures.push(error.place ? `${error.place.file}: ${error.message}` : error.message);
      return value ?? [];
    });

  const layers = [
    ...loadAll(
      [options.extends ?? []].flat().map((name) => ({ name })),
      [],
    ),
    ...(found ? loadAll(listReferences(found), [found.path]) : []),
  ];
  return { layers, files: [...loaded].map(([path, { localKeys }]) => ({ path, localKeys })), failures };
}

function listReferences({ path, extends: names }: FoundConfig): ParentReference[] {
  return names.map((each) => ({ ...each, namedBy: path }));
}
