import type { Codec } from "../../formats/shared/wire/codec.js";
import { Reader, toBuffer } from "../../formats/shared/wire/reader.js";
import { Writer } from "../../formats/shared/wire/writer.js";
import { getOrCompute } from "../../text/collections.js";
import { joinList } from "../../text/wording.js";
import { STRAY_NEWLINE } from "../framing/diagnose.js";
import type { Frame } from "../framing/frame.js";
import { catchFailure, MessageFailure } from "../records/failure.js";
import { type Candidate, type Candidates, splitByType } from "../schemas/candidates.js";
import { InvalidJson, parseValue, tryEncode } from "../schemas/json-value.js";
import type { BodyFinder } from "./body-finder.js";
import { FrameReader } from "./frame-reader.js";

/** Picks the schema of a message from several candidates, by reading the message with each. */
export class CandidateChooser {
  /** An id stands for one schema, so the first message that fits only one decides for all those with its id. */
  private readonly chosen = new Map<string, Candidate>();
  private readonly byType = new Map<Candidates, Candidate[]>();
  private readonly trials: FrameReader;
  private readonly scratch = new Writer();

  constructor(
    bodies: BodyFinder,
    private readonly note: (text: string) => void,
  ) {
    this.trials = new FrameReader(bodies, new Reader());
  }

  /** Throws a `MessageFailure` unless exactly one candidate fits. */
  choose(candidates: Candidates, frame: Frame): Codec {
    const { id, framing } = frame;
    const key = `${framing} ${id}`;
    const known = this.chosen.get(key);
    const isUntyped = framing === "none" && this.trials.bodies.message === undefined;
    const list = isUntyped
      ? getOrCompute(this.byType, candidates, () => candidates.list.flatMap(splitByType))
      : candidates.list;
    const fitting = known ? [known] : list.filter(({ codec }) => this.fits(codec, frame));
    const [first] = fitting;
    if (!first || (fitting.length > 1 && !candidates.prefersFirst)) throw noChoice(candidates, fitting);

    const messages = id === undefined ? "Messages without an id" : `Messages with the id ${id}`;
    if (fitting.length > 1) {
      const others = joinList(fitting.slice(1).map(({ label }) => label));
      this.note(`${messages} are read with ${first.label}, but fit ${others} too. To use that, give it with --schema.`);
    } else {
      if (id !== undefined) this.chosen.set(key, first);
      this.note(`${messages} are read with ${first.label}, the only schema ${candidates.origin} that fits.`);
    }
    return first.codec;
  }

  /** A schema fits if it accounts for every byte. Protobuf reads nearly anything as unknown fields, so those do not count. */
  private fits(codec: Codec, frame: Frame): boolean {
    const { trials, scratch } = this;
    const { notes } = trials.from;
    [scratch.at, notes.length] = [0, 0];
    if (catchFailure(() => trials.read(frame, scratch, codec)) instanceof MessageFailure) return false;
    const { located, payload } = trials;
    if (!located || !payload || notes.some((text) => text !== STRAY_NEWLINE && text !== located.note)) return false;
    if (!codec.hasJsonBodies) return true;
    const value = parseValue(toBuffer({ ...payload, start: located.start }));
    return !(value instanceof InvalidJson) && !tryEncode(value, located.type, scratch);
  }
}

function noChoice({ list, origin }: Candidates, fitting: readonly Candidate[]): MessageFailure {
  const labels = (some: readonly Candidate[]): string => joinList(some.map(({ label }) => label));
  const reason =
    fitting.length === 0
      ? `No schema ${origin} fits the message. It was tried with ${labels(list)}. To see where one fails, give that with --schema and add --explain.`
      : `The message fits ${labels(fitting)} equally well. Give the one that wrote it with --schema${fitting.some(({ label }) => label.endsWith(")")) ? " and --message" : ""}.`;
  return new MessageFailure(reason, undefined, "unknown-schema");
}
