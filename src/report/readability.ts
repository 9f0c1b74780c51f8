import type { VersionReadability } from "../check/targets/target.js";
import { versionsText } from "../check/verdict/as-consumer.js";

/** What `--as-consumer` has found: "cannot read version 3; reads versions 1 and 2". */
export function readabilityText(versions: readonly VersionReadability[]): string {
  const verbs = [
    [false, "cannot read"],
    [null, "could not be tried on"],
    [true, "reads"],
  ] as const;
  const clauses = verbs.flatMap(([wanted, verb]) => {
    const numbers = versions.filter(({ readable }) => readable === wanted).map(({ version }) => version);
    return numbers.length > 0 ? `${verb} ${versionsText(numbers)}` : [];
  });
  return clauses.join("; ");
}
