import { avroAudit } from "../../formats/avro/codec/audit.js";
import type { Codec, ProtobufCodec } from "../../formats/codecs.js";
import { titleOf } from "../../formats/index.js";
import type { Checker } from "../../formats/json-schema/codec/body.js";
import { protobufAudit } from "../../formats/protobuf/codec/audit.js";
import type { MessageType } from "../../formats/protobuf/codec/descriptors.js";
import { type BodyType, unreadable } from "../../formats/wire/body.js";
import { generalPathOf } from "../../formats/wire/faults.js";
import type { Audit, Harm } from "../../formats/wire/harm.js";
import { bufferOf, Reader, type Slice } from "../../formats/wire/reader.js";
import { Writer } from "../../formats/wire/writer.js";
import { remember } from "../../text/collections.js";
import type { JsonNode } from "../../text/json-tree.js";
import type { Decoded, Message } from "../intake.js";
import { misfitIn, NotJson, valueIn } from "../json-value.js";
import type { Target } from "../target.js";
import { HarmTable } from "./harms.js";
import type { Judge } from "./run.js";

/** Asks what a consumer with the candidate would get of each message. */
export class Replayer implements Judge {
  private readonly harms = new HarmTable();
  private readonly audits = new Map<BodyType, Audit>();
  private readonly from = new Reader();
  private readonly scratch = new Writer();

  constructor(
    private readonly candidate: Target,
    /** Plain JSON is written with it first. Without one, the candidate takes the JSON as it is. */
    private readonly writer: Target | undefined,
  ) {}

  judge(message: Message, found: Set<Harm>): void {
    try {
      if (message.kind === "unreadable") found.add(this.harms.unreadable(message));
      else if (message.kind === "text") this.text(message.json, found);
      else if (message.kind === "decoded") this.decoded(message, found);
    } catch (error) {
      found.add(this.harms.failure(unreadable(error).message));
    }
  }

  private decoded({ writer, type, body, json }: Decoded, found: Set<Harm>): void {
    if (writer.format === "json" && this.candidate.codec.format === "json") this.text(json, found);
    else this.auditOf(writer, type)(this.from.open(body.bytes, body.start, body.end), found);
  }

  private text(json: Slice, found: Set<Harm>): void {
    const { codec } = this.candidate;
    const checker = codec.format === "json" ? codec.checker : undefined;
    if (checker && isAccepted(json, checker)) return;
    const value = valueIn(bufferOf(json));
    if (value instanceof NotJson) found.add(this.harms.failure(value.gist));
    else if (value.kind === "null") return;
    else if (checker)
      for (const misfit of checker.misfitsOf(value)) found.add(this.harms.misfit(this.candidate.type.name, misfit));
    else if (this.writer && this.writer.codec.format !== "json") this.written(value, this.writer, found);
    else this.direct(value, found);
  }

  private written(value: JsonNode, { codec, type }: Target, found: Set<Harm>): void {
    const { scratch } = this;
    scratch.at = 0;
    const misfit = misfitIn(value, type, scratch);
    if (misfit)
      found.add(
        this.harms.failure(
          `The writer's schema does not take it. ${misfit.gist}`,
          generalPathOf(type.name, misfit.steps),
        ),
      );
    else this.auditOf(codec, type)(this.from.open(scratch.bytes, 0, scratch.at), found);
  }

  /** A consumer passes over a key that it has no field for. */
  private direct(whole: JsonNode, found: Set<Harm>): void {
    const { type } = this.candidate;
    for (let [value, left] = [whole, MOST_UNKNOWN_KEYS]; ; left--) {
      this.scratch.at = 0;
      const misfit = misfitIn(value, type, this.scratch);
      if (!misfit) return;
      const { unknownKey, steps, offset } = misfit;
      if (unknownKey === undefined || left === 0) return void found.add(this.harms.misfit(type.name, misfit));
      const message = `The reader has no field ${unknownKey}, so its value is lost.`;
      found.add(this.harms.of({ effect: "changed", path: generalPathOf(type.name, [...steps, unknownKey]), message }));
      value = withoutMemberAt(value, offset);
    }
  }

  private auditOf(writer: Codec, type: BodyType): Audit {
    return this.audits.get(type) ?? remember(this.audits, type, () => this.compile(writer, type));
  }

  private compile(writer: Codec, type: BodyType): Audit {
    const reader = this.candidate.codec;
    const always = (message: string, path?: string): Audit => {
      const harm = this.harms.failure(message, path);
      return (_, found) => void found.add(harm);
    };
    if (writer.format === "avro" && reader.format === "avro") {
      const audit = avroAudit(writer.type, reader.type);
      return type.skipper ? audit : (from, found) => audit(this.withLength(from), found);
    }
    const written = writer.format === "protobuf" && writer.descriptors.message(type.fullName ?? "");
    if (!written || reader.format !== "protobuf")
      return always(`The message is ${titleOf(writer.format)}, and the candidate is ${titleOf(reader.format)}.`);
    const read = counterpartOf(written, reader);
    return read ? protobufAudit(written, read) : always(`The candidate has no message ${written.path}.`, written.path);
  }

  /** Confluent writes a schema that is just `bytes` without the length that Avro has. */
  private withLength(from: Reader): Reader {
    const { scratch } = this;
    scratch.at = 0;
    scratch.zigzag(from.end - from.at);
    scratch.append(from.buffer(from.end - from.at));
    return from.open(scratch.bytes, 0, scratch.at);
  }
}

/** Each costs another attempt at the whole message. */
const MOST_UNKNOWN_KEYS = 1000;

/** The same name counts in any package, since the package is not on the wire. */
export function counterpartOf(
  { path }: MessageType,
  { messages, descriptors }: ProtobufCodec,
): MessageType | undefined {
  return messages.map(({ fullName }) => descriptors.message(fullName)).find((type) => type?.path === path);
}

function isAccepted(json: Slice, { accepts }: Checker): boolean {
  try {
    const text = bufferOf(json).toString();
    // Bytes that are not UTF-8 become this character, and the slow way tells the two apart.
    return !text.includes("\ufffd") && accepts(JSON.parse(text));
  } catch (error) {
    if (error instanceof SyntaxError) return false;
    throw error;
  }
}

function withoutMemberAt(node: JsonNode, keyStart: number): JsonNode {
  if (keyStart <= node.start || keyStart >= node.end) return node;
  if (node.kind === "array") return { ...node, items: node.items.map((item) => withoutMemberAt(item, keyStart)) };
  if (node.kind !== "object") return node;
  const kept = [...node.members].filter(([, member]) => member.keyStart !== keyStart);
  return { ...node, members: new Map(kept.map(([key, member]) => [key, withoutMemberAt(member, keyStart)])) };
}
