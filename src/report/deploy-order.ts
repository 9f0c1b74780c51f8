import type { ConsumerImpact, ConsumerStatus } from "../check/targets/target.js";
import type { Level } from "../compat/level.js";

/** Who has to deploy first, given the levels that a change meets. Where consumers are named, their list says it instead. */
export function deployOrder(levels: readonly Level[], consumers?: readonly ConsumerStatus[]): string | undefined {
  const isUnaffected = (consumers ?? []).every(({ impact }) => impact === "none" || impact === "fallback");
  if (levels.includes("FULL")) return isUnaffected ? "deploy in any order" : undefined;
  if (levels.includes("BACKWARD")) return consumers ? undefined : "deploy consumers first";
  if (!levels.includes("FORWARD")) return "no order of deployment is safe";
  return isUnaffected ? "deploy producers first" : undefined;
}

const IMPACT_LABELS: Record<ConsumerImpact, string> = {
  "deploy-first": "Deploy first",
  unknown: "Not checked",
  fallback: "Will read a default",
  none: "Not affected",
};

/** "Deploy first: billing. Not affected: fraud, stats." `show` makes a consumer's name safe for where it is printed. */
export function consumerList(consumers: readonly ConsumerStatus[], show = (name: string) => name): string {
  const sentences = Object.entries(IMPACT_LABELS).flatMap(([wanted, label]) => {
    const names = consumers.filter(({ impact }) => impact === wanted).map(({ name }) => show(name));
    return names.length > 0 ? `${label}: ${names.join(", ")}.` : [];
  });
  return sentences.join(" ");
}
