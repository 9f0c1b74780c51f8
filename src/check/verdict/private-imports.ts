import { anchorSpan, type Diagnostic } from "../../compat/diagnostic.js";
import { linkedFiles, type SchemaVersion } from "../../project/version.js";
import { fileStart, locate, type Source } from "../../text/source.js";

/** The texts among these versions and their imports that git ignores, and that must not be printed. */
export function privateSources(...versions: readonly (SchemaVersion | undefined)[]): Set<Source> {
  const ignoredFiles = versions.find(Boolean)?.project.ignoredFiles;
  if (!ignoredFiles || ignoredFiles.isEmpty) return new Set();
  return new Set(versions.flatMap(linkedFiles).flatMap((file) => (ignoredFiles.isPrivate(file) ? file.source : [])));
}

/**
 * Removes from diagnostics whatever could quote a private file: the line, the message, the path and the example. The
 * rule, the severity and the place stay, so the check blocks just the same.
 */
export function withoutPrivateText(
  diagnostics: readonly Diagnostic[],
  current: SchemaVersion | undefined,
  previous: SchemaVersion | undefined,
): readonly Diagnostic[] {
  const hidden = diagnostics.length > 0 ? privateSources(current, previous) : undefined;
  if (!current || !hidden?.size) return diagnostics;
  const noExample = "it could show values from a file that git ignores";
  return diagnostics.map((diagnostic) => {
    const { rule, span, sides, severity, direction, against, registryCodes, consumer } = diagnostic;
    const spans = [span, ...(sides ? [sides.before, sides.after].map(({ anchor }) => anchorSpan(anchor)) : [])];
    const quoted = spans.find(({ source }) => hidden.has(source));
    if (sides && !quoted) return { ...diagnostic, noExample };
    const where = quoted
      ? `The cause is at ${current.project.show(quoted.source.path)}:${locate(quoted).line}. Git ignores that file`
      : "The schema uses a file that git ignores";
    const message = `${rule.summary} ${where}, so no more is shown.`;
    const shown = hidden.has(span.source) ? fileStart({ ...current.schema.file.source, text: "" }) : span;
    return { rule, span: shown, message, severity, direction, against, registryCodes, consumer, noExample };
  });
}
