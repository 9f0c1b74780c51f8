import { once, PairMap } from "../../../text/collections.js";
import { MAX_DEPTH, tooDeep } from "../../shared/wire/errors.js";
import type { Audit, ReadProblem } from "../../shared/wire/read-problem.js";
import type { Reader } from "../../shared/wire/reader.js";
import { WIRE_TYPE } from "../schema/scalar-types.js";
import { createValueCheck, type ValueCheck } from "./audit-values.js";
import type { CodecField, MessageType } from "./model.js";
import { enterLengthDelimited, makePackedTag, makeTag, skipValue } from "./tags.js";

/**
 * Builds the audit that walks a real message and reports what the reader would lose or misread in it. Only numbers are
 * on the wire, so a field that was merely renamed is not reported.
 */
export function protobufAudit(writer: MessageType, reader: MessageType): Audit {
  const walk = new Auditor().getWalk(writer, reader);
  return (from, found) => walk(from, found, 0);
}

type Walk = (from: Reader, found: Set<ReadProblem>, depth: number) => void;

/** A problem that depends on which fields occur in a message and how often, not on their values. */
interface CountCheck {
  readonly numbers: readonly number[];
  readonly problem: ReadProblem;
  applies(counts: ReadonlyMap<number, number>): boolean;
}

class Auditor {
  private readonly walks = new PairMap<MessageType, Walk>();

  getWalk(writer: MessageType, reader: MessageType): Walk {
    const walk = this.walks.get(writer, reader) ?? this.message(writer, reader);
    this.walks.set(writer, reader, walk);
    return walk;
  }

  private message(writer: MessageType, reader: MessageType): Walk {
    const byTag = new Map<number, ValueCheck | null>();
    const countChecks = listCountChecks(writer, reader);
    const counted = new Set(countChecks.flatMap(({ numbers }) => numbers));
    return (from, found, depth) => {
      if (depth > MAX_DEPTH) tooDeep();
      const counts = countChecks.length > 0 ? new Map<number, number>() : undefined;
      while (from.at < from.end) {
        const tag = from.unsigned();
        let check = byTag.get(tag);
        if (check === undefined) {
          check = this.checkForTag(writer, reader, tag) ?? null;
          byTag.set(tag, check);
        }
        const { at } = from;
        if (counts && counted.has(tag >>> 3)) counts.set(tag >>> 3, (counts.get(tag >>> 3) ?? 0) + 1);
        check?.(from, found, depth);
        from.at = at;
        skipValue(from, tag, depth);
      }
      if (counts) for (const { problem, applies } of countChecks) if (applies(counts)) found.add(problem);
    };
  }

  /** The check for values with one tag, or `undefined` if none is needed. */
  private checkForTag(writer: MessageType, reader: MessageType, tag: number): ValueCheck | undefined {
    const [written, read] = [writer, reader].map((type) => type.fields().get(tag >>> 3));
    if (!written || (tag !== makeTag(written) && tag !== makePackedTag(written))) return undefined;
    const getPath = ({ name }: CodecField): string => (reader.isEntry ? reader.path : `${reader.path}.${name}`);
    const alwaysReport = (message: string): ValueCheck => {
      const problem: ReadProblem = {
        effect: "changed",
        path: getPath(written),
        message,
        related: read && [getPath(read)],
      };
      return (_, found) => void found.add(problem);
    };
    if (!read) return alwaysReport(`The reader has no field ${written.number}, so its value is lost.`);
    if (tag !== makeTag(read) && tag !== makePackedTag(read))
      return alwaysReport(`The reader expects another encoding of field ${written.number}, so its value is lost.`);
    const isReplaced =
      writer.path !== reader.path || [...reader.fields().values()].some(({ name }) => name === written.name);
    if (read.name !== written.name && isReplaced)
      return alwaysReport(`Its number is now that of ${read.name}, which gets its value.`);

    const [writtenType, readType] = [written.type, read.type];
    if (writtenType.kind !== "message" || readType.kind !== "message")
      return createValueCheck(written, read, tag, getPath(read));
    const inner = once(() => this.nested(writtenType, readType, getPath(read)));
    return (from, found, depth) => {
      const { at, end } = from;
      if ((tag & 7) === WIRE_TYPE.lengthDelimited) enterLengthDelimited(from);
      else [from.end, from.at] = [skipValue(from, tag, depth), at];
      inner()(from, found, depth + 1);
      from.end = end;
    };
  }

