import type { RegisterReport } from "../../commands/register/index.js";
import { jsonText } from "../json.js";

export function registerJson({ registry, dryRun, results, warnings }: RegisterReport): string {
  return jsonText({
    registry,
    dryRun,
    results: results.map(({ findings, diff, ...result }) => ({
      ...result,
      findings: findings.map(({ excerpt, ...finding }) => finding),
      changes: diff?.changes.map(({ trail, ...change }) => change),
    })),
    ...(warnings.length > 0 && { warnings }),
  });
}
