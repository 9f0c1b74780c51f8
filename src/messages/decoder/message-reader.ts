import type { BodyType } from "../../formats/shared/wire/body.js";
import { type Reader, type Slice, toBuffer } from "../../formats/shared/wire/reader.js";
import type { Writer } from "../../formats/shared/wire/writer.js";
import { once } from "../../text/collections.js";
import { likelyCause, whyUnframed } from "../framing/diagnose.js";
import { type Frame, framingByMagic, parseFrame, reportedId, type SchemaId } from "../framing/frame.js";
import { parseHeaderFrame, type Role } from "../framing/headers.js";
import { catchFailure, MessageFailure } from "../records/failure.js";
import type { DecodeSettings, Framing } from "../records/options.js";
import type { MessageRecord } from "../records/record.js";
import type { CodecCache } from "../schemas/codec-cache.js";
import { BodyFinder } from "./body-finder.js";
import { CandidateChooser } from "./candidate-chooser.js";
import { type ChooseCandidate, FrameReader, type ReadAttempt } from "./frame-reader.js";
import { MisreadGuard } from "./misread-guard.js";

const MIXED_FRAMING_NOTE =
  "Some messages are read with framing and some without. To allow only one, name it with --framing.";

/** The messages that start with `prefix` have the schema `id`, and the rest of each is a body of `type`. */
export interface Route {
  readonly prefix: Slice;
  readonly type: BodyType;
  readonly id: SchemaId | undefined;
}

/** Reads either keys or values: decides which framing each has, and passes the frame to a `FrameReader`. */
export class MessageReader {
  /** With `--schema`, a bare body can look framed. The first message that is readable in only one way settles this. */
  settledFraming: Framing | undefined;
  /** True after messages have been tried with every possible framing, and none of them has settled it. */
  isUndecided = false;
  private readonly framing: Framing | "auto";
  readonly frames: FrameReader;
  readonly guard: MisreadGuard;
  private readonly choose: ChooseCandidate;
  private lastRead: Slice | undefined;

  constructor(
    private readonly codecs: CodecCache,
    private readonly role: Role,
    { framing = "auto", message, trustBytes = false }: DecodeSettings,
    from: Reader,
    attempts?: ReadAttempt[],
  ) {
    this.framing = role === "key" && framing === "none" ? "auto" : framing;
    const bodies = new BodyFinder(codecs, role, role === "value" ? message : undefined);
    this.frames = new FrameReader(bodies, from, attempts);
    const chooser = once(() => new CandidateChooser(bodies, (text) => from.note(text)));
    this.choose = (candidates, frame) => chooser().choose(candidates, frame);
    const hasOneSchema = role === "value" && codecs.writer !== undefined && !codecs.isFallback;
    this.guard = new MisreadGuard(this.frames, { trustBytes, hasOneSchema });
  }

  /**
   * Throws a `MessageFailure` or a `SchemaNeeded`, in which case `out` may hold partial output. `headerRole` picks the
   * headers in which to look for a schema id.
   */
  read(
    message: Slice,
    record: Pick<MessageRecord, "headers" | "schema" | "valueSchema" | "keySchema">,
    out: Writer,
    headerRole = this.role,
  ): Frame {
    const { frames, framing } = this;
    const { headers, schema } = record;
    let frame: Frame | undefined;
    if (schema !== undefined) {
      frame = frames.read(parseFrame(message, "none"), out, this.codecs.getInline(schema));
      this.lastRead = message;
      return frame;
    }
    try {
      const named = framing === "none" ? undefined : headerRole === "key" ? record.keySchema : record.valueSchema;
      if (named) frame = { ...message, ...named, prefixLength: 0 };
      else if (headers?.length) frame = parseHeaderFrame(message, headers, headerRole, framing);
      if (!frame && framing !== "auto") frame = parseFrame(message, framing);
      frame = frame ? this.readFrame(frame, out) : this.detectAndRead(message, out);
    } catch (error) {
      throw error instanceof MessageFailure ? error.followedBy(likelyCause(toBuffer(message))) : error;
    }
    this.guard.check(message, frame);
    this.lastRead = message;
    return frame;
  }

