import { attempt } from "../text/errors.js";
import { joinList } from "../text/wording.js";
import type { FoundConfig } from "./config/find.js";
import { type ParentReference, parentError } from "./config/parent-reference.js";
import { listLocalKeys } from "./config/shared-settings.js";
import { displayPath } from "./files/paths.js";
import { type Layer, lockedBy, ownLayer, stackLayers } from "./layers.js";
import { ParentFiles, type ParentScope } from "./parent-files.js";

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

/** Reads each file once, however many others extend it. */
export function loadParents(found: FoundConfig | undefined, scope: ParentScope): Parents {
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
      if (error) failures.push(error.message);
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

/** `exempt` is a config whose keys take effect anyway, since its own project is being checked too. */
export function localKeyWarnings({ files }: Parents, cwd: string, exempt?: string): string[] {
  return files
    .filter(({ path, localKeys }) => localKeys.length > 0 && path !== exempt)
    .map(({ path, localKeys }) => {
      const keys = joinList(localKeys.map((key) => `"${key}"`));
      return `${keys} of ${displayPath(path, cwd)} cannot be inherited. Set what this project needs in its own config, and extend a file that has only shared settings.`;
    });
}

function listReferences({ path, extends: names }: FoundConfig): ParentReference[] {
  return names.map((each) => ({ ...each, namedBy: path }));
}
