import { versionLabel } from "../resolve.js";
import type { RegistryData, VersionRecord } from "./data.js";
import { CODES, Fault } from "./faults.js";
import { requireWritable } from "./modes.js";

/* A soft delete hides a version, and only then can a permanent delete remove it. Its id is never reused. */

export function deleteSubject(data: RegistryData, subject: string, permanent: boolean): number[] {
  const all = [...data.versionsOf(subject)];
  const live = all.filter(({ deleted }) => !deleted);
  if (all.length === 0) throw noSubjectError(subject);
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
  return remove(data, subject, permanent ? all : live, permanent);
}

export function deleteVersion(
  data: RegistryData,
  subject: string,
  version: number | "latest",
  permanent: boolean,
): number {
  const record = findVersion(data, subject, version, true);
  if (permanent && !record.deleted) {
    throw new Fault(CODES.versionNotSoftDeleted, `${versionLabel(record)} must be soft-deleted first.`);
  }
  if (!permanent && record.deleted) {
    throw new Fault(
      CODES.versionSoftDeleted,
      `${versionLabel(record)} is soft-deleted.`,
      "Add permanent=true to remove it.",
    );
  }
  remove(data, subject, [record], permanent);
  return record.version;
}

function remove(data: RegistryData, subject: string, records: readonly VersionRecord[], permanent: boolean): number[] {
  requireWritable(data, subject);
  for (const record of records) {
    const referrer = data.findReferrers(record).find((each) => (permanent || !each.deleted) && !records.includes(each));
    if (!referrer) continue;
    throw new Fault(
      CODES.referenced,
      `${versionLabel(referrer)} refers to ${versionLabel(record)}.`,
      "Delete that first.",
    );
  }
  for (const record of records) {
    if (permanent) data.removeVersion(record);
    else data.setVersion({ ...record, deleted: true });
  }
  if (data.versionsOf(subject).length === 0) {
    data.configs.delete(subject);
    data.modes.delete(subject);
  }
  return records.map(({ version }) => version);
}

/** Finds a version or throws. "latest" is always a live version, even if `deleted` includes the soft-deleted ones. */
export function findVersion(
  data: RegistryData,
  subject: string,
  version: number | "latest",
  deleted: boolean,
): VersionRecord {
  const visible = data.versionsOf(subject).filter((each) => deleted || !each.deleted);
  if (visible.length === 0) throw noSubjectError(subject);
  const record = visible.findLast((each) => (version === "latest" ? !each.deleted : each.version === version));
  if (record) return record;
  throw new Fault(CODES.noVersion, `Version ${version} not found.`);
}

export function noSubjectError(subject: string): Fault {
  return new Fault(CODES.noSubject, `Subject '${subject}' not found.`);
}
