import { Buffer } from "node:buffer";
import protobuf from "protobufjs/light.js";
import { abortOnLibraryError, SearchAborted, type StepBudget } from "../../../compat/example.js";
import { getOrCompute, groupBy } from "../../../text/collections.js";
import type { CodecField, MessageType } from "../codec/model.js";
import type { ProtoSchema } from "../schema/build.js";
import { fieldKey, type PlainMessage } from "./sample-values.js";

/** The cost of compiling one type, in budget steps. */
const STEPS_TO_COMPILE = 1000;
/** The time that protobufjs takes to build a type grows with the square of its fields. */
const MAX_FIELDS = 2000;

/**
 * Writes and reads messages with protobufjs. It gets types under generated names instead of the schema's text, because
 * its parser accepts other texts than the registry's, and because it pastes names into generated code. Enums are
 * declared as int32.
 */
export class ReferenceCodec {
  private readonly root = new protobuf.Root();
  private readonly names = new Map<MessageType, string>();
  private readonly types = new Map<MessageType, protobuf.Type>();

  constructor(
    private readonly schema: ProtoSchema,
    private readonly budget: StepBudget,
  ) {}

  write(type: MessageType, fields: PlainMessage): Buffer {
    return abortOnLibraryError("protobufjs", () => Buffer.from(this.reflect(type).encode(fields).finish()));
  }

  /** Returns the decoded message, or the error with which protobufjs refuses the bytes. */
  read(type: MessageType, bytes: Buffer): PlainMessage | Error {
    const reflected = abortOnLibraryError("protobufjs", () => this.reflect(type));
    this.budget.spend(type.fields().size >> 2);
    try {
      return reflected.decode(bytes) as unknown as PlainMessage;
    } catch (error) {
      return error as Error;
    }
  }

  private reflect(type: MessageType): protobuf.Type {
    return getOrCompute(this.types, type, () => {
      this.budget.spend(STEPS_TO_COMPILE + this.names.size);
      const queue: MessageType[] = [];
      const getName = (each: MessageType): string =>
        getOrCompute(this.names, each, () => {
          queue.push(each);
          return `T${this.names.size}`;
        });
      const name = getName(type);
      for (const each of queue) {
        if (each.fields().size > MAX_FIELDS) throw new SearchAborted(`a message has more than ${MAX_FIELDS} fields`);
        this.root.add(protobuf.Type.fromJSON(getName(each), this.describe(each, getName)));
      }
      return this.root.lookupType(name).setup();
    });
  }

  private describe(message: MessageType, getName: (type: MessageType) => string): protobuf.IType {
    const fields = [...message.fields().values()];
    const { syntax } = this.schema.types.findByFullName(message.fullName)?.file ?? this.schema.root;
    const describe = ({ number, type, presence, isPacked, isGroup }: CodecField): protobuf.IField => ({
      id: number,
      type:
        type.kind === "message"
          ? getName(type)
          : type.kind === "scalar"
            ? type.name
            : type.kind === "enum"
              ? "int32"
              : "bytes",
      rule: presence === "repeated" ? "repeated" : undefined,
      options: {
        features: {
          field_presence: presence === "required" ? "LEGACY_REQUIRED" : "EXPLICIT",
          repeated_field_encoding: isPacked ? "PACKED" : "EXPANDED",
          message_encoding: isGroup ? "DELIMITED" : "LENGTH_PREFIXED",
          utf8_validation: syntax === "proto3" ? "VERIFY" : "NONE",
        },
      },
    });
    const oneofs = [
      ...groupBy(
        fields.filter(({ oneof }) => oneof),
        ({ oneof }) => oneof,
      ).values(),
    ];
    return {
      edition: "2023",
      fields: Object.fromEntries(fields.map((field) => [fieldKey(field), describe(field)])),
      oneofs: Object.fromEntries(oneofs.map((members, index) => [`o${index}`, { oneof: members.map(fieldKey) }])),
    };
  }
}
