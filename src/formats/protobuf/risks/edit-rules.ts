import type { Mismatch, RuleInfo } from "../../../compat/diagnostic.js";
import type { EditContext } from "../../../compat/edit-risks.js";
import type { ReaderWriter } from "../../../compat/rule.js";
import type { ProtoSchema } from "../schema/build.js";

export const editRules: readonly RuleInfo[] = [];

export function findEditRisks(_pair: ReaderWriter<ProtoSchema>, _context: EditContext): Mismatch[] {
  return [];
}
