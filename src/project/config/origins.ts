import type { SharedSettings } from "./config.js";
import { listSettings, settingText } from "./shared-settings.js";

/** A setting that is in force, and where it was set. */
export interface SettingOrigin {
  /** A key of the config. Those inside `rules` and `lint` are written as `rules.avro/field-renamed` and `lint.preset`. */
  readonly setting: string;
  readonly value: string;
  /** A file, a flag such as `--level`, or `default`. */
  readonly from: string;
  /** Set where a locked parent gives the setting a floor. */
  readonly locked?: true;
}

/** Settings, with the file or flag that each comes from by the setting's name. */
export interface TracedSettings {
  readonly settings: SharedSettings;
  readonly origins: Readonly<Record<string, string>>;
}

/** The part of `Project` that is needed here, declared apart to avoid an import cycle. */
interface ConfiguredFolder {
  readonly config: { readonly floors?: readonly SharedSettings[] };
  readonly inheritance: { readonly inForce: TracedSettings };
}

const DEFAULTS: SharedSettings = { compatibility: "BACKWARD", policy: "STRICT", failOn: "breaking" };

/** The project's level, policy and `failOn`, and each other setting that a file or a flag gives it. */
export function listSettingOrigins({ config, inheritance }: ConfiguredFolder): readonly SettingOrigin[] {
  const { settings, origins } = inheritance.inForce;
  const locked = new Set(config.floors?.flatMap((floor) => [...listSettings(floor).keys()]));
  return [...listSettings({ ...DEFAULTS, ...settings })].map(([setting, value]) => ({
    setting,
    value: settingText(value),
    from: origins[setting] ?? "default",
    ...(locked.has(setting) && { locked: true }),
  }));
}