  /**
   * For a value of a run that has just been read: the prefix after which any other value is read in the same way.
   * `undefined` if more than its prefix decided how it was read.
   */
  findRoute(message: Slice): Route | undefined {
    const { payload, located, wasChosen } = this.frames;
    if (message !== this.lastRead || !payload || !located || located.dependsOnBody || wasChosen) return undefined;
    const isDecompressed = payload.bytes !== message.bytes;
    // Such a message was read as a bare body first, and as a frame only because that failed.
    const isMixed = this.settledFraming === "none" && payload.framing !== "none";
    // After Confluent's id 0, a longer message would be taken for Apicurio's.
    if (isDecompressed || isMixed || payload.id === 0) return undefined;
    return { prefix: { ...message, end: located.start }, type: located.type, id: reportedId(payload) };
  }

  private readFrame(frame: Frame, out: Writer): Frame {
    return this.frames.read(frame, out, this.choose);
  }

  private detectAndRead(message: Slice, out: Writer): Frame {
    const byMagic = framingByMagic(message);
    const { settledFraming: settled, frames } = this;
    if (settled === undefined && frames.bodies.localWriter) return this.settleAndRead(message, byMagic, out);
    if (settled === "none") return this.readBareOrFramed(message, byMagic, out);
    // Once the framing is settled as Confluent's, four zero bytes are the id 0, not the high half of Apicurio's id.
    if (byMagic)
      return this.readFrame(
        parseFrame(message, settled === "confluent" && byMagic === "apicurio" ? settled : byMagic),
        out,
      );
    const advice = settled
      ? "The messages before it have framing. If it has none, read it with --framing none."
      : "If it has no framing, give its schema with --schema. If its id is in a header, dump it with kcat -J.";
    throw new MessageFailure(whyUnframed(toBuffer(message), advice));
  }

  /** Tries every framing that the message may have, and settles on one if it alone works. */
  private settleAndRead(message: Slice, byMagic: Framing | undefined, out: Writer): Frame {
    const { at } = out;
    const candidates: Framing[] = byMagic === "apicurio" ? [byMagic, "confluent"] : byMagic ? [byMagic] : [];
    const readable = [...candidates, "none" as const].filter(
      (framing) => !(this.tryRead(message, framing, out, at) instanceof MessageFailure),
    );
    if (this.codecs.isFallback) readable.splice(1);
    this.isUndecided = readable.length !== 1;
    if (readable.length > 1) {
      const flags = readable.map((framing) => `--framing ${framing}`).join(" or ");
      throw new MessageFailure(
        `The framing is ambiguous: the message reads in more than one way. Say which with ${flags}.`,
      );
    }
    [this.settledFraming] = readable;
    const outcome = this.tryRead(message, this.settledFraming ?? byMagic ?? "none", out, at);
    if (!(outcome instanceof MessageFailure)) return outcome;
    throw byMagic ? outcome : outcome.followedBy(whyUnframed(toBuffer(message), "It was read as a bare body."));
  }

  /** Framed messages must still be read after one stray message has settled the framing as `none`. */
  private readBareOrFramed(message: Slice, byMagic: Framing | undefined, out: Writer): Frame {
    if (!byMagic) return this.readFrame(parseFrame(message, "none"), out);
    const { at } = out;
    for (const framing of ["none", byMagic] as const) {
      const outcome = this.tryRead(message, framing, out, at);
      if (outcome instanceof MessageFailure) continue;
      if (framing !== "none") this.frames.from.note(MIXED_FRAMING_NOTE);
      return outcome;
    }
    throw this.tryRead(message, "none", out, at);
  }

  /** Reads a message with one framing, after discarding the output and the notes of any earlier attempt. */
  private tryRead(message: Slice, framing: Framing, out: Writer, at: number): Frame | MessageFailure {
    out.at = at;
    this.frames.from.notes.splice(0);
    return catchFailure(() => this.readFrame(parseFrame(message, framing), out));
  }
}
