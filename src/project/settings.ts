import type { Dialect, DialectName } from "../compat/dialect.js";
import type { Level, Policy } from "../compat/level.js";
import { type DialectOptions, findDialect } from "../formats/dialects/index.js";
import type { EffectiveConfig, SharedSettings } from "./config/config.js";
import type { SchemaFile } from "./discovery/schema-file.js";
import { raiseToFloor } from "./floor.js";
import type { Overrides } from "./options.js";

export interface CompatSettings {
  readonly level: Level;
  readonly policy: Policy;
  readonly dialect: Dialect;
}

/** A schema's level, policy and dialect: from the overrides, else its entry, else the config, else the defaults. */
export function resolveSettings(
  schema: SchemaFile,
  config: EffectiveConfig,
  overrides: Overrides,
  known?: DialectName,
): CompatSettings {
  const { level = "BACKWARD", policy = "STRICT" } = statedCompat(schema, config, overrides);
  return { level, policy, dialect: resolveDialect(config, overrides, known) };
}

/**
 * The same level and policy, without the defaults. The overrides may also be a registry's own settings, which no lock
 * changes, so they are not raised here: `raisedFlags` has those that are flags.
 */
export function statedCompat({ entry }: SchemaFile, config: EffectiveConfig, overrides: Overrides): Overrides {
  const { floors = [], raisedFlags } = config;
  const own = floors.reduce<SharedSettings>(raiseToFloor, {
    compatibility: entry?.compatibility,
    policy: entry?.policy,
  });
  return {
    level: raisedFlags?.compatibility ?? overrides.level ?? own.compatibility ?? config.compatibility,
    policy: raisedFlags?.policy ?? overrides.policy ?? own.policy ?? config.policy,
  };
}

/** The dialect that the overrides name, else the config, else the one that the registry in use is known to have. */
export function resolveDialect(config: EffectiveConfig, overrides: DialectOptions, known?: DialectName): Dialect {
  return findDialect({
    dialect: config.raisedFlags?.dialect ?? overrides.dialect ?? config.dialect ?? known,
    registryVersion: config.raisedFlags?.registryVersion ?? overrides.registryVersion ?? config.registryVersion,
  });
}
