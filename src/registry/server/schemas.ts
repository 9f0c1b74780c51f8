import { DEFAULT_FORMAT, formatBySchemaType, formatManifest, loadFormat, SCHEMA_TYPES } from "../../formats/index.js";
import { joinList } from "../../text/wording.js";
import type { SubmitOptions } from "../embedded/embedded-registry.js";
import { CODES, Fault } from "../embedded/faults.js";
import { buildBundle } from "../identity.js";
import type { Metadata, SchemaText, SubjectVersion } from "../registry.js";
import { ReferenceResolver, versionLabel } from "../resolve.js";
import { splitSubject } from "../subject-names.js";
import { arrayOf, type Guard, isInteger, isObject, isString, objectWith, optional, parseJson } from "../type-guards.js";
import { isPositiveInt32, type Request, rejectUnsupported, unsupportedError } from "./request.js";
import type { Service } from "./service.js";

/* Converts schemas from request bodies, and to reply bodies. */

const REFERENCES = arrayOf(objectWith({ name: isString, subject: isString, version: isInteger }));
const PROPERTIES: Guard<Record<string, string>> = (value): value is Record<string, string> =>
  isObject(value) && Object.values(value).every(isString);
const METADATA: Guard<Metadata> = objectWith({ properties: optional(PROPERTIES) });

export interface Submission {
  readonly schema: SchemaText;
  readonly options: SubmitOptions;
  readonly id: number | undefined;
  readonly version: number | undefined;
}

export async function parseSubmission(request: Request): Promise<Submission> {
  const { schema: sent, schemaType, references = [], metadata: given, ...rest } = await request.body();
  // A migration posts a reply back as it is, so accept the members that only replies have.
  const { id, version, subject, guid, ts, deleted, propagateSchemaTags, ...others } = rest;
  rejectUnsupported({ ...others, deleted: deleted || null, propagateSchemaTags: propagateSchemaTags || null });

  const format = schemaType === undefined ? DEFAULT_FORMAT : formatBySchemaType(schemaType);
  const members = isObject(given) ? Object.entries(given).filter(([, value]) => value !== null) : undefined;
  const metadata = members ? Object.fromEntries(members) : given;
  if (!isString(sent) || sent.trim() === "") throw invalid('"schema" must be the text of a schema, as a JSON string.');
  if (!format) throw invalid(`"schemaType" must be ${joinList(SCHEMA_TYPES, "or")}.`);
  if (!REFERENCES(references)) throw invalid('"references" must be a list of {name, subject, version}.');
  if (!optional(METADATA)(metadata)) throw invalid('"metadata" must be an object, whose "properties" hold text.');
  if (version === -1) throw unsupportedError('"version": -1');
  // Older clients send -1 for no id, and 0 for no version.
  const [ownId, ownVersion] = [id === -1 ? undefined : id, version === 0 ? undefined : version];
  if (!optional(isPositiveInt32)(ownId) || !optional(isPositiveInt32)(ownVersion))
    throw invalid('"id" and "version" count from 1.');

  const deserialized = await (await loadFormat(format)).deserialize?.(sent);
  return {
    schema: {
      format,
      text: deserialized ?? sent,
      references: references.map(({ name, subject, version }) => ({ name, subject, version })),
      ...(metadata && { metadata }),
    },
    options: { normalize: request.flag("normalize"), ignoreSpelling: deserialized !== undefined },
    id: ownId,
    version: ownVersion,
  };
}

function invalid(message: string): Fault {
  return new Fault(CODES.invalidSchema, message);
}

export interface SchemaReply extends Pick<SubjectVersion, "subject" | "version" | "id" | "guid" | "metadata"> {
  readonly schemaType: string;
  readonly schema: string;
  readonly references?: SchemaText["references"];
  readonly deleted: boolean;
}

export async function toReply(stored: SubjectVersion, request: Request, service: Service): Promise<SchemaReply> {
  const { subject, version, id, guid, format, metadata } = stored;
  const { context } = splitSubject(subject);
  const qualifies = request.query("referenceFormat") === "qualified" && context !== "";
  const references = stored.references.map((each) =>
    qualifies && !each.subject.startsWith(":.") ? { ...each, subject: `:.${context}:${each.subject}` } : each,
  );
  return {
    ...{ subject, version, id, guid, schemaType: formatManifest(format).schemaType },
    ...(references.length > 0 && { references }),
    ...(metadata && { metadata }),
    schema: await renderSchema(request.query("format"), stored, service),
    deleted: service.data.versionsOf(subject).some((each) => each.version === version && each.deleted),
  };
}

/**
 * A schema's text in the form that the `format` parameter asks for. By default it is the text as registered, unless
 * that is not strict JSON, as when it has comments: a client could not parse it, so it is reprinted.
 */
async function renderSchema(form: string | undefined, stored: SubjectVersion, { registry }: Service): Promise<string> {
  const { hasJsonSyntax, unsupportedForms } = formatManifest(stored.format);
  if (form && unsupportedForms?.includes(form)) throw unsupportedError(`format=${form}`);
  const isServable = !hasJsonSyntax || parseJson(stored.text) !== undefined;
  // Fast path: the usual request does not load the format.
  if (isServable && !form) return stored.text;

  const format = await loadFormat(stored.format);
  const convert = form === "serialized" ? format.serialize : form === "resolved" ? format.inlined : undefined;
  if (isServable && !convert) return stored.text;
  const built = buildBundle(
    format,
    await new ReferenceResolver(registry).bundle(stored, versionLabel(stored)),
    "stored",
  );
  if ("diagnostics" in built) throw invalid(`${versionLabel(stored)} cannot be read: ${built.diagnostics[0]?.message}`);
  return convert ? convert(built.model) : built.reprint();
}
