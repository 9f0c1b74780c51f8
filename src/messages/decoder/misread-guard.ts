import type { Slice } from "../../formats/shared/wire/reader.js";
import type { Frame, SchemaId } from "../framing/frame.js";
import type { FrameReader } from "./frame-reader.js";
import { Latin1Watch, ReplacementCheck } from "./text-conversion.js";

export interface GuardSettings {
  readonly trustBytes: boolean;
  /** One `--schema` reads every message, whichever id it names. */
  readonly hasOneSchema: boolean;
}

/** Looks for signs that a message which its schema could read has nevertheless been read wrongly. */
export class MisreadGuard {
  /** The id of the first message, which `--schema` is taken to stand for. */
  firstId: SchemaId | undefined;
  private readonly replacements = new ReplacementCheck();
  private readonly latin1 = new Latin1Watch();
  private readonly reprint = (): Buffer | undefined => this.frames.reprint();

  constructor(
    private readonly frames: FrameReader,
    private readonly settings: GuardSettings,
  ) {}

  /**
   * The offset up to which the messages in a buffer, from `start` on, would pass `check` without being looked at. That
   * presumes that another message with the same id has passed.
   */
  findUnsuspectedEnd(bytes: Uint8Array, start: number): number {
    if (this.settings.trustBytes) return bytes.length;
    return this.latin1.isWatching ? -1 : this.replacements.findCleanEnd({ bytes, start, end: start });
  }

  /** Call it right after `frames` has read the message. It throws a `MessageFailure` where it is sure, and else warns. */
  check(message: Slice, { id }: Frame): void {
    const { frames, latin1, settings } = this;
    if (!settings.trustBytes) {
      this.replacements.check(message, this.reprint);
      const warning = latin1.isWatching ? latin1.observe(message, this.reprint) : undefined;
      if (warning) frames.from.note(warning);
    }
    if (id === this.firstId || id === undefined || !settings.hasOneSchema) return;
    this.firstId ??= id;
    // A JSON body reads the same whichever schema wrote it.
    if (id === this.firstId || frames.codec?.hasJsonBodies) return;
    frames.from.note(
      `One schema is used for messages with the ids ${this.firstId} and ${id}, so the values of one of them may be wrong. To read each with its own, use a registry or give --schema a folder.`,
    );
  }
}
