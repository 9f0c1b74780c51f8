import { Buffer } from "node:buffer";
import protobuf from "protobufjs/light.js";
import { type Budget, GaveUp, withLibrary } from "../../../compat/example.js";
import { groupBy, remember } from "../../../text/collections.js";
import type { ProtoSchema } from "../build.js";
import type { FieldType, MessageType } from "../codec/descriptors.js";
import { type Fields, keyOf } from "./values.js";

/** What compiling one type costs, in the steps of a budget. */
const STEPS_TO_COMPILE = 1000;
/** The time that protobufjs takes to build a type grows with the square of its fields. */
const MOST_FIELDS = 2000;

/**
 * Writes and reads with protobufjs. It is given the types under made-up names, since its parser and the registry's
 * take different texts, and it pastes names into the code that it generates. An enum is the number that it is sent as.
 */
export class Wire {
  private readonly root = new protobuf.Root();
  private readonly names = new Map<MessageType, string>();
  private readonly types = new Map<MessageType, protobuf.Type>();

  constructor(
    private readonly schema: ProtoSchema,
    private readonly budget: Budget,
  ) {}

  write(type: MessageType, fields: Fields): Buffer {
    return withLibrary("protobufjs", () => Buffer.from(this.reflect(type).encode(fields).finish()));
  }

  /** The fields that were read, or why protobufjs refuses the bytes. */
  read(type: MessageType, bytes: Buffer): Fields | Error {
    const reflected = withLibrary("protobufjs", () => this.reflect(type));
    this.budget.spend(type.fields().size >> 2);
    try {
      return reflected.decode(bytes) as unknown as Fields;
    } catch (error) {
      return error as Error;
    }
  }

  private reflect(type: MessageType): protobuf.Type {
    return remember(this.types, type, () => {
      this.budget.spend(STEPS_TO_COMPILE + this.names.size);
      const queue: MessageType[] = [];
      const nameOf = (each: MessageType): string =>
        remember(this.names, each, () => {
          queue.push(each);
          return `T${this.names.size}`;
        });
      const name = nameOf(type);
      for (const each of queue) {
        if (each.fields().size > MOST_FIELDS) throw new GaveUp(`a message has more than ${MOST_FIELDS} fields`);
        this.root.add(protobuf.Type.fromJSON(nameOf(each), this.describe(each, nameOf)));
      }
      return this.root.lookupType(name).setup();
    });
  }

  private describe(message: MessageType, nameOf: (type: MessageType) => string): protobuf.IType {
    const fields = [...message.fields().values()];
    const { syntax } = this.schema.types.find(`.${message.fullName}`, "")?.file ?? this.schema.root;
    const describe = ({ number, type, presence, isPacked, isGroup }: FieldType): protobuf.IField => ({
      id: number,
      type:
        type.kind === "message"
          ? nameOf(type)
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
      fields: Object.fromEntries(fields.map((field) => [keyOf(field), describe(field)])),
      oneofs: Object.fromEntries(oneofs.map((members, index) => [`o${index}`, { oneof: members.map(keyOf) }])),
    };
  }
}
