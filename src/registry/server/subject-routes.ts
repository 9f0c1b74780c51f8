import { nextVersion } from "../embedded/append.js";
import type { Contents, VersionRecord } from "../embedded/contents.js";
import { deleteSubject, deleteVersion, findVersion, noSubject } from "../embedded/deletes.js";
import { isAt, versionOf } from "../embedded/embedded-registry.js";
import { CODES, Fault } from "../embedded/faults.js";
import { faultOfSubject, seenFrom, splitSubject } from "../subject-names.js";
import { findingsOf, messagesOf, Refused } from "./refusals.js";
import type { Request } from "./request.js";
import { type Reply, replyOf, submissionOf } from "./schemas.js";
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
      service.edit((contents) => deleteSubject(contents, request.subject, request.flag("permanent"))),
  ],
  [
    "DELETE",
    "/subjects/:subject/versions/:version",
    (request, service) =>
      service.edit((contents) => deleteVersion(contents, request.subject, request.version, request.flag("permanent"))),
  ],
];

/** The records that `deleted` and `deletedOnly` let a request see. */
export function visible(records: readonly VersionRecord[], request: Request): VersionRecord[] {
  const [withDeleted, onlyDeleted] = [request.flag("deleted"), request.flag("deletedOnly")];
  return records.filter(({ deleted }) => (onlyDeleted ? deleted : withDeleted || !deleted));
}

/** A prefix names a context too: its own, the request's, or with `:*:` every one. */
export function subjectsUnder(prefix: string, request: Request, contents: Contents): string[] {
  const isAnywhere = prefix.startsWith(":*:");
  const wanted = splitSubject(seenFrom(request.context, isAnywhere ? prefix.slice(":*:".length) : prefix));
  return contents.subjects().filter((subject) => {
    const { context, name } = splitSubject(subject);
    return name.startsWith(wanted.name) && (context === wanted.context || (isAnywhere && !request.context));
  });
}

/** A subject without a context that the default one lacks is looked for in the others. */
export function namesakesOf(subject: string, contents: Contents): string[] {
  return [subject, ...contents.subjects().filter((other) => other !== subject && splitSubject(other).name === subject)];
}

function heldSubject(request: Request, contents: Contents): string {
  const holds = (subject: string): boolean => visible(contents.versionsOf(subject), request).length > 0;
  const subject = holds(request.subject) ? request.subject : namesakesOf(request.subject, contents).find(holds);
  if (subject === undefined) throw noSubject(request.subject);
  return subject;
}

function listSubjects(request: Request, { contents }: Service): string[] {
  const isListed = (subject: string): boolean => {
    const versions = contents.versionsOf(subject);
    return request.flag("deletedOnly")
      ? versions.every(({ deleted }) => deleted)
      : visible(versions, request).length > 0;
  };
  return request.page(subjectsUnder(request.query("subjectPrefix") ?? ":*:", request, contents).filter(isListed));
}

function listVersions(request: Request, { contents }: Service): number[] {
  const records = visible(contents.versionsOf(request.subject), request);
  if (records.length === 0) throw noSubject(request.subject);
  const negates = request.flag("deletedAsNegative");
  return request.page(records.map(({ version, deleted }) => (deleted && negates ? -version : version)));
}

function getVersion(request: Request, service: Service): Promise<Reply> {
  const [{ contents }, { version }] = [service, request];
  const record = findVersion(contents, heldSubject(request, contents), version, request.flag("deleted"));
  return replyOf(versionOf(contents, record), request, service);
}

function listReferrers(request: Request, { contents }: Service): number[] {
  const referrers = contents.referrersOf(findVersion(contents, request.subject, request.version, true));
  return request.page(
    [...new Set(visible(referrers, request).map(({ id }) => id))].sort((a, b) => a - b),
    1000,
  );
}

function getByMetadata(request: Request, service: Service): Promise<Reply> {
  const { contents } = service;
  const values = request.queries("value");
  const record = visible(contents.versionsOf(heldSubject(request, contents)), request).findLast((each) =>
    request.queries("key").every((key, index) => contents.idOf(each)?.metadata?.properties?.[key] === values[index]),
  );
  if (!record) throw new Fault(CODES.noSchema, "Schema not found");
  return replyOf(versionOf(contents, record), request, service);
}

async function lookUp(request: Request, service: Service): Promise<object> {
  const { schema, asking } = await submissionOf(request);
  const subject = heldSubject(request, service.contents);
  const found = await service.registry.lookup(subject, schema, { ...asking, deleted: request.flag("deleted") });
  if (!found) throw new Fault(CODES.noSchema, "Schema not found");
  const { deleted, ...reply } = await replyOf(found, request, service);
  return deleted ? { ...reply, deleted } : reply;
}

async function register(request: Request, service: Service): Promise<object> {
  const [{ subject }, { registry }] = [request, service];
  const fault = faultOfSubject(subject);
  if (fault) throw new Fault(CODES.invalidSubject, `'${subject}' cannot be a subject: ${fault}.`);
  const { schema, asking, id, version } = await submissionOf(request);

  // A producer registers at every start. What the subject holds needs no lock, and no right to write.
  let stored = await registry.lookup(subject, schema, asking);
  if (!stored || !isAt(stored, { id, version })) {
    const place = id === undefined ? undefined : { id, version };
    stored = await service.write(async () => {
      const next = nextVersion(service.contents, subject);
      if (!place && (version ?? next) !== next) {
        throw new Fault(CODES.invalidSchema, `The next version is ${next}, not ${version}.`);
      }
      const outcome = await registry.submit(subject, schema, { ...asking, place, force: request.flag("force") });
      if (!outcome.accepted) throw new Refused(subject, outcome);
      return versionOf(service.contents, { subject, ...outcome, deleted: false });
    });
  }
  const { subject: _, deleted, ...reply } = await replyOf(stored, request, service);
  return reply;
}

async function check(request: Request, { registry, contents }: Service): Promise<object> {
  const { subject } = request;
  const version = request.param("version") === "" ? undefined : request.version;
  const live = contents.versionsOf(subject).filter(({ deleted }) => !deleted);
  const against = version === "latest" ? live.at(-1)?.version : version;
  if (typeof version === "number" && !live.some((each) => each.version === version)) {
    throw new Fault(CODES.noVersion, `Version ${version} not found.`);
  }
  const { schema, asking } = await submissionOf(request);
  const rejection = await registry.examine(subject, schema, { ...asking, against });
  if (request.flag("verbose")) {
    const details = rejection ? { messages: messagesOf(rejection), findings: findingsOf(rejection) } : { messages: [] };
    return { is_compatible: !rejection, ...details };
  }
  if (rejection?.because === "invalid") throw new Refused(subject, rejection);
  return { is_compatible: !rejection };
}
