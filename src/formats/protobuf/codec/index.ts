// Protobuf's binary encoding. A schema is turned into descriptors, and each message type is compiled, when it is first
// used, into a function from bytes to ProtoJSON (compile.ts) and a plan for the kernel (plan.ts). The encoder goes from
// JSON to bytes, and the audit, which only `replay` loads, reports what a reader would lose. A schema defines several
// message types, so a framing puts a type prefix before the body (type-prefix.ts). This file presents all that as a
// `Codec`. connect-types.ts has the forms of `--connect-types`, and raw-fields.ts explains bytes that have no schema.
import { parseBundle } from "../../../compat/bundle.js";
import { SchemaproofError } from "../../../text/errors.js";
import { fileStart } from "../../../text/source.js";
import { TextError } from "../../../text/text-error.js";
import type { BodyType } from "../../shared/wire/body.js";
import {
  type Auditor,
  type BodyLayout,
  type BodyLocator,
  type Codec,
  type CodecFactory,
  requireSchema,
} from "../../shared/wire/codec.js";
import type { Framing } from "../../shared/wire/framing.js";
import { buildSchema } from "../schema/build.js";
import { parseForMessages } from "../schema/parse.js";
import { ProtobufBodies } from "./bodies.js";
import { listMessages } from "./message-list.js";
import { MessageTypeTable } from "./message-type-table.js";
import type { Descriptors, MessageType } from "./model.js";
import { encodeTypePrefix } from "./prefix-bytes.js";
import { TypePrefixReader } from "./type-prefix.js";

export const parse = parseForMessages;

export const createCodec: CodecFactory = async (bundle, { protoNames, connectTypes }) => {
  const unit = parseBundle({ parse }, bundle);
  const bodies = new ProtobufBodies(requireSchema(buildSchema(unit)), {
    protoNames,
    connectTypes,
    files: unit.documents,
  });
  // If a file holds nothing but one public import, Confluent's message indexes count in the imported file.
  const { root } = unit;
  const [only, second] = root.imports;
  const isForwarder = root.types.length + root.services.length + root.extends.length === 0 && only?.isPublic && !second;
  const messages = listMessages((isForwarder && unit.imported(root, only.name)) || root);
  if (messages.length === 0) throw new TextError("This schema defines no message.", fileStart(root.source));
  const types = new MessageTypeTable(messages, bodies);
  const picked = root.readOptions?.root;
  return new ProtobufCodec(types, bodies.descriptors, picked === undefined ? undefined : types.resolveName(picked));
};

class ProtobufCodec implements Codec {
  readonly formatTitle = "Protobuf";
  readonly hasJsonBodies = false;
  readonly isSelfDelimiting = false;
  readonly unobservableRules = ["protobuf/number-reused", "protobuf/reserved-number-used"];

  constructor(
    readonly messageTypes: MessageTypeTable,
    private readonly descriptors: Descriptors,
    /** The type that `file#Message` names. It stands in for `--message`. */
    private readonly picked: string | undefined,
  ) {}

  bodyType(message?: string): BodyType {
    const name = this.nameOrFirst(message);
    const type = this.messageTypes.find(name);
    if (type) return type;
    throw new SchemaproofError(`The schema defines ${name} twice, and last as an enum.`);
  }

  bodyLocator(message = this.picked): BodyLocator {
    const reader = new TypePrefixReader(this.messageTypes, message);
    return (payload) => reader.locate(payload);
  }

  bodyLayout(framing: Framing, message?: string): BodyLayout {
    const name = this.nameOrFirst(message);
    const type = this.messageTypes.find(name);
    if (type && framing === "none") return { type };
    const listed = this.messageTypes.listed.find(({ fullName }) => fullName === name);
    if (type && listed) return { type, typePrefix: encodeTypePrefix(framing, listed, type.name) };
    throw new SchemaproofError(`${name} is imported, and a framing can name only the schema's own messages.`, {
      fix: "Use the schema that defines it.",
    });
  }

  hasCounterpart(writer: Codec, type: BodyType): boolean {
    const written = ProtobufCodec.describe(writer, type);
    return written !== undefined && this.findCounterpart(written) !== undefined;
  }

  async loadAuditor(): Promise<Auditor> {
    const { protobufAudit } = await import("./audit.js");
    return (writer, type) => {
      const written = ProtobufCodec.describe(writer, type);
      if (!written) return undefined;
      const read = this.findCounterpart(written);
      if (read) return protobufAudit(written, read);
      return { effect: "failed", path: written.path, message: `The candidate has no message ${written.path}.` };
    };
  }

  private static describe(codec: Codec, { fullName = "" }: BodyType): MessageType | undefined {
    return codec instanceof ProtobufCodec ? codec.descriptors.message(fullName) : undefined;
  }

  /** The message of the same name in any package, since the package is not on the wire. */
  private findCounterpart({ path }: MessageType): MessageType | undefined {
    return this.messageTypes.listed
      .map(({ fullName }) => this.descriptors.message(fullName))
      .find((type) => type?.path === path);
  }

  private nameOrFirst(message = this.picked): string {
    return message === undefined ? this.messageTypes.firstName : this.messageTypes.resolveName(message);
  }
}
