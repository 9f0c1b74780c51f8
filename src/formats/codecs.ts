import { type Bundle, unitOf } from "../compat/bundle.js";
import { isBreaking } from "../compat/finding.js";
import type { Built } from "../compat/format.js";
import { startOf } from "../text/source.js";
import { TextError } from "../text/text-error.js";
import type { JsonStyle } from "./avro/codec/scalars.js";
import type { AvroType } from "./avro/model.js";
import type { FormatName } from "./index.js";
import type { Checker } from "./json-schema/codec/body.js";
import type { ListedMessage } from "./protobuf/codec/catalog.js";
import type { Descriptors } from "./protobuf/codec/descriptors.js";
import type { BodyType } from "./wire/body.js";

export interface BundledSchema {
  readonly format: FormatName;
  readonly bundle: Bundle;
}

export interface CodecOptions {
  readonly json?: JsonStyle;
  readonly protoNames?: boolean;
  /** It will also encode, for which JSON Schema needs a validator. */
  readonly encoding?: boolean;
  /** A JSON body is neither checked nor printed, since the caller parses it. */
  readonly leavesJson?: boolean;
}

/** What one schema can read and write. The framing of a message picks one of its body types. */
export type Codec = AvroCodec | ProtobufCodec | JsonCodec;

export interface AvroCodec {
  readonly format: "avro";
  readonly type: AvroType;
  /** Each call compiles one. Confluent writes a schema that is just `bytes` without a length. */
  body(options: { readonly reader?: AvroCodec; readonly confluent?: boolean }): BodyType;
  fingerprint(): string;
}

export interface ProtobufCodec {
  readonly format: "protobuf";
  readonly messages: readonly ListedMessage[];
  readonly descriptors: Descriptors;
  body(fullName: string): BodyType | undefined;
}

export interface JsonCodec {
  readonly format: "json";
  readonly body: BodyType;
  /** Only for `encoding`. */
  readonly checker?: Checker;
}

/** Reads a schema as leniently as a registry that holds it. Throws a `TextError` where even that fails. */
export function loadCodec({ format, bundle }: BundledSchema, options: CodecOptions = {}): Promise<Codec> {
  return LOADERS[format](bundle, options);
}

const LOADERS: Record<FormatName, (bundle: Bundle, options: CodecOptions) => Promise<Codec>> = {
  async avro(bundle, { json: style }) {
    const { format } = await import("./avro/index.js");
    const { avroBody } = await import("./avro/codec/body.js");
    const { fingerprintOf } = await import("./avro/codec/fingerprint.js");
    const { type } = schemaOf(format.build(unitOf(format, bundle), "decoding"));
    let fingerprint: string | undefined;
    return {
      format: "avro",
      type,
      body: ({ reader, confluent }) =>
        avroBody(type, { reader: reader?.type, style, unsized: confluent && type.kind === "bytes" }),
      fingerprint: () => (fingerprint ??= fingerprintOf(type).toString("hex")),
    };
  },

  async protobuf(bundle, { protoNames }) {
    const { format } = await import("./protobuf/index.js");
    const { ProtobufBodies } = await import("./protobuf/codec/bodies.js");
    const { listMessages } = await import("./protobuf/codec/catalog.js");
    const unit = unitOf(format, bundle);
    const bodies = new ProtobufBodies(schemaOf(format.build(unit, "stored")), { protoNames, files: unit.documents });
    // Confluent's indexes look through a file that does nothing but pass one import on.
    const { root } = unit;
    const [only, second] = root.imports;
    const isHollow = root.types.length + root.services.length + root.extends.length === 0 && only?.isPublic && !second;
    const messages = listMessages((isHollow && unit.imported(root, only.name)) || root);
    if (messages.length === 0) throw new TextError("This schema defines no message.", startOf(root.source));
    return { format: "protobuf", messages, descriptors: bodies.descriptors, body: (fullName) => bodies.of(fullName) };
  },

  async json(bundle, { encoding, leavesJson }) {
    const { jsonBody, unreadJsonBody } = await import("./json-schema/codec/body.js");
    if (!encoding) return { format: "json", body: leavesJson ? unreadJsonBody() : jsonBody() };
    const { format } = await import("./json-schema/index.js");
    const { checkerOf } = await import("./json-schema/codec/checker.js");
    const schema = schemaOf(format.build(unitOf(format, bundle), "stored"));
    try {
      const checker = checkerOf(schema);
      return { format: "json", body: jsonBody(checker), checker };
    } catch (error) {
      const cause = error instanceof Error ? error.message : String(error);
      throw new TextError(`Values cannot be checked against this schema: ${cause}.`, startOf(schema.unit.root.source));
    }
  },
};

function schemaOf<Schema>({ schema, problems }: Built<Schema>): Schema {
  if (schema) return schema;
  const problem = problems.find(isBreaking) ?? problems[0];
  if (!problem) throw new Error("A schema was refused without a reason.");
  throw new TextError(problem.message, problem.span, problem.fix);
}
