import type { Codec } from "../../formats/codecs.js";
import { isSpace } from "../../formats/json-schema/codec/compact.js";
import { type BodyType, faultOf, unreadable } from "../../formats/wire/body.js";
import { bufferOf, type Reader, type Slice, sliceOf } from "../../formats/wire/reader.js";
import { NEWLINE, type Writer } from "../../formats/wire/writer.js";
import { counted } from "../../text/wording.js";
import { STRAY_NEWLINE } from "../framing/diagnose.js";
import { type Frame, GLUE_ZLIB } from "../framing/frame.js";
import type { Located } from "../framing/message-types.js";
import { decompress, Undecompressable } from "../inputs/decompress.js";
import { Rejection } from "../rejection.js";
import type { Bodies } from "./bodies.js";

/** How far the reading of a message got, for an explanation. */
export interface Trail {
  readonly frame: Frame;
  /** The frame after decompression. */
  payload?: Frame;
  located?: Located;
}

const GLOBAL_ID =
  "A message has Apicurio's 8-byte id. That may be a global id, while Apicurio's Confluent API looks up content ids unless it is set to legacy ids.";

/** Writes the JSON of a message whose framing is known. */
export class FrameReader {
  /** What the last message was read as. It is kept in place, since most callers never ask. */
  codec: Codec | undefined;
  located: Located | undefined;
  payload: Slice | undefined;

  constructor(
    readonly bodies: Bodies,
    /** Its notes are the message's. */
    readonly from: Reader,
    /** Gets a trail for each attempt. */
    private readonly trails?: Trail[],
  ) {}

  /** Throws a `Rejection` or a `SchemaNeeded`, and may have written a part by then. */
  read(frame: Frame, out: Writer, given?: Codec): Frame {
    const { from, bodies, trails } = this;
    const trail: Trail | undefined = trails && { frame };
    if (trail) trails?.push(trail);
    const payload = frame.framing === "glue" ? inflated(frame) : frame;
    if (trail) trail.payload = payload;
    const codec = given ?? bodies.codecOf(frame);
    const located = bodies.locate(codec, payload);
    if (trail) trail.located = located;
    this.codec = codec;
    this.located = located;
    this.payload = payload;
    if (located.note) from.note(located.note);
    if (frame.framing === "apicurio" && !bodies.local) from.note(GLOBAL_ID);

    const { bytes, end } = payload;
    const { type, start } = located;
    const { at } = out;
    try {
      type.transcode(from.open(bytes, start, end), out, 0);
    } catch (error) {
      out.at = at;
      if (codec.format === "protobuf" && this.readsWithoutNewline({ bytes, start, end }, type, out)) return frame;
      const { reason, path } = faultOf(type, { bytes, start, end }, error);
      throw new Rejection(reason, path);
    }
    if (from.at < end) this.leftover({ bytes, start: from.at, end }, codec);
    return frame;
  }

  /** A newline is also Protobuf's commonest tag, so it is taken for a stray one only where the whole message fails. */
  private readsWithoutNewline({ bytes, start, end }: Slice, type: BodyType, out: Writer): boolean {
    const { at } = out;
    for (const shorter of [end - 1, end - 2]) {
      if (shorter < start || !isNewline({ bytes, start: shorter, end })) continue;
      try {
        out.at = at;
        this.from.notes.length = 0;
        type.transcode(this.from.open(bytes, start, shorter), out, 0);
        this.from.note(STRAY_NEWLINE);
        this.payload = { bytes, start, end: shorter };
        return true;
      } catch (error) {
        unreadable(error);
      }
    }
    return false;
  }

  private leftover(rest: Slice, codec: Codec): void {
    const bytes = bufferOf(rest);
    if (isNewline(rest)) this.from.note(STRAY_NEWLINE);
    else if (codec.format !== "json" || !bytes.every(isSpace)) {
      const some = `${counted(bytes.length, "byte")} ${bytes.length === 1 ? "is" : "are"}`;
      throw new Rejection(`${some} left over after the value, which usually means that another schema wrote it.`);
    }
  }
}

function isNewline({ bytes, start, end }: Slice): boolean {
  return bytes[end - 1] === NEWLINE && (end - start === 1 || (end - start === 2 && bytes[start] === 0x0d));
}

function inflated(frame: Frame): Frame {
  const compression = frame.bytes[frame.start - frame.prefix + 1];
  if (compression === 0) return frame;
  if (compression !== GLUE_ZLIB) throw new Rejection(`Glue has no compression ${compression}.`);
  try {
    return { ...frame, ...sliceOf(decompress("zlib", bufferOf(frame))) };
  } catch (error) {
    throw error instanceof Undecompressable ? new Rejection(`The body ${error.message}.`) : error;
  }
}
