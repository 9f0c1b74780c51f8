import type { Config, SharedSettings } from "./config/config.js";
import type { TracedSettings } from "./config/origins.js";
import { listSettings, mergeSettings, pickShared, settingText } from "./config/shared-settings.js";
import { defaultSeverity, raiseToFloor } from "./floor.js";

/** The shared settings of a config, merged with those of all that it extends. Files are named as they are shown. */
export interface Layer extends TracedSettings {
  /** The locked configs that it extends, directly or not. */
  readonly locks: readonly Lock[];
  /** One for each setting that had to be raised. */
  readonly warnings: readonly string[];
}

export interface Lock extends TracedSettings {
  readonly file: string;
}

/** Later layers win over earlier ones, except where that would go below a lock of any of them. */
export function stackLayers(layers: readonly Layer[]): Layer {
  const locks = [...new Map(layers.flatMap((layer) => layer.locks).map((lock) => [lock.file, lock])).values()];
  const merged = {
    settings: layers.map(({ settings }) => settings).reduce(mergeSettings, {}),
    origins: Object.fromEntries(layers.flatMap(({ origins }) => Object.entries(origins))),
  };
  const raised = enforceLocks(merged, locks);
  return { ...raised, warnings: [...new Set([...layers.flatMap(({ warnings }) => warnings), ...raised.warnings])] };
}

/** The settings that one file or flag states. */
export function ownLayer(config: Config, from: string): Layer {
  const settings = pickShared(config);
  const origins = Object.fromEntries([...listSettings(settings).keys()].map((name) => [name, from]));
  return { settings, origins, locks: [], warnings: [] };
}

/** A layer as the configs that extend `file` get it. What a locked file has inherited is a part of its floor. */
export function lockedBy(layer: Layer, file: string): Layer {
  const { settings, origins, locks } = layer;
  return { ...layer, locks: [...locks, { file, settings, origins }] };
}

export function enforceLocks(stated: TracedSettings, locks: readonly Lock[]): Layer {
  let { settings } = stated;
  const raisedBy = new Map<string, Lock>();
  for (const lock of locks) {
    const raised = raiseToFloor(settings, lock.settings);
    for (const name of listDifferences(settings, raised)) raisedBy.set(name, lock);
    settings = raised;
  }

  const [before, after] = [listSettings(stated.settings), listSettings(settings)];
  const [origins, warnings]: [Record<string, string>, string[]] = [{ ...stated.origins }, []];
  for (const [name, lock] of raisedBy) {
    const [given, result, from] = [before.get(name), after.get(name), stated.origins[name]];
    // Adding to a list is no attempt to lower it.
    const isAddition = typeof given === "object" && given.length > 0;
    origins[name] = isAddition && from !== lock.file ? `${lock.file} and ${from}` : lock.file;
    if (given === undefined || isAddition) continue;
    const least = settingText(listSettings(lock.settings).get(name) ?? result ?? ruleDefault(name, lock));
    const applied = settingText(result ?? least);
    warnings.push(
      `${from} sets ${name} to ${settingText(given)}, but ${lock.file} is locked at ${least}, so ${applied} applies.`,
    );
  }
  return { settings, origins, locks, warnings };
}

function listDifferences(first: SharedSettings, second: SharedSettings): string[] {
  const [before, after] = [listSettings(first), listSettings(second)];
  return [...new Set([...before.keys(), ...after.keys()])].filter(
    (name) => `${before.get(name)}` !== `${after.get(name)}`,
  );
}

/** Only a rule can lose its setting to a floor. */
function ruleDefault(name: string, { settings }: Lock): string {
  return defaultSeverity(name.slice("rules.".length), settings);
}
