import { DIALECT_NAMES } from "../../compat/dialect.js";
import { FORMAT_NAMES } from "../../formats/index.js";
import { SchemaproofError } from "../../text/errors.js";
import { joinList, shorten } from "../../text/wording.js";
import { RULE_SET, SETTING_KEYS, SETTINGS } from "../config-json.js";
import { MODES } from "../registry.js";
import { splitSubject } from "../subject-names.js";
import {
  arrayOf,
  type Guard,
  isBoolean,
  isInteger,
  isObject,
  isString,
  objectWith,
  oneOf,
  optional,
} from "../type-guards.js";
import { type ConfigRecord, GLOBAL, type RegistryData } from "./data.js";

/* `registry.json`: one record a line, in a fixed order, so that a change to the registry reads well as a diff.
   This file reads it, and index-printer.ts prints it. */

export const INDEX_FILE = "registry.json";
export const FORMAT_VERSION = 2;

const LEVEL = objectWith({
  subject: optional(isString),
  ...Object.fromEntries(SETTING_KEYS.map((key) => [key, optional<unknown>(SETTINGS[key][1])])),
  other: optional(isObject),
  inheritsNothing: optional(oneOf([true])),
}) as Guard<ConfigRecord & { subject?: string }>;
const MODE = objectWith({ subject: optional(isString), mode: oneOf(MODES) });
const VERSION = objectWith({ subject: isString, version: isInteger, id: isInteger, deleted: optional(isBoolean) });
const ID = objectWith({
  id: isInteger,
  context: optional(isString),
  guid: isString,
  format: oneOf(FORMAT_NAMES),
  // It becomes part of a file's name.
  checksum: (value): value is string => isString(value) && /^[\da-f]{12}$/.test(value),
  references: optional(arrayOf(objectWith({ name: isString, subject: isString, version: isInteger }))),
  // Format 1 took any metadata whose properties were text.
  metadata: optional(isObject),
  ruleSet: optional(RULE_SET),
});

/** Reads the index into `data`. Throws unless every id and every version stands for exactly one schema. */
export function readIndex(indexText: string, folder: string, data: RegistryData): RegistryData {
  const file = `${folder}/${INDEX_FILE}`;
  const mergeError = (reason: string): SchemaproofError =>
    new SchemaproofError(`${file} ${reason}, as happens when two branches each register a schema.`, {
      fix: `Take the folder from the branch that you merge into (git checkout main -- ${folder}), then run schemas register again for this branch's schemas. They get new ids.`,
    });
  // Not `^`, which also matches after the U+2028 that a subject's name may hold.
  if (/(^|\n)(<{7}|>{7})/.test(indexText)) throw mergeError("holds merge-conflict markers");

  const index = parseIndex(indexText, folder);
  // Keeping both sides of a conflict can repeat a list, and JSON would silently keep only the last.
  const lists = Array.from(indexText.matchAll(/^ {2}("\w+"): \[/gm), ([, key]) => key);
  const repeated = lists.find((key, at) => lists.indexOf(key) !== at);
  if (repeated) throw mergeError(`has the list ${repeated} twice`);
  const readRecords = <T>(key: string, isRecord: Guard<T>): T[] => {
    const records = index[key];
    if (!Array.isArray(records)) throw damagedError(folder, `has no list "${key}"`);
    const wrong = records.findIndex((record) => !isRecord(record));
    if (wrong !== -1) throw damagedError(folder, `has a faulty record, number ${wrong + 1} of "${key}"`);
    return records;
  };

  if (!optional(isString)(index.copiedContext)) throw damagedError(folder, 'has a "copiedContext" that is not text');
  data.copiedContext = index.copiedContext;
  if (!optional(oneOf(DIALECT_NAMES))(index.dialect)) {
    const message = `${file} has the dialect ${shorten(JSON.stringify(index.dialect))}, which this release does not know.`;
    throw new SchemaproofError(message, { fix: `Upgrade schemaproof, or write ${joinList(DIALECT_NAMES, "or")}.` });
  }
  data.dialect = index.dialect;
  for (const { subject = GLOBAL, ...config } of readRecords("levels", LEVEL)) {
    if (data.configs.has(subject)) throw damagedError(folder, `gives ${subject || "the registry"} two levels`);
    data.configs.set(subject, config);
  }
  for (const { subject = GLOBAL, mode } of "modes" in index ? readRecords("modes", MODE) : []) {
    data.modes.set(subject, mode);
  }
  for (const { context = "", references = [], ...record } of readRecords("ids", ID)) {
    const known = data.byId(context, record.id);
    if (known && known.guid !== record.guid) throw mergeError(`gives the id ${record.id} to two schemas`);
    if (!known) data.addId({ ...record, context, references });
  }
  for (const { subject, version, id, deleted = false } of readRecords("versions", VERSION)) {
    const isTaken = data.versionsOf(subject).some((known) => known.version === version && known.id !== id);
    if (isTaken) throw mergeError(`has two schemas as version ${version} of ${subject}`);
    if (!data.byId(splitSubject(subject).context, id)) throw mergeError(`lacks the id ${id} of ${subject}@${version}`);
    data.setVersion({ subject, version, id, deleted });
  }
  return data;
}

function parseIndex(indexText: string, folder: string): Record<string, unknown> {
  // The version is read first and by itself, since a later format may not be JSON at all.
  const version = Number(/"formatVersion"\s*:\s*(\d+)/.exec(indexText)?.[1]);
  if (version > FORMAT_VERSION) {
    const message = `${folder} has format version ${version}, and this release reads up to ${FORMAT_VERSION}. It was left untouched.`;
    throw new SchemaproofError(message, { fix: "Upgrade schemaproof." });
  }
  if (!(version >= 1)) throw damagedError(folder, indexText.trim() ? 'has no "formatVersion"' : "is empty");
  try {
    return { ...JSON.parse(indexText) };
  } catch (error) {
    const offset = Number(/position (\d+)/.exec(String(error))?.[1] ?? indexText.length);
    throw damagedError(folder, `is not valid JSON, at line ${indexText.slice(0, offset).split("\n").length}`);
  }
}

function damagedError(folder: string, reason: string): SchemaproofError {
  return new SchemaproofError(`${folder}/${INDEX_FILE} ${reason}.`, { fix: restoreAdvice(folder) });
}

export function restoreAdvice(folder: string): string {
  return `Restore the folder from a commit where it was whole (git checkout <commit> -- ${folder}), then run schemas register again.`;
}
