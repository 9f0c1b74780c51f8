import type { Level, Policy } from "../compat/level.js";
import { type Release, releasesFor } from "../compat/release.js";
import type { SchemaFile } from "./catalog.js";
import type { Config } from "./config/config.js";
import type { Overrides } from "./options.js";

export interface Settings {
  readonly level: Level;
  readonly policy: Policy;
  readonly releases: readonly Release[];
}

export function settingsFor({ entry }: SchemaFile, config: Config, overrides: Overrides): Settings {
  return {
    level: overrides.level ?? entry?.compatibility ?? config.compatibility ?? "BACKWARD",
    policy: overrides.policy ?? entry?.policy ?? config.policy ?? "STRICT",
    releases: releasesFor(overrides.registryVersion ?? config.registryVersion),
  };
}
