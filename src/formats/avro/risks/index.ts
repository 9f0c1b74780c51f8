// Changes that the registry accepts, but that make a real reader fail or change values. walk.ts pairs the two schemas'
// types as a reader does, and each kind of pair has a file of rules: values, records, enums and unions. history.ts
// compares with versions older than the one that the level checks.
//
// To add a rule, write its record in one of those files and add it to the list at the file's end. The example search
// needs no change: it works from the two spans of the finding.

import type { Mismatch } from "../../../compat/diagnostic.js";
import { applyRules, type ReaderWriter, type RuleContext } from "../../../compat/rule.js";
import type { Slot } from "../schema/model.js";
import { symbolRules } from "./enum-rules.js";
import { recordRules } from "./record-rules.js";
import { choiceRules } from "./union-rules.js";
import { valueRules, withLogicalTypes } from "./value-rules.js";
import { collectPairs } from "./walk.js";

export const riskRules = [...valueRules, ...recordRules, ...symbolRules, ...choiceRules];

/** `path` is the path of the pair, where that is a field's type and not a whole schema. */
export function findRisks(pair: ReaderWriter<Slot>, context: RuleContext, path?: string): Mismatch[] {
  const { values, records, enums, choices } = collectPairs(pair, path);
  const valuePairs = context.exhaustive ? values : values.filter(mayDiffer);
  return [
    ...valuePairs.flatMap((each) => applyRules(valueRules, withLogicalTypes(each), context)),
    ...records.flatMap((each) => applyRules(recordRules, each, context)),
    ...enums.flatMap((each) => applyRules(symbolRules, each, context)),
    ...choices.flatMap((each) => applyRules(choiceRules, each, context)),
  ];
}

/** Fast path: most pairs are the same primitive with no attributes, such as `"long"` twice, and trigger no rule. */
function mayDiffer({ reader: { type: reader }, writer: { type: writer } }: ReaderWriter<Slot>): boolean {
  return reader.kind !== writer.kind || reader.node.kind === "object" || writer.node.kind === "object";
}
