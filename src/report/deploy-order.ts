import type { Level } from "../compat/level.js";

/** Who has to deploy first, given the levels that a change meets. */
export function deployOrder(levels: readonly Level[]): string {
  if (levels.includes("FULL")) return "deploy in any order";
  if (levels.includes("BACKWARD")) return "deploy consumers first";
  return levels.includes("FORWARD") ? "deploy producers first" : "no order of deployment is safe";
}
