// The library's `compareSchemas`: the check's verdict and findings for schema texts, with no project, config or file.
// options.ts checks the caller's input, and texts.ts hands it to the comparison in compat/compare.
import type { Finding } from "../../check/findings/finding.js";
import { finishFindings } from "../../check/findings/index.js";
import type { ComparisonVerdict } from "../../compat/compare/index.js";
import { TEXT_FOLDER } from "../arguments/schema-text.js";
import { type CompareOptions, readOptions } from "./options.js";
import { compareTexts } from "./texts.js";

export interface CompareResult {
  readonly verdict: ComparisonVerdict;
  /** Their `file` is "after" or the name of a reference, and their `against` is "before" or, in a history, "before[1]". */
  readonly findings: readonly Finding[];
}

/**
 * The registry's verdict on a change from `before` to `after`, with its causes and the risks that the registry would
 * let through. An invalid schema is a verdict. It rejects, with a `SchemaproofError`, only for invalid options.
 */
export async function compareSchemas(options: CompareOptions): Promise<CompareResult> {
  const comparison = readOptions(options);
  const { verdict, diagnostics } = await compareTexts(comparison);
  const { format } = comparison;
  return {
    verdict,
    findings: await finishFindings(diagnostics, { format, cwd: TEXT_FOLDER, examples: options.examples }),
  };
}
