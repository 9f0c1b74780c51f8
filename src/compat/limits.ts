import { fileStart, type Source } from "../text/source.js";
import { TextError } from "../text/text-error.js";
import type { Diagnostic } from "./diagnostic.js";
import { diagnoseTextError, schemaRules } from "./schema-rules.js";

/**
 * Runs `work`, and turns a limit that it hits (a `TextError`, or the end of the stack) into a diagnostic for
 * `otherwise`. One oversized schema thus never keeps the others from being checked.
 */
export function withinLimits<T>(
  file: { readonly source: Source },
  work: () => T,
  otherwise: (limit: Diagnostic) => T,
): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof TextError) return otherwise(diagnoseTextError(error));
    if (!(error instanceof RangeError && /call stack/.test(error.message))) throw error;
    const message = "The schema's types refer to each other in a chain too long to follow.";
    return otherwise({ rule: schemaRules.unjudgeable, span: fileStart(file.source), message });
  }
}
