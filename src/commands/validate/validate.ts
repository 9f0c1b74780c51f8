import type { BodyType } from "../../formats/shared/wire/body.js";
import { formatValuePath } from "../../formats/shared/wire/errors.js";
import type { ReadProblem } from "../../formats/shared/wire/read-problem.js";
import { toBuffer } from "../../formats/shared/wire/reader.js";
import { Writer } from "../../formats/shared/wire/writer.js";
import { checkMessages, type MessageChecker } from "../../messages/evidence/check-messages.js";
import type { EvidenceOptions, EvidenceReport } from "../../messages/evidence/options.js";
import { ReadProblemTable } from "../../messages/evidence/read-problems.js";
import type { Message } from "../../messages/message-stream.js";
import type { FailureEvent } from "../../messages/records/events.js";
import type { CompiledSchema } from "../../messages/schemas/compiled-schema.js";
import { InvalidJson, linesBefore, parseValue, tryEncode } from "../../messages/schemas/json-value.js";

export function validate(options: EvidenceOptions): Promise<EvidenceReport> {
  return checkMessages(options, {
    createChecker: (schema) => new Validator(schema, options),
    canBeFallback: () => true,
  });
}

/** Why one message is invalid. `problem` is the general cause; `path` and `reason` may quote the message. */
interface Violation {
  readonly problem: ReadProblem;
  readonly path?: string;
  readonly reason: string;
  readonly linesBefore?: number;
}

/** Checks whether a producer with the schema could have written each value. */
class Validator implements MessageChecker {
  private readonly table = new ReadProblemTable();
  private readonly scratch = new Writer();
  private last: FailureEvent | undefined;

  constructor(
    private readonly schema: CompiledSchema,
    private readonly options: EvidenceOptions,
  ) {}

  check(message: Message, problems: Set<ReadProblem>): void {
    const violation = this.findViolation(message);
    if (!violation) return;
    problems.add(violation.problem);
    const { entry } = message;
    const { line } = entry.position;
    const isInText = line !== undefined && entry.kind === "record" && entry.isJson;
    const position = isInText ? { ...entry.position, line: line + (violation.linesBefore ?? 0) } : entry.position;
    const { path, reason } =
      this.options.samples === false ? { path: violation.problem.path, reason: violation.problem.message } : violation;
    this.last = { kind: "failure", position, path, reason };
  }

  lastFailure(): FailureEvent | undefined {
    return this.last;
  }

  private findViolation(message: Message): Violation | undefined {
    if (message.kind === "tombstone") return undefined;
    if (message.kind === "unreadable") return { ...message, problem: this.table.unreadable(message) };
    const value = parseValue(toBuffer(message.json));
    if (value instanceof InvalidJson) return { ...value, problem: this.table.failure(value.gist) };
    // In plain JSON, `null` is a tombstone, since that is how `decode` prints one.
    if (value.kind === "null" && message.entry.isJson) return undefined;
    const type = this.typeFor(message);
    this.scratch.at = 0;
    const error = tryEncode(value, type, this.scratch);
    if (!error) return undefined;
    const problem = this.table.invalidValue(type.name, error);
    return {
      problem,
      path: formatValuePath(type.name, error.steps),
      reason: error.message,
      linesBefore: linesBefore(value, error),
    };
  }

  /** The message type that the message itself names, if the schema has it and `--message` does not override it. */
  private typeFor(message: Message): BodyType {
    const { codec, type } = this.schema;
    const named = message.kind === "decoded" && this.options.message === undefined ? message.type.fullName : undefined;
    return (named !== undefined && codec.messageTypes?.find(named)) || type;
  }
}
