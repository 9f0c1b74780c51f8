import { savedFormNotes } from "../../check/verdict/notes.js";
import { type ComparisonResult, compareSchemas } from "../../compat/compare/index.js";
import type { EarlierVersion } from "../../compat/compare/versions.js";
import { type Diagnostic, isBreaking, type RuleInfo } from "../../compat/diagnostic.js";
import type { Dialect } from "../../compat/dialect.js";
import { isKeySubject } from "../../compat/edit-risks.js";
import type { BuildResult, Format, Unit, Validation } from "../../compat/format.js";
import { isTransitive } from "../../compat/level.js";
import { withinLimits } from "../../compat/limits.js";
import { schemaRules } from "../../compat/schema-rules.js";
import { loadFormat } from "../../formats/index.js";
import { once } from "../../text/collections.js";
import { fileStart, locate, type Source } from "../../text/source.js";
import { linkTexts, type NamedText, TEXT_FOLDER, toSource } from "../arguments/schema-text.js";
import type { TextComparison } from "./options.js";

/** Builds texts into schemas, and compares them as the check compares files. */
export async function compareTexts(
  { format: formatName, after, history, consumers, subject, ...settings }: TextComparison,
  { isOff, exhaustive }: { readonly isOff?: (rule: RuleInfo) => boolean; readonly exhaustive?: boolean } = {},
): Promise<ComparisonResult> {
  const format = await loadFormat(formatName);
  const file = { source: toSource(after.name, after.text) };
  const buildLatest = once(
    (): BuiltText => (history[0] ? buildText(format, history[0], "stored", settings.dialect) : { diagnostics: [] }),
  );

  function* buildOlder(start: number): Iterable<EarlierVersion> {
    for (const version of history.slice(start)) {
      const { schema, diagnostics } = buildText(format, version, "stored", settings.dialect);
      if (schema !== undefined) yield { label: version.name, schema };
      else if (!diagnostics.some(isBreaking)) yield { obstacle: unreadableText(version, diagnostics, file.source) };
    }
  }
  function* buildEarlier(): Iterable<EarlierVersion> {
    for (const [index, version] of (isTransitive(settings.level) ? history : history.slice(0, 1)).entries()) {
      const { schema, diagnostics } =
        index === 0 ? buildLatest() : buildText(format, version, "stored", settings.dialect);
      yield schema === undefined
        ? { obstacle: unreadableText(version, diagnostics, file.source) }
        : { label: version.name, schema, diagnostics, older: buildOlder(index + 1) };
    }
  }

  function compare(): ComparisonResult {
    const built = buildText(format, after, "new", settings.dialect);
    const before = isKeySubject(subject) ? buildLatest().unit : undefined;
    const key = before && built.unit && { before, after: built.unit };
    const versions = { after: built, earlier: buildEarlier() };
    return compareSchemas({ ...settings, ...versions, format, exhaustive, risks: { file, consumers, isOff, key } });
  }
  const result = withinLimits(
    file,
    compare,
    (limit): ComparisonResult => ({ verdict: "unknown", diagnostics: [limit] }),
  );
  // Under NONE an earlier version that cannot be read is skipped, but the schema is still not the first.
  const verdict = result.verdict === "new" && history.length > 0 ? "compatible" : result.verdict;
  return { verdict, diagnostics: [...result.diagnostics, ...savedFormNotes(file.source)] };
}

interface BuiltText extends BuildResult<unknown> {
  /** Absent if the text cannot be parsed. */
  readonly unit?: Unit;
}

function buildText(
  format: Format,
  { name, text, references }: NamedText,
  validation: Validation,
  dialect: Dialect,
): BuiltText {
  const source = toSource(name, text);
  const build = (): BuiltText => {
    const unit = linkTexts(format, source, references);
    return { ...format.build(unit, validation, dialect), unit };
  };
  return withinLimits({ source }, build, (error) => ({ diagnostics: [error] }));
}

/** The caller asked for this very comparison, so a version that cannot be read leaves the verdict unknown. */
function unreadableText({ name }: NamedText, diagnostics: readonly Diagnostic[], after: Source): Diagnostic {
  const cause = diagnostics.find(isBreaking) ?? diagnostics[0];
  const where = cause && `${cause.span.source.path.slice(TEXT_FOLDER.length)}:${locate(cause.span).line}`;
  return {
    rule: schemaRules.unjudgeable,
    span: fileStart(after),
    message: `The version in ${name} cannot be read, and was not compared${cause ? `: ${where}: ${cause.message}` : "."}`,
    fix: cause?.fix ?? cause?.rule.advice,
  };
}
