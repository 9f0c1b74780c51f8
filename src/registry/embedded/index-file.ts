import { LEVELS, POLICIES } from "../../compat/level.js";
import { SchemaproofError } from "../../errors.js";
import { FORMAT_NAMES } from "../../formats/index.js";
import { compareText } from "../../text/wording.js";
import { flag, isObject, listOfShape, oneOf, optional, type Shape, shape, text, whole } from "../shapes.js";
import { splitSubject } from "../subject-names.js";
import { type Contents, GLOBAL, MODES } from "./contents.js";

/* `registry.json`: one record a line, in a fixed order, so that a change to the registry reads well as a diff. */

export const INDEX_FILE = "registry.json";
const FORMAT_VERSION = 1;

const LEVEL = shape({
  subject: optional(text),
  level: oneOf(LEVELS),
  policy: optional(oneOf(POLICIES)),
  normalize: optional(flag),
  group: optional(text),
});
const MODE = shape({ subject: optional(text), mode: oneOf(MODES) });
const VERSION = shape({ subject: text, version: whole, id: whole, deleted: optional(flag) });
const ID = shape({
  id: whole,
  context: optional(text),
  guid: text,
  format: oneOf(FORMAT_NAMES),
  // It becomes part of a file's name.
  checksum: (value): value is string => text(value) && /^[\da-f]{12}$/.test(value),
  references: optional(listOfShape(shape({ name: text, subject: text, version: whole }))),
  metadata: optional(isObject),
});

export function printIndex(contents: Contents): string {
  const levels = [...contents.rules]
    .sort(([a], [b]) => compareText(a, b))
    .map(([subject, { level, policy, normalize, group }]) => ({
      subject: subject || undefined,
      level,
      policy,
      normalize,
      group,
    }));
  const modes = [...contents.modes]
    .sort(([a], [b]) => compareText(a, b))
    .map(([subject, mode]) => ({ subject: subject || undefined, mode }));
  const versions = contents
    .subjects()
    .flatMap((subject) => contents.versionsOf(subject))
    .map(({ subject, version, id, deleted }) => ({ subject, version, id, deleted: deleted || undefined }));
  const ids = contents
    .ids()
    .sort((a, b) => compareText(a.context, b.context) || a.id - b.id)
    .map(({ id, context, guid, format, checksum, references, metadata }) => ({
      ...{ id, context: context || undefined, guid, format, checksum },
      references: references.length > 0 ? references : undefined,
      metadata,
    }));
  const lists = Object.entries({ levels, ...(modes.length > 0 && { modes }), versions, ids }).map(([key, records]) => {
    const lines = records.map((record) => `\n    ${JSON.stringify(record)}`);
    return `  "${key}": [${lines.join(",")}${lines.length > 0 ? "\n  " : ""}]`;
  });
  return `{\n  "formatVersion": ${FORMAT_VERSION},\n${lists.join(",\n")}\n}\n`;
}

/** Fills `contents`, and throws unless every id and every version has exactly one meaning. */
export function readIndex(indexText: string, folder: string, contents: Contents): Contents {
  const file = `${folder}/${INDEX_FILE}`;
  const badMerge = (fault: string): SchemaproofError =>
    new SchemaproofError(`${file} ${fault}, as happens when two branches each register a schema.`, {
      fix: `Take the folder from the branch that you merge into (git checkout main -- ${folder}), then run schemas register again for this branch's schemas. They get new ids.`,
    });
  // Not `^`, which also matches after the U+2028 that a subject's name may hold.
  if (/(^|\n)(<{7}|>{7})/.test(indexText)) throw badMerge("holds merge-conflict markers");

  const index = parsed(indexText, folder);
  // Keeping both sides of a conflict can repeat a list, and JSON would silently keep only the last.
  const lists = Array.from(indexText.matchAll(/^ {2}("\w+"): \[/gm), ([, key]) => key);
  const repeated = lists.find((key, at) => lists.indexOf(key) !== at);
  if (repeated) throw badMerge(`has the list ${repeated} twice`);
  const recordsOf = <T>(key: string, isRecord: Shape<T>): T[] => {
    const records = index[key];
    if (!Array.isArray(records)) throw damaged(folder, `has no list "${key}"`);
    const wrong = records.findIndex((record) => !isRecord(record));
    if (wrong !== -1) throw damaged(folder, `has a faulty record, number ${wrong + 1} of "${key}"`);
    return records;
  };

  for (const { subject = GLOBAL, ...rules } of recordsOf("levels", LEVEL)) {
    if (contents.rules.has(subject)) throw damaged(folder, `gives ${subject || "the registry"} two levels`);
    contents.rules.set(subject, rules);
  }
  for (const { subject = GLOBAL, mode } of "modes" in index ? recordsOf("modes", MODE) : []) {
    contents.modes.set(subject, mode);
  }
  for (const { context = "", references = [], ...record } of recordsOf("ids", ID)) {
    const known = contents.byId(context, record.id);
    if (known && known.guid !== record.guid) throw badMerge(`gives the id ${record.id} to two schemas`);
    if (!known) contents.addId({ ...record, context, references });
  }
  for (const { subject, version, id, deleted = false } of recordsOf("versions", VERSION)) {
    const isTaken = contents.versionsOf(subject).some((known) => known.version === version && known.id !== id);
    if (isTaken) throw badMerge(`has two schemas as version ${version} of ${subject}`);
    if (!contents.byId(splitSubject(subject).context, id))
      throw badMerge(`lacks the id ${id} of ${subject}@${version}`);
    contents.setVersion({ subject, version, id, deleted });
  }
  return contents;
}

function parsed(indexText: string, folder: string): Record<string, unknown> {
  // The version is read first and by itself, since a later format may not be JSON at all.
  const version = Number(/"formatVersion"\s*:\s*(\d+)/.exec(indexText)?.[1]);
  if (version > FORMAT_VERSION) {
    const message = `${folder} has format version ${version}, and this release reads up to ${FORMAT_VERSION}. It was left untouched.`;
    throw new SchemaproofError(message, { fix: "Upgrade schemaproof." });
  }
  if (version !== FORMAT_VERSION) throw damaged(folder, indexText.trim() ? 'has no "formatVersion"' : "is empty");
  try {
    return { ...JSON.parse(indexText) };
  } catch (error) {
    const offset = Number(/position (\d+)/.exec(String(error))?.[1] ?? indexText.length);
    throw damaged(folder, `is not valid JSON, at line ${indexText.slice(0, offset).split("\n").length}`);
  }
}

function damaged(folder: string, fault: string): SchemaproofError {
  return new SchemaproofError(`${folder}/${INDEX_FILE} ${fault}.`, { fix: restoreAdvice(folder) });
}

export function restoreAdvice(folder: string): string {
  return `Restore the folder from a commit where it was whole (git checkout <commit> -- ${folder}), then run schemas register again.`;
}
