import type { Mismatch, RuleInfo } from "../../../compat/diagnostic.js";
import type { EditContext } from "../../../compat/edit-risks.js";
import type { ReaderWriter } from "../../../compat/rule.js";
import type { Slot } from "../schema/model.js";

export const editRules: readonly RuleInfo[] = [];

export function findEditRisks(_pair: ReaderWriter<Slot>, _context: EditContext): Mismatch[] {
  return [];
}
