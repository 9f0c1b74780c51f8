import { getProperty } from "../contracts/contract.js";
import { followAlias } from "../embedded/configs.js";
import type { RegistryData, VersionRecord } from "../embedded/data.js";
import { deleteSubject, deleteVersion, findVersion, noSubjectError } from "../embedded/deletes.js";
import { CODES, Fault } from "../embedded/faults.js";
import { findStoredVersion, toSubjectVersion } from "../embedded/versions.js";
import type { SubjectVersion } from "../registry.js";
import { qualifySubject, splitSubject, subjectNameError } from "../subject-names.js";
import { Refused, toConfluentMessages, toFindings } from "./refusals.js";
import type { Request } from "./request.js";
import { parseSubmission, type SchemaReply, toReply } from "./schemas.js";
import { BareText, type Route, type Service } from "./service.js";

export const subjectRoutes: readonly Route[] = [
  ["GET", "/subjects", listSubjects],
  ["GET", "/subjects/:subject/versions", listVersions],
  ["GET", "/subjects/:subject/versions/:version", getVersion],
  [
    "GET",
    "/subjects/:subject/versions/:version/schema",
    async (...args) => new BareText((await getVersion(...args)).schema),
  ],
  ["GET", "/subjects/:subject/versions/:version/referencedby", listReferrers],
  ["GET", "/subjects/:subject/metadata", getByMetadata],
  ["POST", "/subjects/:subject", lookUp],
  ["POST", "/subjects/:subject/versions", register],
  ["POST", "/compatibility/subjects/:subject/versions/:version?", check],
  [
    "DELETE",
    "/subjects/:subject",
    (request, service) =>
      service.edit((data) => deleteSubject(data, followAlias(data, request.subject), request.flag("permanent"))),
  ],
  [
    "DELETE",
    "/subjects/:subject/versions/:version",
    (request, service) =>
      service.edit((data) =>
        deleteVersion(data, followAlias(data, request.subject), request.version, request.flag("permanent")),
      ),
  ],
];

/** Filters versions by the request's `deleted` and `deletedOnly` parameters. */
export function filterVisible(records: readonly VersionRecord[], request: Request): VersionRecord[] {
  const [withDeleted, onlyDeleted] = [request.flag("deleted"), request.flag("deletedOnly")];
  return records.filter(({ deleted }) => (onlyDeleted ? deleted : withDeleted || !deleted));
}

/** The subjects with a prefix. They are in the context that the prefix names, else the request's; `:*:` means any. */
export function filterByPrefix(subjects: readonly string[], prefix: string, request: Request): string[] {
  const isAnywhere = prefix.startsWith(":*:");
  const wanted = splitSubject(qualifySubject(request.context, isAnywhere ? prefix.slice(":*:".length) : prefix));
  return subjects.filter((subject) => {
    const { context, name } = splitSubject(subject);
    return name.startsWith(wanted.name) && (context === wanted.context || (isAnywhere && !request.context));
  });
}

/**
 * A subject, and then those of the same name in other contexts, where Confluent looks if the default context lacks it.
 */
export function sameNameInAnyContext(subject: string, data: RegistryData): string[] {
  const others = data.contexts().map((context) => qualifySubject(context, subject));
  return [subject, ...others.filter((other) => other !== subject).sort()];
}

function findSubject(request: Request, data: RegistryData): string {
  const hasVersions = (subject: string): boolean => filterVisible(data.versionsOf(subject), request).length > 0;
  const named = followAlias(data, request.subject);
  const subject = hasVersions(named) ? named : sameNameInAnyContext(named, data).find(hasVersions);
  if (subject === undefined) throw noSubjectError(named);
  return subject;
}

function listSubjects(request: Request, { data }: Service): string[] {
  const isListed = (subject: string): boolean => {
    const versions = data.versionsOf(subject);
    return request.flag("deletedOnly")
      ? versions.every(({ deleted }) => deleted)
      : filterVisible(versions, request).length > 0;
  };
  return request.page(
    filterByPrefix(data.subjects(), request.query("subjectPrefix") ?? ":*:", request).filter(isListed),
  );
}

