import type { Diagnostic, RuleInfo } from "../../../compat/diagnostic.js";
import { schemaRules } from "../../../compat/schema-rules.js";
import { printJson, quoteJson } from "../../../text/json-print.js";
import { type JsonNode, memberSpan } from "../../../text/json-tree.js";
import { describeType } from "./attributes.js";
import { decimalDefaultMisread, findMisreadDecimal } from "./decimal-default.js";
import { defaultUnusable, findDefaultFlaw, validateDefault } from "./defaults.js";
import { branchesOf, type Slot } from "./model.js";
import { detectSyntax } from "./syntax.js";
import { asUnparsable } from "./unparsable.js";

export const defaultNotFirstBranch: RuleInfo = {
  id: "avro/default-not-first-branch",
  severity: "info",
  summary: "A union's default fits a branch other than the first, which older Avro libraries refuse.",
  advice: "Put the default's type first in the union.",
};

interface DefaultSite {
  readonly slot: Slot;
  readonly path: string;
  readonly isComplete: (slot: Slot) => boolean;
  /** What the registry does with a default that does not fit its type. */
  readonly onMisfit: "refuse" | "accept" | "ignore";
}

/** All that there is to say about a field's default. */
export function* diagnoseDefault(value: JsonNode, site: DefaultSite): Iterable<Diagnostic> {
  const { slot, path, isComplete, onMisfit } = site;
  const place = { span: memberSpan(value), path };
  const flaw = findDefaultFlaw(value, slot, isComplete);
  const misread = findMisreadDecimal(value, slot, isComplete);
  const remedy = misread && { fix: misread.fix, repair: misread.repair };
  if (flaw) {
    const message = `The default of ${path} cannot be used: ${flaw}. A reader fails on any message that lacks the field.`;
    yield { rule: defaultUnusable, ...place, message, ...remedy };
  } else if (misread) {
    const message = `The default of ${path} is taken as raw bytes, so a consumer reads ${misread.reading}.`;
    yield { rule: decimalDefaultMisread, ...place, message, ...remedy, flaw: misread.reading };
  }
  if (onMisfit === "ignore") return;

  const branches = branchesOf(slot);
  if (validateDefault(value, slot, isComplete) === "valid") {
    if (!branches[0] || validateDefault(value, branches[0], isComplete) === "valid") return;
    const message = `The default of ${path} is not of the union's first type. The registry accepts that, but older Avro libraries refuse the schema.`;
    yield { rule: defaultNotFirstBranch, ...place, message };
  } else if (branches.every(isComplete)) {
    const message = `The default of ${path}, ${quoteJson(value)}, does not fit its type, ${describeType(slot.type)}.`;
    const misfit = { ...place, message, fix: defaultAdvice(value, slot, onMisfit) };
    if (onMisfit === "refuse") yield { rule: schemaRules.invalid, ...misfit };
    else if (!flaw) yield { ...asUnparsable(misfit), rule: defaultUnusable };
  } else {
    const message = `The default of ${path} cannot be checked, because its type is not defined before it.`;
    const unchecked = { ...place, message, fix: "Define the type first, or give a default of another branch." };
    yield onMisfit === "refuse"
      ? { rule: schemaRules.invalid, ...unchecked }
      : { ...asUnparsable(unchecked), rule: defaultUnusable };
  }
}

function defaultAdvice(value: JsonNode, { type }: Slot, onMisfit: DefaultSite["onMisfit"]): string {
  const { spell } = detectSyntax(value.source);
  if (value.kind === "string" && value.value === "null") return "Write null without quotes.";
  if (/"-?(NaN|Infinity)"/.test(printJson(value))) {
    const parser = onMisfit === "refuse" ? "the registry" : "Java";
    return `Give a finite number. JSON has no NaN or Infinity, and ${parser} reads them from a string only in a plain float or double field.`;
  }
  if (value.kind !== "null") return "Give a default of the field's type.";
  return type.kind === "union"
    ? `Add ${spell.type('"null"')} to the union.`
    : `Make the type a union: ${spell.type('["null", …]')}.`;
}
