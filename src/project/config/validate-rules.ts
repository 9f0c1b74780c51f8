import { arrayItems, asString, getMember, type JsonNode, memberSpan, objectMembers } from "../../text/json-tree.js";
import type { Span } from "../../text/source.js";
import { didYouMean } from "../../text/suggest.js";
import { TextError } from "../../text/text-error.js";
import { BREAKING_RULE_IDS, OTHER_RULE_IDS } from "./rule-ids.generated.js";

const KNOWN = [...BREAKING_RULE_IDS, ...OTHER_RULE_IDS];

/** Checks `rules` and `waivers` with better messages than the config's JSON Schema could give. Throws a `TextError`. */
export function checkRuleSettings(root: JsonNode): void {
  for (const [id, setting] of objectMembers(getMember(root, "rules"))) {
    checkId(id, memberSpan(setting));
    if (BREAKING_RULE_IDS.includes(id) && asString(setting) !== "breaking") {
      const message = `${id} is the registry's own verdict, so it cannot be lowered or turned off.`;
      throw new TextError(message, setting, 'Approve one change under "waivers", or choose another level.');
    }
  }
  for (const waiver of arrayItems(getMember(root, "waivers"))) {
    const [rule, reason, until] = ["rule", "reason", "until"].map((key) => getMember(waiver, key));
    if (rule?.kind === "string") checkId(rule.value, rule);
    if (reason?.kind === "string" && reason.value.trim() === "") {
      throw new TextError("A waiver needs a reason.", reason, "Say why the change is safe, for whoever reviews it.");
    }
    if (until && !isDay(asString(until) ?? "")) {
      throw new TextError('"until" must be a day of the calendar.', until, 'Write it as "2027-03-01".');
    }
  }
}

function checkId(id: string, span: Span): void {
  if (KNOWN.includes(id)) return;
  const meant = KNOWN.find((known) => known.endsWith(`/${id}`));
  const hint = meant ? ` Did you mean ${meant}?` : didYouMean(id, KNOWN);
  const fix = "Run schemas explain to list the rules. A schema that is invalid or cannot be judged must be corrected.";
  throw new TextError(`${id} is not a rule that can be set or waived.${hint}`, span, hint ? undefined : fix);
}

function isDay(text: string): boolean {
  return /^\d{4}-\d\d-\d\d$/.test(text) && (new Date(text).toJSON() ?? "").startsWith(text);
}
