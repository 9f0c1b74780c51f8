import { compareText } from "../../text/wording.js";
import type { Contents, IdRecord, VersionRecord } from "../embedded/contents.js";
import { versionOf } from "../embedded/embedded-registry.js";
import { CODES, Fault } from "../embedded/faults.js";
import { seenFrom, splitSubject } from "../subject-names.js";
import { type Request, unsupported } from "./request.js";
import { type Reply, replyOf, SCHEMA_TYPES } from "./schemas.js";
import { BareText, type Route, type Service } from "./service.js";
import { namesakesOf, subjectsUnder, visible } from "./subject-routes.js";

export const idRoutes: readonly Route[] = [
  ["GET", "/schemas", listSchemas],
  ["GET", "/schemas/types", () => Object.values(SCHEMA_TYPES)],
  ["GET", "/schemas/ids/:id", getById],
  ["GET", "/schemas/ids/:id/schema", async (...args) => new BareText((await getById(...args)).schema)],
  ["GET", "/schemas/ids/:id/subjects", (...args) => usesOfId(...args).map(({ subject }) => subject)],
  [
    "GET",
    "/schemas/ids/:id/versions",
    (...args) => usesOfId(...args).map(({ subject, version }) => ({ subject, version })),
  ],
  ["GET", "/schemas/guids/:guid", getByGuid],
  [
    "GET",
    "/schemas/guids/:guid/ids",
    (request, { contents }) => idsOfGuid(request, contents).map(({ context, id }) => ({ context: `.${context}`, id })),
  ],
];

function listSchemas(request: Request, service: Service): Promise<Reply[]> {
  if (request.query("ruleType")) throw unsupported("ruleType");
  const { contents } = service;
  const records = subjectsUnder(request.query("subjectPrefix") ?? "", request, contents).flatMap((subject) =>
    visible(contents.versionsOf(subject), request).slice(request.flag("latestOnly") ? -1 : 0),
  );
  return Promise.all(
    request.page(records, 1000).map((record) => replyOf(versionOf(contents, record), request, service)),
  );
}

/** Ids count per context. A subject that holds the id picks the context, and else the one that the request names. */
function holdersOfId(request: Request, contents: Contents): readonly [VersionRecord, ...VersionRecord[]] {
  const id = /^\d+$/.test(request.param("id")) ? Number(request.param("id")) : 0;
  const hint = seenFrom(request.context, request.query("subject") ?? "");
  const named = namesakesOf(hint, contents)
    .flatMap((subject) => contents.versionsOf(subject))
    .find((each) => each.id === id);
  const record = contents.byId(splitSubject(named?.subject ?? hint).context, id);
  const [first, ...others] = (record ? contents.holdersOf(record) : []).toSorted(
    (a, b) =>
      +(b === named) - +(a === named) ||
      +a.deleted - +b.deleted ||
      compareText(b.subject, a.subject) ||
      b.version - a.version,
  );
  if (!first) throw new Fault(CODES.noSchema, `Schema ${request.param("id")} not found`);
  return [first, ...others];
}

async function getById(request: Request, service: Service): Promise<Omit<Reply, "id"> & { maxId?: number }> {
  const { contents } = service;
  const [holder] = holdersOfId(request, contents);
  const { id, ...reply } = await replyOf(versionOf(contents, holder), request, service);
  const maxId = contents.nextId(splitSubject(holder.subject).context) - 1;
  return request.flag("fetchMaxId") ? { ...reply, maxId } : reply;
}

/** One for each subject. */
function usesOfId(request: Request, { contents }: Service): VersionRecord[] {
  const subjects = new Set<string>();
  const holders = visible(holdersOfId(request, contents), request);
  return request.page(holders.filter(({ subject }) => !subjects.has(subject) && subjects.add(subject)));
}

function idsOfGuid(request: Request, contents: Contents): IdRecord[] {
  return contents.byGuid(request.param("guid").toLowerCase()).filter((record) => contents.isHeld(record));
}

async function getByGuid(request: Request, service: Service): Promise<object> {
  const { contents } = service;
  const [holder] = idsOfGuid(request, contents).flatMap((record) => contents.holdersOf(record));
  if (!holder) throw new Fault(CODES.noSchema, `Schema ${request.param("guid")} not found`);
  const { subject, version, id, ...reply } = await replyOf(versionOf(contents, holder), request, service);
  return reply;
}
