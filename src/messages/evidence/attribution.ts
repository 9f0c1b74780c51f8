import { ROOT_PATH } from "../../compat/outline.js";
import type { FormatName } from "../../formats/index.js";
import type { Harm } from "../../formats/wire/harm.js";
import type { Finding } from "../../project/findings.js";
import { allBest } from "../../text/collections.js";

/** The findings that a harm to a real message bears out. In doubt it names one too many. */
export function findingsShownBy(
  { path, related = [] }: Harm,
  findings: readonly Finding[],
  format: FormatName,
): Finding[] {
  if (format !== "json") return findings.filter((finding) => finding.path === path || related.includes(finding.path));

  // A recursive schema can have one cause under two paths.
  const found = jsonFindingsAt(path, findings);
  return findings.filter((finding) => found.some((other) => placeOf(other) === placeOf(finding)));
}

function placeOf({ rule, file, line, column }: Finding): string {
  return `${rule} ${file}:${line}:${column}`;
}

function jsonFindingsAt(path: string, findings: readonly Finding[]): Finding[] {
  const harmed = stepsOf(path);
  const placed = findings.map((finding) => ({ finding, steps: stepsOf(finding.path) }));
  // A finding may stand at an object or a union around the value.
  const around = placed.filter(({ steps }) => steps.every((step, index) => isSame(step, harmed[index])));
  const nearest = allBest(around, ({ steps }) => steps.length);
  if (nearest[0]?.steps.length === harmed.length) return nearest.map(({ finding }) => finding);
  // A definition that is used in several places has its finding at one of them, so only the end of the path agrees.
  const elsewhere = harmed
    .map((_, cut) => harmed.slice(0, harmed.length - cut))
    .map((start) => placed.filter(({ steps }) => haveSameEnd(steps, start)))
    .find((alike) => alike.length > 0);
  return [...new Set([...nearest, ...(elsewhere ?? [])])].map(({ finding }) => finding);
}

const ANY = "*";

/** An index and a key of a map are both `*`. What is said of a map's names is said of the map. */
function stepsOf(path: string): string[] {
  const dotted = path
    .replace(ROOT_PATH, "")
    .replace(/\[\d*\]/g, `.${ANY}`)
    .replace(/\["(.*?)"\]/g, ".$1");
  return dotted.split(".").filter((step) => step !== "" && step !== "(names)");
}

function isSame(step: string | undefined, other: string | undefined): boolean {
  return step !== undefined && other !== undefined && (step === other || step === ANY || other === ANY);
}

/** The last name, and any indexes after it. */
function haveSameEnd(steps: readonly string[], others: readonly string[]): boolean {
  const [end, otherEnd] = [steps, others].map((all) => all.slice(all.findLastIndex((step) => step !== ANY)).join("."));
  return steps.length > 0 && end === otherEnd;
}
