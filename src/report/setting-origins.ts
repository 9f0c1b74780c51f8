import type { SettingOrigin } from "../project/config/origins.js";
import { sanitize } from "./terminal.js";

/** One indented line for each setting, in columns: its name, its value, and where that came from. */
export function settingOriginLines(origins: readonly SettingOrigin[]): string[] {
  const rows = origins.map(({ setting, value, from, locked }) => ({
    setting,
    value: sanitize(value),
    source: `${sanitize(from)}${locked ? " (locked)" : ""}`,
  }));
  const settingWidth = Math.max(...rows.map(({ setting }) => setting.length));
  const valueWidth = Math.max(...rows.map(({ value }) => value.length));
  return rows.map(
    ({ setting, value, source }) => `  ${setting.padEnd(settingWidth)}  ${value.padEnd(valueWidth)}  ${source}`,
  );
}