  /**
   * A problem inside a map entry, or inside a message whose type was replaced, is reported at the field that holds it.
   */
  private nested(writer: MessageType, reader: MessageType, path: string): Walk {
    if (reader.isEntry && writer.isEntry) return this.getWalk(writer, { ...reader, path });
    const walk = this.getWalk(writer, reader);
    if (writer.path === reader.path) return walk;
    const misread: ReadProblem = {
      effect: "changed",
      path,
      message: `The reader takes the ${writer.path} for ${reader.path}, and loses or misreads a value.`,
    };
    const refused: ReadProblem = {
      effect: "failed",
      path,
      message: `The ${writer.path} cannot be read as ${reader.path}.`,
    };
    return (from, found, depth) => {
      const inside = new Set<ReadProblem>();
      walk(from, inside, depth);
      for (const { effect } of inside) found.add(effect === "failed" ? refused : misread);
    };
  }
}

function listCountChecks(writer: MessageType, reader: MessageType): CountCheck[] {
  const countChecks: CountCheck[] = [];
  const fields = [...reader.fields().values()];
  for (const read of fields) {
    const { number, name, oneof, presence } = read;
    const written = writer.fields().get(number);
    const add = (
      effect: ReadProblem["effect"],
      message: string,
      applies: CountCheck["applies"],
      numbers = [number],
    ): void => {
      const related =
        oneof === undefined ? [] : [oneof, ...fields.filter((each) => each.oneof === oneof).map((each) => each.name)];
      const problem = {
        effect,
        path: `${reader.path}.${name}`,
        message,
        related: related.map((each) => `${reader.path}.${each}`),
      };
      countChecks.push({ numbers, applies, problem });
    };
    if (presence === "required" && written?.presence !== "required")
      add("failed", "The reader requires this field, and the message lacks it.", (counts) => !counts.has(number));
    if (!written) continue;
    if (written.presence === "repeated" && presence !== "repeated")
      add("changed", "The reader keeps one value of the list.", (counts) => (counts.get(number) ?? 0) > 1);

    if (hasOtherDefault(written, read)) {
      const message = `It is unset, and so ${written.default?.text}, but is read as ${read.default?.text}.`;
      add("changed", message, (counts) => !counts.has(number));
    }

    // Libraries write fields in number order, and a reader keeps the last member of a oneof that it sees.
    const canBeSetTogether = (other: CodecField | undefined): boolean =>
      other !== undefined && (written.oneof === undefined || other.oneof !== written.oneof);
    const laterMembers =
      oneof === undefined
        ? []
        : fields
            .filter(
              (each) =>
                each.oneof === oneof && each.number > number && canBeSetTogether(writer.fields().get(each.number)),
            )
            .map((each) => each.number);
    if (laterMembers.length === 0) continue;
    const isDisplaced: CountCheck["applies"] = (counts) =>
      counts.has(number) && laterMembers.some((member) => counts.has(member));
    add("changed", `Another member of the oneof ${oneof} is set too, so its value is lost.`, isDisplaced, [
      number,
      ...laterMembers,
    ]);
  }
  return countChecks;
}

/**
 * Compares defaults only if either side declares one. An enum's default means a constant, so it is compared by name.
 */
function hasOtherDefault(written: CodecField, read: CodecField): boolean {
  const [writerDefault, readerDefault] = [written.default, read.default];
  if (!writerDefault || !readerDefault || !(writerDefault.option ?? readerDefault.option)) return false;
  const hasEnum = written.type.kind === "enum" || read.type.kind === "enum";
  return hasEnum ? writerDefault.text !== readerDefault.text : writerDefault.value !== readerDefault.value;
}
