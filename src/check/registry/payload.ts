import type { Reference, SchemaText } from "../../registry/registry.js";
import { relativeSubject, splitSubject } from "../../registry/subject-names.js";
import { printJson } from "../../text/json-print.js";
import { parseData } from "../../text/parse-data.js";
import type { Submission } from "./submissions.js";

/** A submission's references, or `undefined` while one of its imports has no version. */
export function submissionReferences(
  { imports }: Submission,
  registeredVersion: (imported: Submission) => number | undefined,
): Reference[] | undefined {
  const references = imports.flatMap(({ name, target }) => {
    const version = "version" in target ? target.version : registeredVersion(target);
    return version === undefined ? [] : { name, subject: target.subject, version };
  });
  return references.length === imports.length ? references : undefined;
}

/** What is sent to a registry: the author's text (YAML becomes JSON), with references relative to the subject's context. */
export function toSchemaText(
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
    references: references.map((each) =>
      context ? { ...each, subject: relativeSubject(context, each.subject) } : each,
    ),
  };
}
