import { fileStart } from "../../text/source.js";
import type { BeforeAfter, Mismatch } from "../diagnostic.js";
import { KEY_EXAMPLE_REASON, sharedEditRules } from "../edit-risks.js";
import type { Document, Unit } from "../format.js";
import { ROOT_PATH } from "../outline.js";
import type { SchemaPair } from "./pair.js";

/** What decides, besides the two schemas, whether a registry gives a key's schema a new id. */
export interface KeyVersions extends BeforeAfter<Unit> {
  /** Whether the metadata or the rule set differs. */
  readonly hasNewContract?: boolean;
}

/** A framed key starts with its schema's id, which is hashed and compared with the rest of the key. */
export function findNewKeyId(pair: SchemaPair, versions: KeyVersions): Mismatch[] {
  if (!versions.hasNewContract && isStoredAlike(pair, versions)) return [];
  return [
    {
      rule: sharedEditRules.keyIdChanged,
      registryCodes: [],
      reader: { missingFrom: fileStart(versions.after.root.source) },
      writer: { missingFrom: fileStart(versions.before.root.source) },
      path: ROOT_PATH,
      message:
        "This is a new version of a key's schema. Where a key starts with its schema's id, an equal key may then go to another partition, and compaction keeps its old records.",
      fix: "Leave a key's schema as it is, unless producers pin its id or send the id in a header.",
      noExample: KEY_EXAMPLE_REASON,
    },
  ];
}

/** A new version of an import makes a new version of its importer, whose reference has to name it. */
function isStoredAlike(pair: SchemaPair, { before, after }: KeyVersions): boolean {
  const { format, dialect } = pair;
  if (format.reprint(pair.before, before, false, dialect) !== format.reprint(pair.after, after, false, dialect))
    return false;
  if (before.root.isStandalone || after.root.isStandalone) return true;

  const printEditedImports = (unit: Unit, other: Unit): string => {
    const unedited = new Set(other.documents.map(({ source }) => source.text));
    const edited = unit.documents.filter((each) => each !== unit.root && !unedited.has(each.source.text));
    return JSON.stringify(edited.map((root) => printImport(pair, unit, root)).sort());
  };
  return printEditedImports(before, after) === printEditedImports(after, before);
}

function printImport({ format, dialect }: SchemaPair, importer: Unit, root: Document): string {
  const unit = { ...importer, root, documents: importer.documents.slice(0, importer.documents.indexOf(root) + 1) };
  const { schema } = format.build(unit, "stored", dialect);
  return schema === undefined ? root.source.text : format.reprint(schema, unit, false, dialect);
}
