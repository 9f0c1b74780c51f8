import type { Problem } from "../compat/finding.js";
import { schemaRules } from "../compat/schema-rules.js";
import { titleOf } from "../formats/index.js";
import { locate, type Quirk, type Source, startOf } from "../text/source.js";
import { displayPath } from "./paths.js";
import type { Version } from "./version.js";

/* What there is to say about a schema's files and versions, apart from any rule of its format. */

const QUIRKS: Record<Quirk, [message: string, fix: string]> = {
  "byte-order-mark": ["starts with a byte-order mark", "Save it as UTF-8 without the mark."],
  "utf-16": ["is saved as UTF-16", "Save it as UTF-8."],
  "windows-1252": ["is not valid UTF-8, and was read as Windows-1252", "Save it as UTF-8."],
  yaml: ["is YAML", "Convert it to JSON where it is sent to a registry."],
  "registry-reply": ["is a registry's reply with the schema inside", 'Keep only the text of its "schema".'],
};

export function savedFormNotes(source: Source): Problem[] {
  return source.quirks.map((quirk) => {
    const [state, fix] = QUIRKS[quirk];
    const start = quirk === "windows-1252" ? Math.max(0, source.text.search(/[^\0-\x7f]/)) : 0;
    const message = `The file ${state}. A registry would not take it as it is.`;
    return { rule: schemaRules.savedForm, span: { source, start, end: start + 1 }, message, fix };
  });
}

/**
 * An import that was not found is harmless by itself, but is the likely reason for a refusal.
 * Those that `earlier` lacked too are passed over.
 */
export function missingImportNotes({ linked, snapshot, project }: Version, earlier?: Version): Problem[] {
  const known = new Set(earlier?.linked.unresolved.map(({ name }) => name));
  return linked.unresolved.flatMap(({ name, span, lookups: [lookup] }) => {
    if (lookup?.by !== "search-path" || known.has(name)) return [];
    const elsewhere = [...snapshot.paths()].find((path) => path.endsWith(`/${lookup.path}`));
    const folder = elsewhere && displayPath(elsewhere.slice(0, -lookup.path.length - 1), project.root);
    const fix = `Add ${folder ? `"importRoots": [${JSON.stringify(folder)}]` : 'its folder to "importRoots"'} in schemas.config.json.`;
    return { rule: schemaRules.importNotFound, span, message: `No file was found for the import ${name}.`, fix };
  });
}

export function formatChange(current: Version, earlier: Version): Problem {
  return {
    rule: schemaRules.formatChanged,
    span: startOf(current.schema.file.source),
    message: `The schema changed from ${titleOf(earlier.format)} to ${titleOf(current.format)}, and no consumer reads both.`,
    fix: "Publish the new format under a new subject.",
  };
}

export function earlierUnusable(current: Version, earlier: Version, cause: Problem, rule: Problem["rule"]): Problem {
  const where = `${current.project.show(cause.span.source.path)}:${locate(cause.span).line}`;
  const message = `The version in ${earlier.label} cannot be read, and was not compared: ${where}: ${cause.message}`;
  return { rule, span: startOf(current.schema.file.source), message };
}
