import type { Mismatch } from "../../../compat/finding.js";
import { applyRules, type RuleContext, type Sides } from "../../../compat/rule.js";
import type { Slot } from "../model.js";
import { choiceRules, recordRules, symbolRules } from "./named-rules.js";
import { resolutionOf } from "./resolution.js";
import { valueRules, withMeanings } from "./value-rules.js";

export const riskRules = [...valueRules, ...recordRules, ...symbolRules, ...choiceRules];

/** `path` names the pair, where that is a field's type and not a whole schema. */
export function findRisks(pair: Sides<Slot>, context: RuleContext, path?: string): Mismatch[] {
  const { values, records, enums, choices } = resolutionOf(pair, path);
  return [
    ...values.filter(mayDiffer).flatMap((each) => applyRules(valueRules, withMeanings(each), context)),
    ...records.flatMap((each) => applyRules(recordRules, each, context)),
    ...enums.flatMap((each) => applyRules(symbolRules, each, context)),
    ...choices.flatMap((each) => applyRules(choiceRules, each, context)),
  ];
}

/** Most pairs are one bare word twice, and this spares them the rules. */
function mayDiffer({ reader: { type: reader }, writer: { type: writer } }: Sides<Slot>): boolean {
  return reader.kind !== writer.kind || reader.node.kind === "object" || writer.node.kind === "object";
}
