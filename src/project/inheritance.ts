// A config's `extends`. parents.ts loads the parents from a snapshot, through parent-files.ts, which decides what may be
// read. layers.ts merges their settings and keeps track of where each came from, and floor.ts raises a setting to a
// locked parent's. This file puts the project's own config and the flags on top.
import type { Config, EffectiveConfig, SharedSettings } from "./config/config.js";
import type { TracedSettings } from "./config/origins.js";
import { listSettings, pickShared } from "./config/shared-settings.js";
import { enforceLocks, type Layer, type Lock, lockedBy, ownLayer, stackLayers } from "./layers.js";
import type { OpenOptions } from "./workspace.js";

export interface Inheritance {
  readonly config: EffectiveConfig;
  /** The config's settings with the flags on top. */
  readonly inForce: TracedSettings;
  /** The floors for the configs in the project's subfolders: those that hold for it, and its own if it is locked. */
  readonly nestedLocks: readonly Lock[];
  /** One for each setting of a config, an entry or a flag that had to be raised. */
  readonly warnings: readonly string[];
}

interface Inputs {
  /** The project's own config, as it is written. */
  readonly own: Config;
  readonly file: string;
  readonly parents: readonly Layer[];
  /** For a config in a subfolder: that of the project around it. */
  readonly outer: Inheritance | undefined;
  readonly flags: OpenOptions;
}

export function inherit({ own, file, parents, outer, flags }: Inputs): Inheritance {
  const outerLayers = (outer?.nestedLocks ?? []).map((lock): Layer => ({ ...lock, locks: [lock], warnings: [] }));
  const layer = stackLayers([...outerLayers, ...parents, ownLayer(own, file)]);
  const { locks } = layer;
  const statedFlags = stackLayers(flagLayers(flags));
  const raisedFlags = enforceLocks(statedFlags, locks);
  const entryWarnings = (locks.length > 0 ? (own.schemas ?? []) : []).flatMap((entry) => {
    const stated = ownLayer(entry, `The entry for ${[entry.files].flat().join(", ")} in ${file}`);
    return enforceLocks(stated, locks).warnings;
  });

  const local = Object.entries(own).filter(([key]) => !(key in pickShared(own)));
  const floors = { floors: locks.map(({ settings }) => settings), raisedFlags: raisedFlags.settings };
  return {
    config: { ...Object.fromEntries(local), ...layer.settings, ...(locks.length > 0 && floors) },
    inForce: {
      settings: { ...layer.settings, ...raisedFlags.settings },
      origins: { ...layer.origins, ...raisedFlags.origins },
    },
    nestedLocks: (own.locked ? lockedBy(layer, file) : layer).locks,
    warnings: [...new Set([...layer.warnings, ...entryWarnings, ...raisedFlags.warnings])],
  };
}

function flagLayers({ level, policy, failOn, dialect, registryVersion }: OpenOptions): Layer[] {
  const byFlag: Record<string, SharedSettings> = {
    "--level": { compatibility: level },
    "--policy": { policy },
    "--fail-on": { failOn },
    "--dialect": { dialect },
    "--registry-version": { registryVersion },
  };
  return Object.entries(byFlag).flatMap(([flag, stated]) =>
    listSettings(stated).size > 0 ? ownLayer(stated, flag) : [],
  );
}
