import { type FormatName, loadFormat } from "../../formats/index.js";
import type { ProtoSchema } from "../../formats/protobuf/build.js";
import type { Asking } from "../embedded/embedded-registry.js";
import { CODES, Fault } from "../embedded/faults.js";
import { readBundle } from "../identity.js";
import type { Metadata, SchemaText, SubjectVersion } from "../registry.js";
import { labelOf, Resolver } from "../resolve.js";
import { isObject, listOfShape, optional, parseJson, type Shape, shape, text, whole } from "../shapes.js";
import { splitSubject } from "../subject-names.js";
import { isCount, type Request, refuseOthers, unsupported } from "./request.js";
import type { Service } from "./service.js";

/* Schemas as the REST API sends and receives them. */

export const SCHEMA_TYPES: Readonly<Record<FormatName, string>> = { json: "JSON", protobuf: "PROTOBUF", avro: "AVRO" };

const REFERENCES = listOfShape(shape({ name: text, subject: text, version: whole }));
const PROPERTIES: Shape<Record<string, string>> = (value): value is Record<string, string> =>
  isObject(value) && Object.values(value).every(text);
const METADATA: Shape<Metadata> = shape({ properties: optional(PROPERTIES) });

export interface Submission {
  readonly schema: SchemaText;
  readonly asking: Asking;
  readonly id: number | undefined;
  readonly version: number | undefined;
}

export async function submissionOf(request: Request): Promise<Submission> {
  const { schema: sent, schemaType = "AVRO", references = [], metadata: given, ...rest } = await request.body();
  // A reply that is sent back, as in a migration, has these as well.
  const { id, version, subject, guid, ts, deleted, propagateSchemaTags, ...others } = rest;
  refuseOthers({ ...others, deleted: deleted || null, propagateSchemaTags: propagateSchemaTags || null });

  const format = (Object.keys(SCHEMA_TYPES) as FormatName[]).find((name) => SCHEMA_TYPES[name] === schemaType);
  const members = isObject(given) ? Object.entries(given).filter(([, value]) => value !== null) : undefined;
  const metadata = members ? Object.fromEntries(members) : given;
  if (!text(sent) || sent.trim() === "") throw invalid('"schema" must be the text of a schema, as a JSON string.');
  if (!format) throw invalid('"schemaType" must be AVRO, PROTOBUF or JSON.');
  if (!REFERENCES(references)) throw invalid('"references" must be a list of {name, subject, version}.');
  if (!optional(METADATA)(metadata)) throw invalid('"metadata" must be an object, whose "properties" hold text.');
  if (version === -1) throw unsupported('"version": -1');
  // Older clients send -1 for no id, and 0 for no version.
  const [ownId, ownVersion] = [id === -1 ? undefined : id, version === 0 ? undefined : version];
  if (!optional(isCount)(ownId) || !optional(isCount)(ownVersion)) throw invalid('"id" and "version" count from 1.');

  const described = format === "protobuf" && !/[;{]/.test(sent) ? await textOfDescriptor(sent) : undefined;
  return {
    schema: {
      format,
      text: described ?? sent,
      references: references.map(({ name, subject, version }) => ({ name, subject, version })),
      ...(metadata && { metadata }),
    },
    asking: { normalize: request.flag("normalize"), loosely: described !== undefined },
    id: ownId,
    version: ownVersion,
  };
}

async function textOfDescriptor(base64: string): Promise<string | undefined> {
  return (await import("../../formats/protobuf/descriptor/to-text.js")).textOfDescriptor(base64);
}

function invalid(message: string): Fault {
  return new Fault(CODES.invalidSchema, message);
}

export interface Reply extends Pick<SubjectVersion, "subject" | "version" | "id" | "guid" | "metadata"> {
  readonly schemaType: string;
  readonly schema: string;
  readonly references?: SchemaText["references"];
  readonly deleted: boolean;
}

export async function replyOf(stored: SubjectVersion, request: Request, service: Service): Promise<Reply> {
  const { subject, version, id, guid, format, metadata } = stored;
  const { context } = splitSubject(subject);
  const qualifies = request.query("referenceFormat") === "qualified" && context !== "";
  const references = stored.references.map((each) =>
    qualifies && !each.subject.startsWith(":.") ? { ...each, subject: `:.${context}:${each.subject}` } : each,
  );
  return {
    ...{ subject, version, id, guid, schemaType: SCHEMA_TYPES[format] },
    ...(references.length > 0 && { references }),
    ...(metadata && { metadata }),
    schema: await textIn(request.query("format"), stored, service),
    deleted: service.contents.versionsOf(subject).some((each) => each.version === version && each.deleted),
  };
}

/** The author's own text, unless another form is asked for or a client's JSON parser would stumble over a comment. */
async function textIn(form: string | undefined, stored: SubjectVersion, { registry }: Service): Promise<string> {
  const isProtobuf = stored.format === "protobuf";
  if (isProtobuf && form === "ignore_extensions") throw unsupported("format=ignore_extensions");
  const [isSerialized, isResolved] = [
    isProtobuf && form === "serialized",
    stored.format === "avro" && form === "resolved",
  ];
  if (!isSerialized && !isResolved && (isProtobuf || parseJson(stored.text) !== undefined)) return stored.text;

  const format = await loadFormat(stored.format);
  const reading = readBundle(format, await new Resolver(registry).bundle(stored, labelOf(stored)), "stored");
  if ("problems" in reading) throw invalid(`${labelOf(stored)} cannot be read: ${reading.problems[0]?.message}`);
  if (!isSerialized) return (isResolved && format.inlined?.(reading.model)) || reading.reprint();
  const { descriptorOf } = await import("../../formats/protobuf/descriptor/from-schema.js");
  return descriptorOf(reading.model as ProtoSchema);
}
