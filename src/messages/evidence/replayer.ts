import { asDecodeError, type BodyType } from "../../formats/shared/wire/body.js";
import type { Auditor, Codec, ValueValidator } from "../../formats/shared/wire/codec.js";
import { formatFieldPath } from "../../formats/shared/wire/errors.js";
import type { Audit, ReadProblem } from "../../formats/shared/wire/read-problem.js";
import { Reader, type Slice, toBuffer } from "../../formats/shared/wire/reader.js";
import { Writer } from "../../formats/shared/wire/writer.js";
import { getOrCompute } from "../../text/collections.js";
import type { JsonNode } from "../../text/json-tree.js";
import type { DecodedMessage, Message } from "../message-stream.js";
import type { CompiledSchema } from "../schemas/compiled-schema.js";
import { InvalidJson, parseValue, tryEncode } from "../schemas/json-value.js";
import type { MessageChecker } from "./check-messages.js";
import { ReadProblemTable } from "./read-problems.js";

/** Each unknown key costs another attempt at encoding the whole message. */
const MAX_UNKNOWN_KEYS = 1000;

/** Finds what a consumer with the candidate schema would fail on, or lose, in each message. */
export class Replayer implements MessageChecker {
  private readonly table = new ReadProblemTable();
  private readonly audits = new Map<BodyType, Audit>();
  private readonly from = new Reader();
  private readonly scratch = new Writer();

  private constructor(
    private readonly candidate: CompiledSchema,
    private readonly writer: CompiledSchema | undefined,
    private readonly auditor: Auditor | undefined,
  ) {}

  /** Plain JSON is first encoded with `writer`. Without a writer, it is checked against the candidate directly. */
  static async create(candidate: CompiledSchema, writer: CompiledSchema | undefined): Promise<Replayer> {
    return new Replayer(candidate, writer, await candidate.codec.loadAuditor?.());
  }

  check(message: Message, problems: Set<ReadProblem>): void {
    try {
      if (message.kind === "unreadable") problems.add(this.table.unreadable(message));
      else if (message.kind === "text") this.checkJson(message.json, problems);
      else if (message.kind === "decoded") this.checkDecoded(message, problems);
    } catch (error) {
      problems.add(this.table.failure(asDecodeError(error).message));
    }
  }

  private checkDecoded({ writer, type, body, json }: DecodedMessage, problems: Set<ReadProblem>): void {
    if (writer.hasJsonBodies && this.candidate.codec.hasJsonBodies) this.checkJson(json, problems);
    else this.auditFor(writer, type)(this.from.open(body.bytes, body.start, body.end), problems);
  }

  private checkJson(json: Slice, problems: Set<ReadProblem>): void {
    const { table, candidate, writer } = this;
    const { validator } = candidate.codec;
    if (validator && isAccepted(json, validator)) return;
    const value = parseValue(toBuffer(json));
    if (value instanceof InvalidJson) problems.add(table.failure(value.gist));
    else if (value.kind === "null") return;
    else if (validator)
      for (const error of validator.findErrors(value)) problems.add(table.invalidValue(candidate.type.name, error));
    else if (writer && !writer.codec.hasJsonBodies) this.encodeAndAudit(value, writer, problems);
    else this.checkWithoutWriter(value, problems);
  }

  private encodeAndAudit(value: JsonNode, { codec, type }: CompiledSchema, problems: Set<ReadProblem>): void {
    const { scratch } = this;
    scratch.at = 0;
    const error = tryEncode(value, type, scratch);
    if (error) {
      const path = formatFieldPath(type.name, error.steps);
      problems.add(this.table.failure(`The writer's schema does not take it. ${error.gist}`, path));
    } else this.auditFor(codec, type)(this.from.open(scratch.bytes, 0, scratch.at), problems);
  }

  /** A consumer ignores a key that it has no field for, so each is reported as lost, removed, and the rest retried. */
  private checkWithoutWriter(whole: JsonNode, problems: Set<ReadProblem>): void {
    const { type } = this.candidate;
    for (let [value, left] = [whole, MAX_UNKNOWN_KEYS]; ; left--) {
      this.scratch.at = 0;
      const error = tryEncode(value, type, this.scratch);
      if (!error) return;
      const { unknownKey, steps, offset } = error;
      if (unknownKey === undefined || left === 0) return void problems.add(this.table.invalidValue(type.name, error));
      const path = formatFieldPath(type.name, [...steps, unknownKey]);
      const message = `The reader has no field ${unknownKey}, so its value is lost.`;
      problems.add(this.table.intern({ effect: "changed", path, message }));
      value = withoutMemberAt(value, offset);
    }
  }

  private auditFor(writer: Codec, type: BodyType): Audit {
    // The first lookup spares a closure for each message.
    return this.audits.get(type) ?? getOrCompute(this.audits, type, () => this.compileAudit(writer, type));
  }

  private compileAudit(writer: Codec, type: BodyType): Audit {
    const audit = this.auditor?.(writer, type);
    if (typeof audit === "function") return audit;
    const formats = `The message is ${writer.formatTitle}, and the candidate is ${this.candidate.codec.formatTitle}.`;
    const problem = audit ? this.table.intern(audit) : this.table.failure(formats);
    return (_, problems) => void problems.add(problem);
  }
}

/** Fast path: most messages are valid, and `JSON.parse` is much quicker than a tree with positions. */
function isAccepted(json: Slice, validator: ValueValidator): boolean {
  try {
    const text = toBuffer(json).toString();
    // Invalid UTF-8 decodes to U+FFFD. Only the slow path can tell it from a real U+FFFD.
    return !text.includes("\ufffd") && validator.accepts(JSON.parse(text), text);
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
