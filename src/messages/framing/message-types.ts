// How each framing says which message of a Protobuf schema follows.
import type { ProtobufCodec } from "../../formats/codecs.js";
import type { ListedMessage } from "../../formats/protobuf/codec/catalog.js";
import type { BodyType } from "../../formats/wire/body.js";
import { bufferOf, Reader } from "../../formats/wire/reader.js";
import { didYouMean } from "../../text/suggest.js";
import { listOf } from "../../text/wording.js";
import { Rejection } from "../rejection.js";
import type { Frame } from "./frame.js";

/** A body, and the type to read it with. */
export interface Located {
  readonly type: BodyType;
  readonly start: number;
  /** What the bytes before it said. */
  readonly named?: string;
  readonly note?: string;
}

/** `name` may leave out the package and the enclosing messages, as long as it stays unambiguous. */
export function messageNamed(codec: ProtobufCodec, name: string): string {
  const wanted = name.replace(/^\./, "");
  if (codec.body(wanted)) return wanted;
  const names = codec.messages.map(({ fullName }) => fullName);
  const [found, ...others] = names.filter((fullName) => fullName.endsWith(`.${wanted}`));
  if (found && others.length === 0) return found;
  if (found) throw new Rejection(`${name} could be ${listOf([found, ...others], "or")}. Give --message the full name.`);
  const hint = didYouMean(
    wanted,
    names.flatMap((fullName) => [fullName, fullName.replace(/.*\./, "")]),
  );
  throw new Rejection(`The schema has no message ${name}.${hint || ` It has ${listOf(names)}.`}`);
}

export class MessageTypes {
  private readonly byIndexes: ReadonlyMap<string, ListedMessage>;
  /** The one that `--message` names, which wins over any framing. */
  private readonly forced: string | undefined;
  private first: BodyType | undefined;

  constructor(
    private readonly codec: ProtobufCodec,
    message: string | undefined,
  ) {
    this.byIndexes = new Map(codec.messages.map((listed) => [listed.indexes.join(), listed]));
    this.forced = message === undefined ? undefined : messageNamed(codec, message);
  }

  locate(frame: Frame): Located {
    const { bytes, start, end, framing, header } = frame;
    if (framing === "confluent" && !header && start < end && bytes[start] === 0 && !this.forced) {
      this.first ??= this.typeOf(this.codec.messages[0]?.fullName ?? "");
      return { type: this.first, start: start + 1 };
    }
    if (framing === "single-object")
      throw new Rejection("Single-object framing is Avro's, but the schema is Protobuf.");
    if (framing === "none") return this.unnamed(start);
    if (header?.indexes)
      return {
        ...this.byPath(new Reader().open(header.indexes.bytes, header.indexes.start, header.indexes.end)),
        start,
      };

    const from = new Reader().open(bytes, start, end);
    if (framing === "glue") {
      const position = varintIn(from);
      const listed = this.codec.messages.find((each) => each.position === position);
      if (listed || this.forced) return this.chosen(listed?.fullName, from.at);
      throw new Rejection(`Glue's message index ${position} names no message. ${this.advice()}`);
    }
    const name = referenceIn(from) ?? header?.typeName;
    if (name === undefined) return header ? this.unnamed(start) : this.byPath(from);
    // Apicurio can write indexes after its reference, and no body starts with a byte below 8.
    if (from.at < end && (bytes[from.at] as number) < 8) return this.byPath(from);
    return this.chosen(this.forced ?? messageNamed(this.codec, name), from.at);
  }

  private unnamed(start: number): Located {
    const tops = this.codec.messages.filter(({ indexes }) => indexes.length === 1);
    const [first] = tops;
    if (this.forced || tops.length === 1) return this.chosen(this.forced ?? first?.fullName, start);
    const note = `Nothing names the type of a message, so it is read as the first, ${first?.fullName}. Name another with --message.`;
    return { ...this.chosen(first?.fullName, start), note };
  }

  private byPath(from: Reader): Located {
    const { bytes, at: start, end } = from;
    const path = pathIn(from, true);
    const listed = this.byIndexes.get(path?.join() ?? "");
    if (listed) return this.chosen(listed.fullName, from.at);

    const afterZigzag = from.at;
    const plain = pathIn(from.open(bytes, start, end), false);
    const meant = this.byIndexes.get(plain?.join() ?? "");
    // No field has the number 0, so a byte below 8 cannot start a body.
    const areMissing = start === end || ((bytes[start] as number) >= 8 && !meant);
    if (this.forced) return this.chosen(undefined, areMissing ? start : path && !meant ? afterZigzag : from.at);

    const reversed = this.byIndexes.get(path?.toReversed().join() ?? "");
    const cause = areMissing
      ? "seem to be missing, as some client libraries leave them out"
      : meant
        ? `seem to be plain varints for ${meant.fullName} and not zigzag ones, as older Python clients wrote them`
        : `${path ? `[${path.join(", ")}] ` : ""}name no message${reversed ? `, but reversed, as one .NET release wrote them, they name ${reversed.fullName}` : ""}`;
    throw new Rejection(`The Protobuf message indexes ${cause}. ${this.advice()}`);
  }

  private chosen(named: string | undefined, start: number): Located {
    const name = this.forced ?? named ?? "";
    const note =
      named && named !== name
        ? `A message says that it is ${named}, but is read as ${name}, as --message asks.`
        : undefined;
    return { type: this.typeOf(name), start, named, note };
  }

  private typeOf(fullName: string): BodyType {
    const type = this.codec.body(fullName);
    if (!type) throw new Rejection(`The schema defines ${fullName} twice, and last as an enum.`);
    return type;
  }

  private advice(): string {
    return `Name the type with --message: ${listOf(
      this.codec.messages.map(({ fullName }) => fullName),
      "or",
    )}.`;
  }
}

/** A count and that many indexes. A count of 0 stands for the first message. */
function pathIn(from: Reader, isZigzag: boolean): number[] | undefined {
  const next = (): number => {
    const number = varintIn(from);
    return isZigzag ? (number % 2 === 0 ? number / 2 : -1) : number;
  };
  const count = next();
  if (count < 0 || count > Math.min(from.end - from.at, DEEPEST_PATH)) return undefined;
  const path = count === 0 ? [0] : Array.from({ length: count }, next);
  return path.every((index) => index >= 0) ? path : undefined;
}

const DEEPEST_PATH = 500;

/** -1 where there is none. */
function varintIn(from: Reader): number {
  try {
    return from.unsigned();
  } catch {
    return -1;
  }
}

/** Apicurio's `Ref`: a message with a length, whose one field is the simple name of the type. */
function referenceIn(from: Reader): string | undefined {
  const { bytes, at, end } = from;
  const length = bytes[at] ?? 0;
  if (length < 3 || length >= Math.min(end - at, 0x80) || bytes[at + 1] !== 0x0a || bytes[at + 2] !== length - 2)
    return undefined;
  const name = bufferOf({ bytes, start: at + 3, end: at + 1 + length }).toString();
  if (!/^[A-Za-z_][\w.]*$/.test(name)) return undefined;
  from.take(1 + length);
  return name;
}
