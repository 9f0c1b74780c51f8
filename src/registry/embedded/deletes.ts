import { labelOf } from "../resolve.js";
import type { Contents, VersionRecord } from "./contents.js";
import { CODES, Fault } from "./faults.js";
import { requireWritable } from "./modes.js";

/* A soft delete hides a version, and only then can a hard one remove it. Its id is never given to another schema. */

export function deleteSubject(contents: Contents, subject: string, permanent: boolean): number[] {
  const all = [...contents.versionsOf(subject)];
  const live = all.filter(({ deleted }) => !deleted);
  if (all.length === 0) throw noSubject(subject);
  if (permanent && live.length > 0) {
    throw new Fault(CODES.subjectNotSoftDeleted, `Subject '${subject}' must be soft-deleted first.`);
  }
  if (!permanent && live.length === 0) {
    throw new Fault(
      CODES.subjectSoftDeleted,
      `Subject '${subject}' is soft-deleted.`,
      "Add permanent=true to remove it.",
    );
  }
  return remove(contents, subject, permanent ? all : live, permanent);
}

export function deleteVersion(
  contents: Contents,
  subject: string,
  version: number | "latest",
  permanent: boolean,
): number {
  const record = findVersion(contents, subject, version, true);
  if (permanent && !record.deleted) {
    throw new Fault(CODES.versionNotSoftDeleted, `${labelOf(record)} must be soft-deleted first.`);
  }
  if (!permanent && record.deleted) {
    throw new Fault(
      CODES.versionSoftDeleted,
      `${labelOf(record)} is soft-deleted.`,
      "Add permanent=true to remove it.",
    );
  }
  remove(contents, subject, [record], permanent);
  return record.version;
}

function remove(contents: Contents, subject: string, records: readonly VersionRecord[], permanent: boolean): number[] {
  requireWritable(contents, subject);
  for (const record of records) {
    const referrer = contents
      .referrersOf(record)
      .find((each) => (permanent || !each.deleted) && !records.includes(each));
    if (!referrer) continue;
    throw new Fault(CODES.referenced, `${labelOf(referrer)} refers to ${labelOf(record)}.`, "Delete that first.");
  }
  for (const record of records) {
    if (permanent) contents.removeVersion(record);
    else contents.setVersion({ ...record, deleted: true });
  }
  if (contents.versionsOf(subject).length === 0) {
    contents.rules.delete(subject);
    contents.modes.delete(subject);
  }
  return records.map(({ version }) => version);
}

/** The latest is a live one, also where the deleted ones count. */
export function findVersion(
  contents: Contents,
  subject: string,
  version: number | "latest",
  deleted: boolean,
): VersionRecord {
  const visible = contents.versionsOf(subject).filter((each) => deleted || !each.deleted);
  if (visible.length === 0) throw noSubject(subject);
  const record = visible.findLast((each) => (version === "latest" ? !each.deleted : each.version === version));
  if (record) return record;
  throw new Fault(CODES.noVersion, `Version ${version} not found.`);
}

export function noSubject(subject: string): Fault {
  return new Fault(CODES.noSubject, `Subject '${subject}' not found.`);
}
