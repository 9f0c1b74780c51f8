import type { Reference, SchemaText } from "../../registry/registry.js";
import { nameIn, splitSubject } from "../../registry/subject-names.js";
import { printJson } from "../../text/json-print.js";
import { parseData } from "../../text/parse-data.js";
import type { Submission } from "./submissions.js";

/** A submission's references, or `undefined` while one of its imports has no version. */
export function referencesOf(
  { imports }: Submission,
  versionOf: (imported: Submission) => number | undefined,
): Reference[] | undefined {
  const references = imports.flatMap(({ name, target }) => {
    const version = "version" in target ? target.version : versionOf(target);
    return version === undefined ? [] : { name, subject: target.subject, version };
  });
  return references.length === imports.length ? references : undefined;
}

/** The author's own text, or the JSON of a YAML file, with references as the subject's own context sees them. */
export function sentAs(
  { current: { schema, format }, subject }: Submission,
  references: readonly Reference[],
): SchemaText {
  const { source } = schema.file;
  const { context } = splitSubject(subject);
  const asJson = (): string =>
    printJson(parseData(source, { comments: true, textAfterRoot: false }), { indent: true, keepOrder: true });
  return {
    format,
    text: source.quirks.includes("yaml") ? `${asJson()}\n` : source.text,
    references: references.map((each) => (context ? { ...each, subject: nameIn(context, each.subject) } : each)),
  };
}
