import { getOrCompute } from "../../text/collections.js";
import { compareText } from "../../text/wording.js";
import { SETTING_KEYS } from "../config-json.js";
import type { ConfigRecord, IdRecord, RegistryData, VersionRecord } from "./data.js";
import { FORMAT_VERSION } from "./index-file.js";

/** All that format 1 can say of a subject's settings. */
const FORMAT_1_SETTINGS: readonly string[] = ["level", "policy", "normalize", "group"];
const CONFIG_KEYS = [...SETTING_KEYS, "other", "inheritsNothing"] as const;

/** What goes into the file in place of a record. */
export interface RecordFilter {
  id(record: IdRecord): IdRecord;
  config(scope: string, record: ConfigRecord): ConfigRecord;
}

/** Prints `registry.json`. It keeps each record's line, so that a write prints only the records that it has made. */
export class IndexPrinter {
  private readonly lines = new WeakMap<VersionRecord | IdRecord, string>();
  /** By scope, since several scopes may share a record. */
  private readonly levels = new Map<string, { readonly record: ConfigRecord; readonly line: string }>();

  constructor(private readonly filter: RecordFilter) {}

  print(data: RegistryData): string {
    const levels = sortByScope(data.configs).map(([scope, record]) => this.printLevel(scope, record));
    const modes = sortByScope(data.modes).map(([scope, mode]) => JSON.stringify({ subject: scope || undefined, mode }));
    const versions = data
      .subjects()
      .flatMap((subject) => data.versionsOf(subject))
      .map((record) => getOrCompute(this.lines, record, () => printVersion(record)));
    const ids = data
      .ids()
      .sort((a, b) => compareText(a.context, b.context) || a.id - b.id)
      .map((record) => getOrCompute(this.lines, record, () => printId(this.filter.id(record))));
    const lists = Object.entries({ levels, ...(modes.length > 0 && { modes }), versions, ids }).map(
      ([key, lines]) => `  "${key}": [${lines.length > 0 ? `\n    ${lines.join(",\n    ")}\n  ` : ""}]`,
    );
    const members = [
      `  "formatVersion": ${fitsFormat1(data) ? 1 : FORMAT_VERSION}`,
      ...(data.copiedContext ? [`  "copiedContext": ${JSON.stringify(data.copiedContext)}`] : []),
      // An earlier release ignores this member, and gives the verdicts that it always gave, so it needs no format 2.
      ...(data.dialect ? [`  "dialect": ${JSON.stringify(data.dialect)}`] : []),
      ...lists,
    ];
    return `{\n${members.join(",\n")}\n}\n`;
  }

  private printLevel(scope: string, record: ConfigRecord): string {
    const known = this.levels.get(scope);
    if (known?.record === record) return known.line;
    const config = this.filter.config(scope, record);
    const settings = Object.fromEntries(CONFIG_KEYS.map((key) => [key, config[key]]));
    const line = JSON.stringify({ subject: scope || undefined, ...settings });
    this.levels.set(scope, { record, line });
    return line;
  }
}

function sortByScope<T>(settings: ReadonlyMap<string, T>): [scope: string, T][] {
  return [...settings].sort(([a], [b]) => compareText(a, b));
}

function printVersion({ subject, version, id, deleted }: VersionRecord): string {
  return JSON.stringify({ subject, version, id, deleted: deleted || undefined });
}

function printId({ id, context, guid, format, checksum, references, metadata, ruleSet }: IdRecord): string {
  return JSON.stringify({
    ...{ id, context: context || undefined, guid, format, checksum },
    references: references.length > 0 ? references : undefined,
    metadata,
    ruleSet,
  });
}

/** Format 2 only adds members. A folder that needs none of them stays in format 1, which earlier releases can open. */
function fitsFormat1(data: RegistryData): boolean {
  const isPlain = (config: ConfigRecord): boolean =>
    config.level !== undefined &&
    CONFIG_KEYS.every((key) => config[key] === undefined || FORMAT_1_SETTINGS.includes(key));
  return !data.copiedContext && [...data.configs.values()].every(isPlain) && !data.ids().some(({ ruleSet }) => ruleSet);
}
