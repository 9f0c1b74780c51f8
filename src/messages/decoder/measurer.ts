import { asDecodeError } from "../../formats/shared/wire/body.js";
import type { Codec } from "../../formats/shared/wire/codec.js";
import type { Routine } from "../../formats/shared/wire/program.js";
import { Reader } from "../../formats/shared/wire/reader.js";
import { NEWLINE, Writer } from "../../formats/shared/wire/writer.js";
import { SchemaproofError } from "../../text/errors.js";
import { type Frame, framingByMagic, isStartOfPrefix, looksFramed, parseFrame } from "../framing/frame.js";
import type { Measure, SchemaHelp } from "../inputs/stream/schema-help.js";
import { catchFailure, MessageFailure } from "../records/failure.js";
import type { DecodeSettings } from "../records/options.js";
import { Candidates } from "../schemas/candidates.js";
import { SchemaNeeded } from "../schemas/codec-cache.js";
import { INLINE_KEY_PREFIX } from "../schemas/schema-key.js";
import type { SchemaLoader } from "../schemas/schema-loader.js";
import { BodyFinder } from "./body-finder.js";
import { findTextEnd, startsConnectJson } from "./unframed.js";

const NEWLINE_AND_PREFIX = Buffer.from("\n\0\0");

/** Uses a message's schema to find where it ends, for the inputs that store messages back to back. */
export class MessageMeasurer implements SchemaHelp {
  readonly allowsEmpty: boolean;
  private readonly bodies: BodyFinder;
  private readonly from = new Reader();
  private readonly scratch = new Writer();
  /** Text has no framing either, but does not mean that the binary messages after it are bare. */
  private hasSeenText = false;

  constructor(
    private readonly loader: SchemaLoader,
    private readonly settings: DecodeSettings,
  ) {
    this.bodies = new BodyFinder(loader.codecs, "value", settings.message);
    this.allowsEmpty = settings.framing === "none" && loader.codecs.writer?.isSelfDelimiting === false;
  }

  async skipperOf(schema: string, file: string): Promise<Routine> {
    await this.loader.load(new SchemaNeeded(INLINE_KEY_PREFIX + schema, "value"));
    const codec = catchFailure(() => this.loader.codecs.getInline(schema));
    if (codec instanceof MessageFailure) throw new SchemaproofError(`${file}: ${codec.reason}`);
    const skip = codec.bodyType().skipper?.();
    if (!skip) throw new Error("A container's schema is Avro, whose bodies show where they end.");
    return skip;
  }

  measure(bytes: Buffer, start: number, isBare: boolean): Measure | Promise<void> {
    const message = { bytes, start, end: bytes.length };
    const { framing: given = "auto" } = this.settings;
    const textEnd = this.expectsText(bytes, start) ? findTextEnd(bytes, start) : undefined;
    if (textEnd !== undefined) {
      this.hasSeenText = true;
      return { end: textEnd, prefix: 0, isText: true };
    }
    const framing = given === "auto" ? (isBare && !this.hasSeenText ? "none" : framingByMagic(message)) : given;
    const mayBeCutPrefix = given === "auto" ? framing === undefined : given !== "none";
    if (mayBeCutPrefix && isStartOfPrefix(message, given === "apicurio"))
      return { end: "truncated", prefix: 0, isText: false };
    let prefix = 0;
    try {
      const frame = parseFrame(message, framing ?? "none");
      prefix = frame.prefixLength;
      const found = this.bodies.findCodec(frame);
      return found instanceof Candidates ? this.measureCandidates(found, frame) : this.measureFrame(found, frame);
    } catch (error) {
      if (error instanceof SchemaNeeded) return this.loader.load(error);
      if (error instanceof MessageFailure) return { end: "unreadable", prefix, isText: false };
      throw error;
    }
  }

  private expectsText(bytes: Buffer, start: number): boolean {
    const { showUnframed, framing } = this.settings;
    if ((bytes[start] ?? 0) < 0x20 || framing === "none") return false;
    if (framingByMagic({ bytes, start, end: bytes.length })) return false;
    if (showUnframed || startsConnectJson(bytes, start)) return true;
    // Text is split only among framed messages, so that a file of nothing but text fails once.
    const mayBeBare = this.bodies.localWriter !== undefined && !this.loader.codecs.isFallback;
    return !mayBeBare && (this.hasSeenText || bytes.includes(NEWLINE_AND_PREFIX, start));
  }

  private measureFrame(codec: Codec, frame: Frame): Measure {
    const { from, scratch } = this;
    const { bytes, start, prefixLength: prefix } = frame;
    const isText = prefix === 0 && codec.hasJsonBodies;
    const isCompressed = frame.framing === "glue" && bytes[start - prefix + 1] !== 0;
    try {
      const skip =
        codec.isSelfDelimiting && !isCompressed ? this.bodies.locate(codec, frame).type.skipper?.() : undefined;
      if (!skip) return { end: "unknown", prefix, isText };
      scratch.at = 0;
      skip(from.open(bytes, start), scratch, 0);
      return { end: from.at, prefix, isText };
    } catch (error) {
      const isTruncated = !(error instanceof MessageFailure) && asDecodeError(error).kind === "truncated";
      return { end: isTruncated ? "truncated" : "unreadable", prefix, isText };
    }
  }

  /** The nearest end after which another message starts, or the input ends. Without framing, only the latter shows. */
  private measureCandidates({ list }: Candidates, frame: Frame): Measure {
    const { bytes, start, prefixLength: prefix } = frame;
    const isBoundary = (end: number): boolean => {
      const next = end + (bytes[end] === NEWLINE ? 1 : 0);
      // One registry's ids are close together, so a prefix starts as the one before it does.
      const repeats = (index: number): boolean => bytes[next + index] === bytes[start - prefix + index];
      return (
        next === bytes.length ||
        (prefix > 0 &&
          looksFramed(bytes.subarray(next)) &&
          [0, 1].every(repeats) &&
          framingByMagic({ ...frame, start: next }) === frame.framing)
      );
    };
    const measures = list.map(({ codec }) => this.measureFrame(codec, frame));
    const ends = measures.flatMap(({ end }) => (typeof end === "number" && isBoundary(end) ? end : []));
    const end =
      ends.length > 0 ? Math.min(...ends) : measures.some((each) => each.end === "truncated") ? "truncated" : "unknown";
    return { end, prefix, isText: false };
  }
}
