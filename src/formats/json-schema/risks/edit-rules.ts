import type { Mismatch, RuleInfo } from "../../../compat/diagnostic.js";
import type { EditContext } from "../../../compat/edit-risks.js";
import type { ReaderWriter } from "../../../compat/rule.js";
import type { JsonSchema } from "../schema/build.js";

export const editRules: readonly RuleInfo[] = [];

export function findEditRisks(_pair: ReaderWriter<JsonSchema>, _context: EditContext): Mismatch[] {
  return [];
}
