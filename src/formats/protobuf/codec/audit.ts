import { once, PairMap } from "../../../text/collections.js";
import { MAX_DEPTH, tooDeep } from "../../wire/faults.js";
import type { Audit, Harm } from "../../wire/harm.js";
import type { Reader } from "../../wire/reader.js";
import { type Occurrence, valueCheck } from "./audit-values.js";
import { defaultOf, type FieldType, type MessageType } from "./descriptors.js";
import { enter, packedTagOf, skipValue, tagOf } from "./fields.js";
import { WIRE } from "./scalars.js";

/** Only numbers are on the wire, so a field that was merely renamed is unharmed. */
export function protobufAudit(writer: MessageType, reader: MessageType): Audit {
  const walk = new Auditor().walkOf(writer, reader);
  return (from, found) => walk(from, found, 0);
}

type Walk = (from: Reader, found: Set<Harm>, depth: number) => void;

/** A harm that depends on which fields a message has, and how often. */
interface Census {
  readonly numbers: readonly number[];
  readonly harm: Harm;
  befalls(counts: ReadonlyMap<number, number>): boolean;
}

class Auditor {
  private readonly walks = new PairMap<MessageType, Walk>();

  walkOf(writer: MessageType, reader: MessageType): Walk {
    const walk = this.walks.get(writer, reader) ?? this.message(writer, reader);
    this.walks.set(writer, reader, walk);
    return walk;
  }

  private message(writer: MessageType, reader: MessageType): Walk {
    const byTag = new Map<number, Occurrence | null>();
    const censuses = censusesOf(writer, reader);
    const counted = new Set(censuses.flatMap(({ numbers }) => numbers));
    return (from, found, depth) => {
      if (depth > MAX_DEPTH) tooDeep();
      const counts = censuses.length > 0 ? new Map<number, number>() : undefined;
      while (from.at < from.end) {
        const tag = from.unsigned();
        let check = byTag.get(tag);
        if (check === undefined) {
          check = this.occurrence(writer, reader, tag) ?? null;
          byTag.set(tag, check);
        }
        const { at } = from;
        if (counts && counted.has(tag >>> 3)) counts.set(tag >>> 3, (counts.get(tag >>> 3) ?? 0) + 1);
        check?.(from, found, depth);
        from.at = at;
        skipValue(from, tag, depth);
      }
      if (counts) for (const { harm, befalls } of censuses) if (befalls(counts)) found.add(harm);
    };
  }

  private occurrence(writer: MessageType, reader: MessageType, tag: number): Occurrence | undefined {
    const [written, read] = [writer, reader].map((type) => type.fields().get(tag >>> 3));
    if (!written || (tag !== tagOf(written) && tag !== packedTagOf(written))) return undefined;
    const pathOf = ({ name }: FieldType): string => (reader.isEntry ? reader.path : `${reader.path}.${name}`);
    const always = (message: string): Occurrence => {
      const harm: Harm = { effect: "changed", path: pathOf(written), message, related: read && [pathOf(read)] };
      return (_, found) => void found.add(harm);
    };
    if (!read) return always(`The reader has no field ${written.number}, so its value is lost.`);
    if (tag !== tagOf(read) && tag !== packedTagOf(read))
      return always(`The reader expects another encoding of field ${written.number}, so its value is lost.`);
    const isReplaced =
      writer.path !== reader.path || [...reader.fields().values()].some(({ name }) => name === written.name);
    if (read.name !== written.name && isReplaced)
      return always(`Its number is now that of ${read.name}, which gets its value.`);

    const { type: from } = written;
    const { type: to } = read;
    if (from.kind !== "message" || to.kind !== "message") return valueCheck(written, read, tag, pathOf(read));
    const inner = once(() => this.nested(from, to, pathOf(read)));
    return (bytes, found, depth) => {
      const { at, end } = bytes;
      if ((tag & 7) === WIRE.sized) enter(bytes);
      else [bytes.end, bytes.at] = [skipValue(bytes, tag, depth), at];
      inner()(bytes, found, depth + 1);
      bytes.end = end;
    };
  }

  /** What befalls a map's entry, or a message that another has replaced, is the doing of the field that holds it. */
  private nested(writer: MessageType, reader: MessageType, path: string): Walk {
    if (reader.isEntry && writer.isEntry) return this.walkOf(writer, { ...reader, path });
    const walk = this.walkOf(writer, reader);
    if (writer.path === reader.path) return walk;
    const misread: Harm = {
      effect: "changed",
      path,
      message: `The reader takes the ${writer.path} for ${reader.path}, and loses or misreads a value.`,
    };
    const refused: Harm = { effect: "failed", path, message: `The ${writer.path} cannot be read as ${reader.path}.` };
    return (from, found, depth) => {
      const inside = new Set<Harm>();
      walk(from, inside, depth);
      for (const { effect } of inside) found.add(effect === "failed" ? refused : misread);
    };
  }
}

function censusesOf(writer: MessageType, reader: MessageType): Census[] {
  const censuses: Census[] = [];
  const fields = [...reader.fields().values()];
  for (const read of fields) {
    const { number, name, oneof, presence } = read;
    const written = writer.fields().get(number);
    const add = (effect: Harm["effect"], message: string, befalls: Census["befalls"], numbers = [number]): void => {
      const related =
        oneof === undefined ? [] : [oneof, ...fields.filter((each) => each.oneof === oneof).map((each) => each.name)];
      const harm = {
        effect,
        path: `${reader.path}.${name}`,
        message,
        related: related.map((each) => `${reader.path}.${each}`),
      };
      censuses.push({ numbers, befalls, harm });
    };
    if (presence === "required" && written?.presence !== "required")
      add("failed", "The reader requires this field, and the message lacks it.", (counts) => !counts.has(number));
    if (!written) continue;
    if (written.presence === "repeated" && presence !== "repeated")
      add("changed", "The reader keeps one value of the list.", (counts) => (counts.get(number) ?? 0) > 1);

    const [meant, taken] = [written, read].map(defaultOf);
    if ([written, read].some(hasStatedDefault) && meant && taken && meant !== taken)
      add("changed", `It is unset, and so ${meant}, but is read as ${taken}.`, (counts) => !counts.has(number));

    // Libraries write fields in the order of their numbers, and of a oneof the last one stays.
    const isApart = (other: FieldType | undefined): boolean =>
      other !== undefined && (written.oneof === undefined || other.oneof !== written.oneof);
    const rivals =
      oneof === undefined
        ? []
        : fields
            .filter((each) => each.oneof === oneof && each.number > number && isApart(writer.fields().get(each.number)))
            .map((each) => each.number);
    if (rivals.length === 0) continue;
    const isDisplaced: Census["befalls"] = (counts) => counts.has(number) && rivals.some((rival) => counts.has(rival));
    add("changed", `Another member of the oneof ${oneof} is set too, so its value is lost.`, isDisplaced, [
      number,
      ...rivals,
    ]);
  }
  return censuses;
}

function hasStatedDefault({ declared }: FieldType): boolean {
  return declared?.options.some(({ name }) => name === "default") ?? false;
}
