import { formatManifest } from "../../formats/index.js";
import type { EffectiveConfig } from "../../project/config/config.js";
import type { SchemaFile } from "../../project/discovery/schema-file.js";
import type { Overrides } from "../../project/options.js";
import { statedCompat } from "../../project/settings.js";
import type { CompatConfig } from "../../registry/registry.js";
import { groupBy } from "../../text/collections.js";
import { joinList } from "../../text/wording.js";

export type ConfiguredCompat = Partial<Pick<CompatConfig, "level" | "policy">>;

/** The level and the policy that a flag or the config sets for a schema. No default is filled in. */
export function configuredCompat(
  schema: SchemaFile,
  config: EffectiveConfig,
  overrides: Overrides = {},
): ConfiguredCompat {
  const { level, policy } = statedCompat(schema, config, overrides);
  return { ...(level && { level }), ...(policy && formatManifest(schema.format).hasPolicy && { policy }) };
}

interface SubjectSettings {
  readonly subject: string;
  readonly configured: ConfiguredCompat;
  readonly inForce: CompatConfig;
}

/** One warning for each way in which the config and the registry differ. */
export function driftWarnings(subjects: readonly SubjectSettings[]): string[] {
  const drifts = subjects.flatMap(({ subject, configured, inForce: { level, policy = "STRICT" } }) =>
    [
      [configured.level, level],
      [configured.policy, policy],
    ].flatMap(([wanted, actual]) => (wanted && wanted !== actual ? { subject, wanted, actual } : [])),
  );
  return [...groupBy(drifts, ({ wanted, actual }) => `${wanted}, but the registry has ${actual}`)].map(
    ([difference, group]) => {
      const names = joinList([...new Set(group.map(({ subject }) => subject))]);
      return `For ${names} the config names ${difference}. Both must hold; schemas set-compat --from-config applies the config's.`;
    },
  );
}
