import type { Finding } from "../../check/findings/finding.js";
import { ROOT_PATH } from "../../compat/outline.js";
import type { Codec } from "../../formats/shared/wire/codec.js";
import type { ReadProblem } from "../../formats/shared/wire/read-problem.js";
import { highestScoring } from "../../text/collections.js";

/** The findings that a problem in a real message confirms. When in doubt, it returns too many rather than too few. */
export function traceToFindings(
  { path, related = [] }: ReadProblem,
  findings: readonly Finding[],
  codec: Codec,
): Finding[] {
  // An audit's paths are paths in the schema, as a finding's are. A validator's are paths in the value.
  if (!codec.validator) return findings.filter((finding) => finding.path === path || related.includes(finding.path));

  // A recursive schema can have one cause under two paths.
  const found = findingsAtValuePath(path, findings);
  return findings.filter((finding) => found.some((other) => findingKey(other) === findingKey(finding)));
}

function findingKey({ rule, file, line, column }: Finding): string {
  return `${rule} ${file}:${line}:${column}`;
}

function findingsAtValuePath(path: string, findings: readonly Finding[]): Finding[] {
  const problemSteps = splitPath(path);
  const placed = findings.map((finding) => ({ finding, steps: splitPath(finding.path) }));
  // A finding may be located at an object or a union that encloses the value.
  const enclosing = placed.filter(({ steps }) => steps.every((step, index) => stepsMatch(step, problemSteps[index])));
  const nearest = highestScoring(enclosing, ({ steps }) => steps.length);
  if (nearest[0]?.steps.length === problemSteps.length) return nearest.map(({ finding }) => finding);
  // A definition that is used in several places has its finding at one of them, so only the end of the path agrees.
  const elsewhere = problemSteps
    .map((_, cut) => problemSteps.slice(0, problemSteps.length - cut))
    .map((start) => placed.filter(({ steps }) => haveSameEnd(steps, start)))
    .find((alike) => alike.length > 0);
  return [...new Set([...nearest, ...(elsewhere ?? [])])].map(({ finding }) => finding);
}

const ANY = "*";

/** A list index and a map key both become `*`. A path to a map's keys, `(names)`, counts as the path to the map. */
function splitPath(path: string): string[] {
  const dotted = path
    .replace(ROOT_PATH, "")
    .replace(/\[\d*\]/g, `.${ANY}`)
    .replace(/\["(.*?)"\]/g, ".$1");
  return dotted.split(".").filter((step) => step !== "" && step !== "(names)");
}

function stepsMatch(step: string | undefined, other: string | undefined): boolean {
  return step !== undefined && other !== undefined && (step === other || step === ANY || other === ANY);
}

/** Compares the last field name, and any indexes after it. */
function haveSameEnd(steps: readonly string[], others: readonly string[]): boolean {
  const [end, otherEnd] = [steps, others].map((all) => all.slice(all.findLastIndex((step) => step !== ANY)).join("."));
  return steps.length > 0 && end === otherEnd;
}
