import type { Registered } from "../registry.js";
import { splitSubject } from "../subject-names.js";
import type { Candidate } from "./candidate.js";
import type { Contents } from "./contents.js";
import { CODES, Fault } from "./faults.js";

/** Gives a schema that was admitted the subject's next version, and the id that it has elsewhere or else a new one. */
export function append(contents: Contents, subject: string, { schema, guid }: Candidate): Registered {
  const { context } = splitSubject(subject);
  const shared = contents
    .byGuid(guid)
    .find((record) => record.context === context && record.format === schema.format && contents.isHeld(record));
  const { id } = shared ?? contents.addSchema(schema, { context, guid, id: contents.nextId(context) });
  const version = nextVersion(contents, subject);
  const revived = contents.versionsOf(subject).filter((each) => each.id === id && each.deleted);
  contents.setVersion({ subject, version, id, deleted: false });
  for (const record of revived) if (contents.referrersOf(record).length === 0) contents.removeVersion(record);
  return { accepted: true, id, version };
}

/** The numbers that an import brings along. */
export interface Place {
  readonly id: number;
  readonly version?: number | undefined;
}

export function appendAt(contents: Contents, subject: string, { schema, guid }: Candidate, place: Place): Registered {
  const { context } = splitSubject(subject);
  const { id, version = nextVersion(contents, subject) } = place;
  const known = contents.byId(context, id);
  if (known && known.guid !== guid) throw new Fault(CODES.notPermitted, `The id ${id} belongs to another schema.`);
  if (contents.versionsOf(subject).some((each) => each.version === version && each.id !== id)) {
    throw new Fault(CODES.notPermitted, `Version ${version} of ${subject} is another schema.`);
  }
  if (!known) contents.addSchema(schema, { context, guid, id });
  contents.setVersion({ subject, version, id, deleted: false });
  return { accepted: true, id, version };
}

export function nextVersion(contents: Contents, subject: string): number {
  return (contents.versionsOf(subject).at(-1)?.version ?? 0) + 1;
}
