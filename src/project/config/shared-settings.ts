import { NAME_KINDS } from "../../compat/lint-rule.js";
import type { Config, LintConfig, SharedSettings } from "./config.js";

/** Settings by the names that reports give them, such as `failOn`, `rules.avro/field-renamed` and `lint.preset`. */
export type SettingValues = ReadonlyMap<string, string | readonly string[]>;

const SCALAR_KEYS = ["compatibility", "policy", "failOn", "dialect", "registryVersion"] as const;
const SHARED_KEYS: readonly string[] = [...SCALAR_KEYS, "rules", "lint"];
const META_KEYS = ["$schema", "extends", "locked"];

/** The keys of a config that describe its own project, and so are not inherited. */
export function listLocalKeys(config: Config): string[] {
  return Object.keys(config).filter((key) => !SHARED_KEYS.includes(key) && !META_KEYS.includes(key));
}

export function pickShared(config: Config): SharedSettings {
  return Object.fromEntries(Object.entries(config).filter(([key]) => SHARED_KEYS.includes(key)));
}

/** `later` wins, setting by setting: each rule, and each part of `lint`, is a setting of its own. */
export function mergeSettings(earlier: SharedSettings, later: SharedSettings): SharedSettings {
  const [first, second] = [toLintConfig(earlier), toLintConfig(later)];
  const naming = first?.naming && second?.naming && { naming: { ...first.naming, ...second.naming } };
  return {
    ...earlier,
    ...later,
    ...(earlier.rules && later.rules && { rules: { ...earlier.rules, ...later.rules } }),
    ...(first && second && { lint: { ...first, ...second, ...naming } }),
  };
}

export function listSettings(settings: SharedSettings): SettingValues {
  const lint = toLintConfig(settings);
  const all = [
    ...SCALAR_KEYS.map((key) => [key, settings[key]] as const),
    ["lint.preset", lint?.preset] as const,
    ...NAME_KINDS.map((kind) => [`lint.naming.${kind}`, lint?.naming?.[kind] && [lint.naming[kind]].flat()] as const),
    ["lint.requiredMetadata", lint?.requiredMetadata] as const,
    ...Object.entries(settings.rules ?? {}).map(([id, severity]) => [`rules.${id}`, severity] as const),
  ];
  return new Map(all.flatMap(([name, value]) => (value === undefined ? [] : [[name, value] as const])));
}

export function settingText(value: string | readonly string[]): string {
  return typeof value === "string" ? value : value.join(", ") || "none";
}

export function toLintConfig({ lint }: SharedSettings): LintConfig | undefined {
  return typeof lint === "string" ? { preset: lint } : lint;
}