function listVersions(request: Request, { data }: Service): number[] {
  const subject = followAlias(data, request.subject);
  const records = filterVisible(data.versionsOf(subject), request);
  if (records.length === 0) throw noSubjectError(subject);
  const negates = request.flag("deletedAsNegative");
  return request.page(records.map(({ version, deleted }) => (deleted && negates ? -version : version)));
}

function getVersion(request: Request, service: Service): Promise<SchemaReply> {
  const [{ data }, { version }] = [service, request];
  const record = findVersion(data, findSubject(request, data), version, request.flag("deleted"));
  return toReply(toSubjectVersion(data, record), request, service);
}

function listReferrers(request: Request, { data }: Service): number[] {
  const referrers = data.findReferrers(findVersion(data, followAlias(data, request.subject), request.version, true));
  return request.page(
    [...new Set(filterVisible(referrers, request).map(({ id }) => id))].sort((a, b) => a - b),
    1000,
  );
}

function getByMetadata(request: Request, service: Service): Promise<SchemaReply> {
  const { data } = service;
  const values = request.queries("value");
  const keys = request.queries("key").slice(0, values.length);
  const record = filterVisible(data.versionsOf(findSubject(request, data)), request).findLast((each) =>
    keys.every((key, index) => getProperty(data.idRecordFor(each)?.metadata, key) === values[index]),
  );
  if (!record) throw new Fault(CODES.noSchema, "Schema not found");
  return toReply(toSubjectVersion(data, record), request, service);
}

async function lookUp(request: Request, service: Service): Promise<object> {
  const { schema, options } = await parseSubmission(request);
  const subject = findSubject(request, service.data);
  const found = await service.registry.lookup(subject, schema, { ...options, deleted: request.flag("deleted") });
  if (!found) throw new Fault(CODES.noSchema, "Schema not found");
  const { deleted, ...reply } = await toReply(found, request, service);
  return deleted ? { ...reply, deleted } : reply;
}

async function register(request: Request, service: Service): Promise<object> {
  const { registry, data } = service;
  const reason = subjectNameError(request.subject);
  if (reason) throw new Fault(CODES.invalidSubject, `'${request.subject}' cannot be a subject: ${reason}.`);
  const subject = followAlias(data, request.subject);
  const { schema, options } = await parseSubmission(request, () => findStoredVersion(data, subject, "latest"));

  const write = async (): Promise<SubjectVersion> => {
    const outcome = await service.write((draft) =>
      registry.onDraft(draft).registerInDetail(request.subject, schema, { ...options, force: request.flag("force") }),
    );
    if (!outcome.accepted) throw new Refused(subject, outcome);
    return toSubjectVersion(service.data, { subject, ...outcome, deleted: false });
  };
  // Fast path: producers register on every start, and a schema that is already there needs no lock or write access.
  const stored = (await registry.request(request.subject, schema, options).findRegistered()) ?? (await write());
  const { subject: _, deleted, ...reply } = await toReply(stored, request, service);
  return reply;
}

async function check(request: Request, { registry, data }: Service): Promise<object> {
  const subject = followAlias(data, request.subject);
  const version = request.param("version") === "" ? undefined : request.version;
  const live = data.versionsOf(subject).filter(({ deleted }) => !deleted);
  const against = version === "latest" ? live.at(-1)?.version : version;
  if (typeof version === "number" && !live.some((each) => each.version === version)) {
    throw new Fault(CODES.noVersion, `Version ${version} not found.`);
  }
  const { schema, options } = await parseSubmission(request);
  const refusal = await registry.request(request.subject, schema, { ...options, against }).check();
  if (request.flag("verbose")) {
    const details = refusal
      ? { messages: toConfluentMessages(refusal), findings: toFindings(refusal) }
      : { messages: [] };
    return { is_compatible: !refusal, ...details };
  }
  if (refusal?.because === "invalid") throw new Refused(subject, refusal);
  return { is_compatible: !refusal };
}
