// The last step of a check: diagnostics become the public `Finding` (finding.ts), in reading order, each with its
// waiver (waivers.ts) and an example message (examples.ts).
import { type Diagnostic, SEVERITIES } from "../../compat/diagnostic.js";
import type { ExampleResult } from "../../compat/example.js";
import { isLintRule } from "../../compat/lint-rule.js";
import { schemaRules } from "../../compat/schema-rules.js";
import type { FormatName } from "../../formats/index.js";
import { once } from "../../text/collections.js";
import { compareText } from "../../text/wording.js";
import { type Finding, toFinding } from "./finding.js";

export interface FindingOptions {
  /** Absent for a file that was not checked. */
  readonly format: FormatName | undefined;
  /** Files are named relative to this folder. */
  readonly cwd: string;
  /** `false` skips the search for example messages. */
  readonly examples?: boolean | undefined;
  /** What the configs make of the diagnostic. */
  readonly weigh?: (diagnostic: Diagnostic) => Partial<Pick<Finding, "waived" | "waiver" | "failOn" | "config">>;
  /** Whether `--fix` would remove the diagnostic. */
  readonly isFixable?: (diagnostic: Diagnostic) => boolean;
}

/** The findings for one schema's diagnostics: the cause of an invalid schema, then the most severe, then by place. */
export async function finishFindings(diagnostics: readonly Diagnostic[], options: FindingOptions): Promise<Finding[]> {
  const { format, cwd, examples = true, weigh, isFixable } = options;
  const searches = once(async () => format && new (await import("./examples.js")).ExampleSearches(format));
  const findExample = async (diagnostic: Diagnostic): Promise<ExampleResult | undefined> => {
    const { id, severity } = diagnostic.rule;
    if (id.startsWith("sink/")) return { noExample: "every message can be read; it is the table that is harmed" };
    if (isLintRule(diagnostic.rule)) return undefined;
    if (!examples || severity === "info" || id.startsWith("registry/")) return undefined;
    if (diagnostic.noExample) return { noExample: diagnostic.noExample };
    if (id.startsWith("project/")) return { noExample: "this is about the check, and not about any one message" };
    return (await searches())?.find(diagnostic);
  };

  const hasUndefinedName = diagnostics.some(({ rule }) => rule === schemaRules.undefinedName);
  const isCause = ({ rule }: Diagnostic): boolean => hasUndefinedName && rule === schemaRules.importNotFound;
  const sorted = diagnostics
    .map((diagnostic) => ({ diagnostic, finding: toFinding(diagnostic, cwd) }))
    .sort((a, b) => +isCause(b.diagnostic) - +isCause(a.diagnostic) || inReadingOrder(a.finding, b.finding));
  const findings: Finding[] = [];
  for (const { diagnostic, finding } of sorted) {
    const { fix, ...rest } = finding;
    const isAutomatic = diagnostic.repair && isFixable?.(diagnostic);
    findings.push({
      ...rest,
      ...weigh?.(diagnostic),
      ...(await findExample(diagnostic)),
      ...(fix && { fix: isAutomatic ? { ...fix, automatic: true } : fix }),
    });
  }
  return findings;
}

function inReadingOrder(a: Finding, b: Finding): number {
  const bySeverity = SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity);
  return bySeverity || compareText(a.file, b.file) || a.line - b.line || a.column - b.column;
}
