import type { RuleInfo } from "../compat/finding.js";
import { schemaRules } from "../compat/schema-rules.js";
import { sinkRules } from "../compat/sinks.js";
import { FORMAT_NAMES, type FormatName, loadFormat, titleOf } from "../formats/index.js";
import { registryRules } from "./registry/rules.js";

export interface RuleGroup {
  readonly title: string;
  /** The format in which the rules' examples are written. */
  readonly format?: FormatName;
  readonly rules: readonly RuleInfo[];
}

/** Every rule that a finding can name. It loads all the formats. */
export async function ruleGroups(): Promise<RuleGroup[]> {
  const ofFormat = async (format: FormatName): Promise<RuleGroup> => {
    const { rules } = await loadFormat(format);
    return { title: titleOf(format), format, rules };
  };
  return [
    ...(await Promise.all(FORMAT_NAMES.map(ofFormat))),
    { title: "Sinks", format: "avro", rules: sinkRules },
    { title: "Any format", rules: Object.values(schemaRules) },
    { title: "Registries", rules: Object.values(registryRules) },
  ];
}
