// Diagnostics about a schema's files and versions, as opposed to those that its format's rules find.
import type { Diagnostic } from "../../compat/diagnostic.js";
import type { Import } from "../../compat/format.js";
import { schemaRules } from "../../compat/schema-rules.js";
import { formatTitle } from "../../formats/index.js";
import { isProtoPath } from "../../project/buf/index.js";
import { adviseSettings } from "../../project/discovery/entry-advice.js";
import { displayPath } from "../../project/files/paths.js";
import { asEarlierVersion } from "../../project/partial-version.js";
import type { SchemaVersion } from "../../project/version.js";
import { fileStart, locate, type Quirk, type Source } from "../../text/source.js";
import { joinList } from "../../text/wording.js";
import type { CheckTarget } from "../targets/target.js";

const QUIRKS: Record<Quirk, [message: string, fix: string]> = {
  "byte-order-mark": ["starts with a byte-order mark", "Save it as UTF-8 without the mark."],
  "utf-16": ["is saved as UTF-16", "Save it as UTF-8."],
  "windows-1252": ["is not valid UTF-8, and was read as Windows-1252", "Save it as UTF-8."],
  yaml: ["is YAML", "Convert it to JSON where it is sent to a registry."],
  "registry-reply": ["is a registry's reply with the schema inside", 'Keep only the text of its "schema".'],
};

export function savedFormNotes(source: Source): Diagnostic[] {
  return source.quirks.map((quirk) => {
    const [, fix] = QUIRKS[quirk];
    const start = quirk === "windows-1252" ? Math.max(0, source.text.search(/[^\0-\x7f]/)) : 0;
    return { rule: schemaRules.savedForm, span: { source, start, end: start + 1 }, message: describeQuirk(quirk), fix };
  });
}

export function describeQuirk(quirk: Quirk): string {
  return `The file ${QUIRKS[quirk][0]}. A registry would not take it as it is.`;
}

/** In Avro IDL, a missing import is itself what makes the schema invalid. */
const IMPORT_RULES: readonly Diagnostic["rule"][] = [
  schemaRules.importNotFound,
  schemaRules.opaqueImport,
  schemaRules.invalid,
];

/** Gives each diagnostic about a missing import the fix that suits this project. */
export function withImportAdvice(version: SchemaVersion, diagnostics: readonly Diagnostic[]): Diagnostic[] {
  return diagnostics.map((diagnostic) => {
    const { rule, span } = diagnostic;
    const isAboutImport = IMPORT_RULES.includes(rule);
    const missing = isAboutImport ? version.linked.unresolved.find((each) => each.span === span) : undefined;
    return missing ? { ...diagnostic, fix: adviseImport(version, missing) ?? diagnostic.fix } : diagnostic;
  });
}

/** Says why an import that a check against git does without is needed here, and that a registry can supply it. */
export function withRegistryAdvice(diagnostic: Diagnostic): Diagnostic {
  if (diagnostic.rule !== schemaRules.importNotFound) return diagnostic;
  const need = 'A registry needs each import, as a file or under "references" in the config.';
  return { ...diagnostic, fix: `${need} ${diagnostic.fix ?? schemaRules.importNotFound.advice}` };
}

/**
 * Notes for the imports that have gone missing since `earlier`. Such an import is harmless by itself, but is the likely
 * reason when a change is refused.
 */
export function missingImportNotes(current: SchemaVersion, earlier: SchemaVersion): Diagnostic[] {
  const known = new Set(earlier.linked.unresolved.map(({ name }) => name));
  return current.linked.unresolved.flatMap((missing) => {
    const { name, span, lookups } = missing;
    if (lookups[0]?.by !== "search-path" || known.has(name)) return [];
    const message = `No file was found for the import ${name}.`;
    return { rule: schemaRules.importNotFound, span, message, fix: adviseImport(current, missing) };
  });
}

/** Says what was assumed of an earlier version that lacks an import which the new one has, or no longer needs. */
export function opaqueBaselineNotes(current: SchemaVersion, earlier: SchemaVersion): Diagnostic[] {
  if (earlier.linked.unresolved.length === 0) return [];
  const missingNow = new Set(current.linked.unresolved.map(({ name }) => name));
  const partial = asEarlierVersion(earlier, current);
  if (partial === earlier || earlier.linked.unresolved.every(({ name }) => missingNow.has(name))) return [];
  const span = fileStart(current.schema.file.source);
  const notes = partial.build("stored").diagnostics.filter(({ rule }) => rule === schemaRules.opaqueImport);
  const fix = "To compare those types too, run buf build on that version, so that buf's cache has its dependencies.";
  const hadDependencies = earlier.project.buf.absentDependencies(earlier.schema.file, earlier.snapshot).length > 0;
  return notes.map((note) => ({
    ...note,
    span,
    message: `In ${earlier.label}: ${note.message}`,
    fix: hadDependencies ? fix : note.fix,
  }));
}

/** How to supply a missing import, where the project shows a better way than the format's general advice. */
function adviseImport({ project, schema, snapshot }: SchemaVersion, { lookups }: Import): string | undefined {
  const lookup = lookups.find(({ by }) => by === "search-path");
  if (lookup?.by !== "search-path") return undefined;
  const isForBuf = isProtoPath(lookup.path);
  const elsewhere = [...snapshot.paths()].find((path) => path.endsWith(`/${lookup.path}`));
  if (elsewhere) {
    const folder = displayPath(elsewhere.slice(0, -lookup.path.length - 1), project.root);
    const advice = adviseSettings(project, { importRoots: [...(project.config.importRoots ?? []), folder] });
    return isForBuf ? `Use the file in ${folder}, or fetch another with buf export. ${advice}` : advice;
  }
  const absent = isForBuf ? project.buf.absentDependencies(schema.file, snapshot).map(({ name }) => name) : [];
  if (absent.length === 0) return undefined;
  return `buf's cache lacks ${joinList(absent)}. Run buf build to fill it, or buf export ${absent.length > 1 ? "<module>" : absent[0]} --output <folder> and add that folder to "importRoots" in the config.`;
}

export function removalNote({ schema, subject }: Pick<CheckTarget, "schema" | "subject">): Diagnostic {
  const message = `The baseline has this schema of ${subject}, and the project no longer does.`;
  return { rule: schemaRules.removed, span: fileStart(schema.file.source), message };
}

export function formatChange(current: SchemaVersion, earlier: SchemaVersion): Diagnostic {
  return {
    rule: schemaRules.formatChanged,
    span: fileStart(current.schema.file.source),
    message: `The schema changed from ${formatTitle(earlier.format)} to ${formatTitle(current.format)}, and no consumer reads both.`,
    fix: "Publish the new format under a new subject.",
  };
}

export function unreadableVersion(
  current: SchemaVersion,
  earlier: SchemaVersion,
  cause: Diagnostic,
  rule: Diagnostic["rule"],
): Diagnostic {
  const where = `${current.project.show(cause.span.source.path)}:${locate(cause.span).line}`;
  const message = `The version in ${earlier.label} cannot be read, and was not compared: ${where}: ${cause.message}`;
  return { rule, span: fileStart(current.schema.file.source), message };
}
