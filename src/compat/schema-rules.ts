import { LimitError, type TextError } from "../text/text-error.js";
import type { Diagnostic, RuleInfo } from "./diagnostic.js";

/** The rules that are about one schema, or its files, in any format. */
export const schemaRules = {
  syntax: {
    id: "schema/syntax-error",
    severity: "breaking",
    summary: "The text cannot be parsed.",
    advice: "Correct the text at this place.",
  },
  invalid: {
    id: "schema/invalid",
    severity: "breaking",
    summary: "The text parses, but the registry would refuse it as a schema.",
    advice: "Correct the schema at this place.",
  },
  undefinedName: {
    id: "schema/undefined-name",
    severity: "breaking",
    summary: "A type or a `$ref` names something that no file defines.",
    advice: "Correct the name, or add the file that defines it.",
  },
  formatChanged: {
    id: "schema/format-changed",
    severity: "breaking",
    summary: "The schema is in another format than its earlier version.",
    advice: "Publish the new format under a new subject.",
  },
  unjudgeable: {
    id: "schema/cannot-judge",
    severity: "info",
    summary: "No verdict is possible: a `$ref` to the web, a name that two files define, or a limit.",
    advice: 'Simplify the schema, or list it under "ignore" in the config and let the registry judge it.',
  },
  searchCutShort: {
    id: "schema/search-cut-short",
    severity: "risky",
    summary: "A search for risky changes reached a limit, so it may have missed some. The verdict is not affected.",
    advice: "Review that part of the change yourself and waive this finding, or make the change in smaller steps.",
  },
  importNotFound: {
    id: "schema/import-not-found",
    severity: "info",
    summary: "A schema that is refused imports a file that was not found.",
    advice: 'Add its folder to "importRoots" in the config.',
  },
  opaqueImport: {
    id: "schema/opaque-import",
    severity: "info",
    summary: "An imported file is not on disk, so its types were compared by their names alone.",
    advice: 'Fetch the file, and add its folder to "importRoots" in the config.',
  },
  savedForm: {
    id: "schema/saved-form",
    severity: "info",
    summary: "The file is read here, but a registry would not take it as it is saved.",
    advice: "Save it as UTF-8, without a byte-order mark.",
  },
  removed: {
    id: "schema/removed",
    severity: "info",
    summary: "The baseline has a schema that the project no longer does. A schema that has moved is not removed.",
    advice: "Restore it if its topic is still in use.",
  },
  earlierUnreadable: {
    id: "schema/earlier-version-unreadable",
    severity: "info",
    summary: "An earlier version is not a valid schema, and was left out of the comparison.",
    advice: "Compare with a version that can be read, using --against.",
  },
} as const satisfies Record<string, RuleInfo>;

export function diagnoseTextError(error: TextError): Diagnostic {
  const rule = error instanceof LimitError ? schemaRules.unjudgeable : schemaRules.syntax;
  return { rule, span: error.span, message: error.message, fix: error.fix };
}
