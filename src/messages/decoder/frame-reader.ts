import { asDecodeError, type BodyType, locateFailure, readBody } from "../../formats/shared/wire/body.js";
import type { Codec, LocatedBody } from "../../formats/shared/wire/codec.js";
import { type Reader, type Slice, toBuffer, toSlice } from "../../formats/shared/wire/reader.js";
import { NEWLINE, type Writer } from "../../formats/shared/wire/writer.js";
import { counted } from "../../text/wording.js";
import { STRAY_NEWLINE } from "../framing/diagnose.js";
import { type Frame, GLUE_ZLIB } from "../framing/frame.js";
import { decompress, Undecompressable } from "../inputs/decompress.js";
import { MessageFailure } from "../records/failure.js";
import { Candidates } from "../schemas/candidates.js";
import type { BodyFinder } from "./body-finder.js";

/** How far one attempt at reading a message got, for `--explain`. */
export interface ReadAttempt {
  readonly frame: Frame;
  /** The frame after decompression. */
  payload?: Frame;
  located?: LocatedBody;
}

export type ChooseCandidate = (candidates: Candidates, frame: Frame) => Codec;

/** Writes the JSON of a message whose framing is known. */
export class FrameReader {
  /** How the last message was read. Keeping this in fields spares an allocation that most callers do not need. */
  codec: Codec | undefined;
  located: LocatedBody | undefined;
  payload: Frame | undefined;
  /** The last message's schema was chosen among candidates, by how its body reads. */
  wasChosen = false;

  constructor(
    readonly bodies: BodyFinder,
    /** Collects the notes on the current message. */
    readonly from: Reader,
    /** Receives a record of each call to `read`. */
    private readonly attempts?: ReadAttempt[],
  ) {}

  /**
   * Throws a `MessageFailure` or a `SchemaNeeded`, in which case `out` may hold partial output. `schema` is the codec to
   * use whatever the frame names, or else says how to choose one if the frame has several candidates.
   */
  read(frame: Frame, out: Writer, schema: Codec | ChooseCandidate): Frame {
    const { from, bodies, attempts } = this;
    const attempt: ReadAttempt | undefined = attempts && { frame };
    if (attempt) attempts?.push(attempt);
    const payload = frame.framing === "glue" && frame.prefixLength > 0 ? decompressGlue(frame) : frame;
    if (attempt) attempt.payload = payload;
    this.wasChosen = false;
    const codec = typeof schema === "function" ? this.findCodec(frame, schema) : schema;
    const located = bodies.locate(codec, payload);
    if (attempt) attempt.located = located;
    this.codec = codec;
    this.located = located;
    this.payload = payload;
    if (located.note) from.note(located.note);

    const { bytes, end } = payload;
    const { type, start } = located;
    const { at } = out;
    const noteCount = from.notes.length;
    try {
      type.transcode(from.open(bytes, start, end), out, 0);
    } catch (error) {
      out.at = at;
      if (!codec.isSelfDelimiting && this.retryWithoutNewline({ bytes, start, end }, type, out, noteCount))
        return frame;
      const { reason, path } = locateFailure(type, { bytes, start, end }, error);
      throw bodies.encryptionFailure(codec) ?? new MessageFailure(reason, path);
    }
    if (from.at < end) this.checkLeftover({ bytes, start: from.at, end }, codec);
    return frame;
  }

  /** The last message as JSON, with the fields that a reader schema has dropped. `undefined` if its body is JSON. */
  reprint(): Buffer | undefined {
    const { codec, located, payload } = this;
    if (!codec || codec.hasJsonBodies || !located || !payload) return undefined;
    const reading = readBody(this.bodies.writerType(codec, payload), toBuffer({ ...payload, start: located.start }));
    return "json" in reading ? Buffer.from(reading.json) : undefined;
  }

  private findCodec(frame: Frame, choose: ChooseCandidate): Codec {
    const found = this.bodies.findCodec(frame);
    if (!(found instanceof Candidates)) return found;
    this.wasChosen = true;
    return choose(found, frame);
  }

  /**
   * A body that runs to the end of the message swallows the newline that a console consumer adds. That byte is also
   * Protobuf's commonest tag, so it is dropped only after the whole message has failed. `noteCount` notes
   * were there before the body was read, and still hold.
   */
  private retryWithoutNewline({ bytes, start, end }: Slice, type: BodyType, out: Writer, noteCount: number): boolean {
    const { at } = out;
    for (const shorter of [end - 1, end - 2]) {
      if (shorter < start || !isNewline({ bytes, start: shorter, end })) continue;
      try {
        out.at = at;
        this.from.notes.length = noteCount;
        type.transcode(this.from.open(bytes, start, shorter), out, 0);
        this.from.note(STRAY_NEWLINE);
        this.payload &&= { ...this.payload, end: shorter };
        return true;
      } catch (error) {
        // This rethrows anything but a decoding error.
        asDecodeError(error);
      }
    }
    return false;
  }

  private checkLeftover(rest: Slice, codec: Codec): void {
    const bytes = toBuffer(rest);
    if (isNewline(rest)) this.from.note(STRAY_NEWLINE);
    else if (!codec.isPadding?.(bytes)) {
      const some = `${counted(bytes.length, "byte")} ${bytes.length === 1 ? "is" : "are"}`;
      const cause = bytes.some((byte) => byte !== 0)
        ? ", which usually means that another schema wrote it."
        : ". They are zeros, so the message was padded to the size of a buffer, or another schema wrote it.";
      const reason = `${some} left over after the value${cause}`;
      throw this.bodies.encryptionFailure(codec) ?? new MessageFailure(reason);
    }
  }
}

function isNewline({ bytes, start, end }: Slice): boolean {
  return bytes[end - 1] === NEWLINE && (end - start === 1 || (end - start === 2 && bytes[start] === 0x0d));
}

function decompressGlue(frame: Frame): Frame {
  const compression = frame.bytes[frame.start - frame.prefixLength + 1];
  if (compression === 0) return frame;
  if (compression !== GLUE_ZLIB) throw new MessageFailure(`Glue has no compression ${compression}.`);
  try {
    return { ...frame, ...toSlice(decompress("zlib", toBuffer(frame))) };
  } catch (error) {
    throw error instanceof Undecompressable ? new MessageFailure(`The body ${error.message}.`) : error;
  }
}
