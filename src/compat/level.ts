export const LEVELS = [
  "NONE",
  "BACKWARD",
  "BACKWARD_TRANSITIVE",
  "FORWARD",
  "FORWARD_TRANSITIVE",
  "FULL",
  "FULL_TRANSITIVE",
] as const;
export type Level = (typeof LEVELS)[number];

export const POLICIES = ["STRICT", "LENIENT"] as const;
export type Policy = (typeof POLICIES)[number];

/** `backward`: the new schema reads old data. `forward`: the old schema reads new data. */
export type Direction = "backward" | "forward";

export function checkedDirections(level: Level): readonly Direction[] {
  if (level === "NONE") return [];
  if (level.startsWith("FULL")) return ["backward", "forward"];
  return level.startsWith("BACKWARD") ? ["backward"] : ["forward"];
}

export function isTransitive(level: Level): boolean {
  return level.endsWith("_TRANSITIVE");
}

/** The levels that one pair of versions meets. The transitive ones depend on more than a pair. */
export function levelsMet(broken: ReadonlySet<Direction>): Level[] {
  const pairwise = ["BACKWARD", "FORWARD", "FULL"] as const;
  return pairwise.filter((level) => !checkedDirections(level).some((direction) => broken.has(direction)));
}

/** The spelling that `LEVELS` and `POLICIES` use, from any letter case and with `-` or `_`. */
export function constantCase(name: string): string {
  return name.trim().toUpperCase().replaceAll("-", "_");
}
