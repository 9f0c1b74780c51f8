import { joinList } from "../../../text/wording.js";
import type { BodyType } from "../../shared/wire/body.js";
import type { LocatedBody } from "../../shared/wire/codec.js";
import { DecodeError } from "../../shared/wire/errors.js";
import type { Payload } from "../../shared/wire/framing.js";
import { Reader } from "../../shared/wire/reader.js";
import type { ListedMessage } from "./message-list.js";
import type { MessageTypeTable } from "./message-type-table.js";
import { LOWEST_TAG, readApicurioRef, readIndexes, readVarint, startsAsApicurioRef } from "./prefix-bytes.js";

/** Finds the message type that a payload's type prefix names. prefix-bytes.ts has the layouts. */
export class TypePrefixReader {
  private readonly byIndexes: ReadonlyMap<string, ListedMessage>;
  /** The full name of the type that `--message` gives, which overrides any prefix. */
  private readonly override: string | undefined;
  private firstType: BodyType | undefined;

  constructor(
    private readonly types: MessageTypeTable,
    message: string | undefined,
  ) {
    this.byIndexes = new Map(types.listed.map((listed) => [listed.indexes.join(), listed]));
    this.override = message === undefined ? undefined : this.requireName(message);
  }

  locate({ bytes, start, end, framing, header }: Payload): LocatedBody {
    // Fast path: a single zero byte is Confluent's shorthand for the first message.
    if (framing === "confluent" && !header && start < end && bytes[start] === 0 && !this.override) {
      this.firstType ??= this.requireType(this.types.firstName);
      return { type: this.firstType, start: start + 1 };
    }
    if (framing === "single-object")
      throw new DecodeError("Single-object framing is Avro's, but the schema is Protobuf.");
    if (framing === "none") return this.locateWithoutPrefix(start);
    if (header?.indexes) {
      const { indexes } = header;
      return { ...this.locateByIndexes(new Reader().open(indexes.bytes, indexes.start, indexes.end)), start };
    }

    const from = new Reader().open(bytes, start, end);
    if (framing === "glue") {
      const position = readVarint(from);
      const listed = this.types.listed.find((each) => each.position === position);
      if (listed || this.override) return this.choose(listed?.fullName, from.at);
      throw new DecodeError(`Glue's message index ${position} names no message. ${this.advice()}`);
    }
    const name = readApicurioRef(from) ?? header?.typeName;
    if (name === undefined) return header ? this.locateWithoutPrefix(start) : this.locateByIndexes(from);
    // Apicurio can write message indexes after the name as well.
    if (from.at < end && (bytes[from.at] as number) < LOWEST_TAG) return this.locateByIndexes(from);
    return this.choose(this.override ?? this.requireName(name), from.at);
  }

  private locateWithoutPrefix(start: number): LocatedBody {
    const topLevel = this.types.listed.filter(({ indexes }) => indexes.length === 1);
    const [first] = topLevel;
    if (this.override || topLevel.length === 1) return this.choose(this.override ?? first?.fullName, start);
    const note = `Nothing names the type of a message, so it is read as the first, ${first?.fullName}. Name another with --message.`;
    return { ...this.choose(first?.fullName, start), note };
  }

  private locateByIndexes(from: Reader): LocatedBody {
    const { bytes, at: start, end } = from;
    const indexes = readIndexes(from, true);
    const listed = this.byIndexes.get(indexes?.join() ?? "");
    if (listed) return this.choose(listed.fullName, from.at, startsAsApicurioRef(bytes, start));

    // The indexes name no message. Find out which known client bug wrote them, to skip them or to name the cause.
    const afterZigzag = from.at;
    const asPlainVarints = this.byIndexes.get(readIndexes(from.open(bytes, start, end), false)?.join() ?? "");
    const areMissing = start === end || ((bytes[start] as number) >= LOWEST_TAG && !asPlainVarints);
    const bodyStart = areMissing ? start : indexes && !asPlainVarints ? afterZigzag : from.at;
    if (this.override) return this.choose(undefined, bodyStart, true);

    const reversed = this.byIndexes.get(indexes?.toReversed().join() ?? "");
    const cause = areMissing
      ? "seem to be missing, as some client libraries leave them out"
      : asPlainVarints
        ? `seem to be plain varints for ${asPlainVarints.fullName} and not zigzag ones, as older Python clients wrote them`
        : `${indexes ? `[${indexes.join(", ")}] ` : ""}name no message${reversed ? `, but reversed, as one .NET release wrote them, they name ${reversed.fullName}` : ""}`;
    throw new DecodeError(`The Protobuf message indexes ${cause}. ${this.advice()}`);
  }

  private choose(declaredName: string | undefined, start: number, dependsOnBody = false): LocatedBody {
    const name = this.override ?? declaredName ?? "";
    const note =
      declaredName && declaredName !== name
        ? `A message says that it is ${declaredName}, but is read as ${name}, as --message asks.`
        : undefined;
    return { type: this.requireType(name), start, declaredName, note, dependsOnBody };
  }

  private requireName(name: string): string {
    const match = this.types.matchName(name);
    if (match instanceof DecodeError) throw match;
    return match;
  }

  private requireType(fullName: string): BodyType {
    const type = this.types.find(fullName);
    if (!type) throw new DecodeError(`The schema defines ${fullName} twice, and last as an enum.`);
    return type;
  }

  private advice(): string {
    const names = this.types.listed.map(({ fullName }) => fullName);
    return `Name the type with --message: ${joinList(names, "or")}.`;
  }
}
