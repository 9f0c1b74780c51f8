import type { DeletedOption, SubjectVersion } from "../registry.js";
import { qualifySubject, splitSubject } from "../subject-names.js";
import type { RegistryData, VersionRecord } from "./data.js";

/* Reads versions from the records. Nothing here follows an alias. */

/** Ascending. */
export function versionRecords(data: RegistryData, subject: string, options?: DeletedOption): VersionRecord[] {
  return data.versionsOf(qualifySubject("", subject)).filter(({ deleted }) => !deleted || options?.deleted);
}

/** "latest" is always a live version. */
export function findStoredVersion(
  data: RegistryData,
  subject: string,
  version: number | "latest",
  options?: DeletedOption,
): SubjectVersion | undefined {
  const record = data
    .versionsOf(qualifySubject("", subject))
    .findLast((each) =>
      version === "latest" ? !each.deleted : each.version === version && (!each.deleted || options?.deleted),
    );
  return record && toSubjectVersion(data, record);
}

export function toSubjectVersion(data: RegistryData, { subject, version, id }: VersionRecord): SubjectVersion {
  const record = data.byId(splitSubject(subject).context, id);
  if (!record) throw new Error(`${subject}@${version} has an id that the registry lacks.`);
  return { subject, version, id, guid: record.guid, ...data.readSchema(record) };
}
