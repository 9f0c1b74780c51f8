import { asDecodeError } from "../../formats/shared/wire/body.js";
import type { Routine } from "../../formats/shared/wire/program.js";
import { Reader } from "../../formats/shared/wire/reader.js";
import { Writer } from "../../formats/shared/wire/writer.js";
import { SchemaproofError } from "../../text/errors.js";
import { framingByMagic, isStartOfPrefix, parseFrame } from "../framing/frame.js";
import type { Measure } from "../inputs/raw.js";
import type { SchemaHelp } from "../inputs/read.js";
import { catchFailure, MessageFailure } from "../records/failure.js";
import type { DecodeSettings } from "../records/options.js";
import { INLINE_KEY_PREFIX, SchemaNeeded } from "../schemas/codec-cache.js";
import type { SchemaLoader } from "../schemas/schema-loader.js";
import { BodyFinder } from "./body-finder.js";

/** Uses a message's schema to find where it ends, for the inputs that store messages back to back. */
export class MessageMeasurer implements SchemaHelp {
  readonly allowsEmpty: boolean;
  private readonly bodies: BodyFinder;
  private readonly from = new Reader();
  private readonly scratch = new Writer();

  constructor(
    private readonly loader: SchemaLoader,
    private readonly settings: DecodeSettings,
  ) {
    this.bodies = new BodyFinder(loader.codecs, "value", settings.message);
    this.allowsEmpty = settings.framing === "none" && loader.codecs.writer?.isSelfDelimiting === false;
  }

  async skipperOf(schema: string, file: string): Promise<Routine> {
    const key = INLINE_KEY_PREFIX + schema;
    await this.loader.load(key);
    const codec = catchFailure(() => this.loader.codecs.get(key));
    if (codec instanceof MessageFailure) throw new SchemaproofError(`${file}: ${codec.reason}`);
    const skip = codec.bodyType().skipper?.();
    if (!skip) throw new Error("A container's schema is Avro, whose bodies show where they end.");
    return skip;
  }

  measure(bytes: Buffer, start: number, isBare: boolean): Measure | Promise<void> {
    const { bodies, from, scratch } = this;
    const message = { bytes, start, end: bytes.length };
    const { framing: given = "auto" } = this.settings;
    const framing = given === "auto" ? (isBare ? "none" : framingByMagic(message)) : given;
    const mayBeCutPrefix = given === "auto" ? framing === undefined : given !== "none";
    if (mayBeCutPrefix && isStartOfPrefix(message, given === "apicurio"))
      return { end: "truncated", prefix: 0, isText: false };
    let [prefix, isText] = [0, false];
    try {
      const frame = parseFrame(message, framing ?? "none");
      prefix = frame.prefixLength;
      const codec = bodies.findCodec(frame);
      isText = prefix === 0 && codec.hasJsonBodies;
      const isCompressed = frame.framing === "glue" && bytes[start + 1] !== 0;
      const skip = codec.isSelfDelimiting && !isCompressed ? bodies.locate(codec, frame).type.skipper?.() : undefined;
      if (!skip) return { end: "unknown", prefix, isText };
      scratch.at = 0;
      skip(from.open(bytes, frame.start), scratch, 0);
      return { end: from.at, prefix, isText };
    } catch (error) {
      if (error instanceof SchemaNeeded) return this.loader.load(error.key);
      const isTruncated = !(error instanceof MessageFailure) && asDecodeError(error).kind === "truncated";
      return { end: isTruncated ? "truncated" : "unreadable", prefix, isText };
    }
  }
}
