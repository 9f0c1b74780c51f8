import { isBreaking, type Mismatch, type RuleInfo, spanOf } from "../../../compat/finding.js";
import { ROOT_PATH } from "../../../compat/outline.js";
import type { ComparisonRule, RuleContext, Sides } from "../../../compat/rule.js";
import { spanKey } from "../../../text/source.js";
import type { JsonSchema } from "../build.js";
import { checkSchemas } from "../check.js";
import { remainderStricter } from "../container-rules.js";
import { propertyInOpenObject, propertyNotAllowed } from "../object-rules.js";
import { shapeRules } from "../shape-rules.js";
import type { Demand } from "./demand.js";
import { demandsOf } from "./demands.js";
import { Layer } from "./layer.js";
import { constraintUnchecked, demandRules, mismatchOf } from "./rules.js";

const allowedByPolicy: ComparisonRule = {
  id: "json/allowed-by-lenient",
  severity: "info",
  summary: "STRICT would refuse this, and the LENIENT policy allows it.",
  example: {
    writer: `{ "type": "object" }`,
    reader: `{ "type": "object", "properties": { "bay": { "type": "integer" } } }`,
    policy: "LENIENT",
  },
};

const WAIVED_BY_LENIENT = new Set<RuleInfo>([propertyInOpenObject, propertyNotAllowed, remainderStricter]);

export const riskRules = [...demandRules, allowedByPolicy];

export function findRisks(pair: Sides<JsonSchema>, context: RuleContext): Mismatch[] {
  const [reader, writer] = [Layer.rootOf(pair.reader.unit), Layer.rootOf(pair.writer.unit)];
  const demands = demandsOf(reader, writer, context.policy);
  if (demands.length === 0 && context.policy === "STRICT") return [];

  const refusals = checkSchemas(pair, context).filter(isBreaking);
  const refused = new Set(refusals.map(placeOf));
  const missed = demands.flatMap((demand) => {
    const mismatch = mismatchOf(demand, writer.json, context);
    return refusals.length > 0 && mayEcho(demand, mismatch, refusals) ? [] : mismatch;
  });
  if (context.policy === "STRICT") return missed;

  const allowed = checkSchemas(pair, { ...context, policy: "STRICT" }).filter(
    (each) => WAIVED_BY_LENIENT.has(each.rule) && !refused.has(placeOf(each)),
  );
  const fix = "Make sure that no producer relies on what the old schema allowed here.";
  const remarks = allowed.map((each) => {
    const message = `${each.message} The LENIENT policy allows this.`;
    return { ...each, rule: allowedByPolicy, registryCodes: [], message, fix };
  });
  return [...missed, ...remarks];
}

/** The search also finds what the registry refuses, and all that follows from it further down. */
function mayEcho({ writer, zone, path }: Demand, { rule }: Mismatch, refusals: readonly Mismatch[]): boolean {
  if (rule === constraintUnchecked || (!zone && writer.layers.length === 0)) return true;
  return refusals.some((refusal) => {
    const isBelow = refusal.path === ROOT_PATH || [".", "["].some((mark) => path.startsWith(refusal.path + mark));
    return (
      isBelow &&
      (shapeRules.some((each) => each === refusal.rule) ||
        ("missingFrom" in refusal.writer && refusal.path !== ROOT_PATH))
    );
  });
}

function placeOf({ reader, path }: Mismatch): string {
  return `${spanKey(spanOf(reader))} ${path}`;
}
