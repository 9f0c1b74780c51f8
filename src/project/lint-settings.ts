import { type LintContext, type LintPreset, NAME_KINDS } from "../compat/lint-rule.js";
import type { Config, LintConfig } from "./config/config.js";
import { toLintConfig } from "./config/shared-settings.js";

export type LintSettings = Pick<LintContext, "naming" | "requiredMetadata" | "isOn">;

/**
 * The lint rules that a config turns on: by a preset, by naming a rule under `rules`, or by giving a rule its settings.
 * `fallback` is the preset for a config that has none. The result is `undefined` if no rule is on.
 */
export function resolveLint(config: Config, fallback?: LintPreset): LintSettings | undefined {
  const { rules = {} } = config;
  const given = toLintConfig(config);
  const preset = given ? (given.preset ?? "recommended") : fallback;
  return preset || Object.keys(rules).some(isLintRuleId) ? presetSettings(preset, given, rules) : undefined;
}

export function presetSettings(preset?: LintPreset, given?: LintConfig, rules: Config["rules"] = {}): LintSettings {
  const patterns = NAME_KINDS.map((kind) => [kind, [given?.naming?.[kind] ?? []].flat()] as const);
  const naming = Object.fromEntries(patterns.filter(([, list]) => list.length > 0));
  const hasSettings: Partial<Record<string, boolean>> = {
    "lint/naming": Object.keys(naming).length > 0,
    "lint/missing-metadata": given?.requiredMetadata !== undefined,
  };
  const isOn: LintSettings["isOn"] = (rule) =>
    rules[rule.id] === undefined
      ? preset === "strict" || preset === rule.preset || hasSettings[rule.id] === true
      : rules[rule.id] !== "off";
  return { naming, requiredMetadata: given?.requiredMetadata ?? ["owner"], isOn };
}

export function isLintRuleId(id: string): boolean {
  return id.startsWith("lint/");
}
