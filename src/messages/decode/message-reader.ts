import { bufferOf, type Reader, type Slice } from "../../formats/wire/reader.js";
import type { Writer } from "../../formats/wire/writer.js";
import { likelyCause, whyUnframed } from "../framing/diagnose.js";
import { type Frame, frameOf, framingByMagic } from "../framing/frame.js";
import { frameInHeaders, type Role } from "../framing/headers.js";
import type { DecodeSettings, Framing } from "../options.js";
import type { MessageRecord } from "../record.js";
import { outcomeOf, Rejection } from "../rejection.js";
import { INLINE, type Schemas } from "../schemas.js";
import { Bodies } from "./bodies.js";
import { FrameReader, type Trail } from "./frame-reader.js";

const MIXED = "Some messages are read with framing and some without. To allow only one, name it with --framing.";

/** Reads keys or values: finds the framing of each, and has its JSON written. */
export class MessageReader {
  /** With `--schema`, bare bytes can look framed. The first message that reads in only one way settles it. */
  settled: Framing | undefined;
  /** Messages have been tried in every way, and none has settled it. */
  isUndecided = false;
  private readonly framing: Framing | "auto";
  readonly frames: FrameReader;

  constructor(
    private readonly schemas: Schemas,
    private readonly role: Role,
    { framing = "auto", message }: DecodeSettings,
    from: Reader,
    trails?: Trail[],
  ) {
    this.framing = role === "key" && framing === "none" ? "auto" : framing;
    this.frames = new FrameReader(new Bodies(schemas, role, role === "value" ? message : undefined), from, trails);
  }

  /** Throws a `Rejection` or a `SchemaNeeded`, and may have written a part by then. */
  read(message: Slice, { headers, schema }: MessageRecord, out: Writer): Frame {
    const { frames, framing } = this;
    if (schema !== undefined) return frames.read(frameOf(message, "none"), out, this.schemas.get(INLINE + schema));
    try {
      const inHeaders = headers?.length ? frameInHeaders(message, headers, this.role, framing) : undefined;
      if (inHeaders) return frames.read(inHeaders, out);
      return framing === "auto" ? this.detect(message, out) : frames.read(frameOf(message, framing), out);
    } catch (error) {
      throw error instanceof Rejection ? error.followedBy(likelyCause(bufferOf(message))) : error;
    }
  }

  private detect(message: Slice, out: Writer): Frame {
    const announced = framingByMagic(message);
    const { settled, frames } = this;
    if (settled === undefined && frames.bodies.local) return this.settle(message, announced, out);
    if (settled === "none") return this.bareOrFramed(message, announced, out);
    // A run of Confluent messages can have the id 0 only with `--schema`, and then it is not half of Apicurio's.
    if (announced)
      return frames.read(
        frameOf(message, settled === "confluent" && announced === "apicurio" ? settled : announced),
        out,
      );
    const advice = settled
      ? "The messages before it have framing. If it has none, read it with --framing none."
      : "If it has no framing, give its schema with --schema. If its id is in a header, dump it with kcat -J.";
    throw new Rejection(whyUnframed(bufferOf(message), advice));
  }

  private settle(message: Slice, announced: Framing | undefined, out: Writer): Frame {
    const { at } = out;
    const candidates: Framing[] = announced === "apicurio" ? [announced, "confluent"] : announced ? [announced] : [];
    const fitting = [...candidates, "none" as const].filter(
      (framing) => !(this.attempt(message, framing, out, at) instanceof Rejection),
    );
    if (this.schemas.isFallback) fitting.splice(1);
    this.isUndecided = fitting.length !== 1;
    if (fitting.length > 1) {
      const flags = fitting.map((framing) => `--framing ${framing}`).join(" or ");
      throw new Rejection(`The framing is ambiguous: the message reads in more than one way. Say which with ${flags}.`);
    }
    [this.settled] = fitting;
    const outcome = this.attempt(message, this.settled ?? announced ?? "none", out, at);
    if (!(outcome instanceof Rejection)) return outcome;
    throw announced ? outcome : outcome.followedBy(whyUnframed(bufferOf(message), "It was read as a bare body."));
  }

  /** One stray message that read as a bare body must not cost all the framed ones after it. */
  private bareOrFramed(message: Slice, announced: Framing | undefined, out: Writer): Frame {
    if (!announced) return this.frames.read(frameOf(message, "none"), out);
    const { at } = out;
    for (const framing of ["none", announced] as const) {
      const outcome = this.attempt(message, framing, out, at);
      if (outcome instanceof Rejection) continue;
      if (framing !== "none") this.frames.from.note(MIXED);
      return outcome;
    }
    throw this.attempt(message, "none", out, at);
  }

  /** Reads a message in one way, in place of any attempt before it. */
  private attempt(message: Slice, framing: Framing, out: Writer, at: number): Frame | Rejection {
    out.at = at;
    this.frames.from.notes.splice(0);
    return outcomeOf(() => this.frames.read(frameOf(message, framing), out));
  }
}
