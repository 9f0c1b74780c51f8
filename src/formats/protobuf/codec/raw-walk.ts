import { counted } from "../../../text/wording.js";
import { asDecodeError } from "../../shared/wire/body.js";
import { Reader, type Slice, toBuffer } from "../../shared/wire/reader.js";
import type { Annotation } from "../../shared/wire/trace.js";
import { WIRE_TYPE } from "../schema/scalar-types.js";
import { describeBytes, describeFixed, describeVarint, isPlainText } from "./raw-values.js";
import { skipValue } from "./tags.js";

/** Each level looks at its bytes once more, so this limit also keeps the time linear. */
const MAX_LEVELS = 32;

/** Whether bytes are a run of fields. It does not look inside a length-delimited value. */
export function scanFields({ bytes, start, end }: Slice): "whole" | "cut" | "malformed" {
  const from = new Reader().open(bytes, start, end);
  try {
    while (from.at < end) skipValue(from, from.unsigned(), 0);
    return "whole";
  } catch (error) {
    return asDecodeError(error).kind === "truncated" ? "cut" : "malformed";
  }
}

/** Labels bytes that `scanFields` does not call malformed. If they are cut short, the last annotation says so. */
export function walkFields(body: Slice): Pick<RawWalk, "annotations" | "wholeFields"> {
  const walk = new RawWalk(body);
  try {
    walk.fields([]);
  } catch (error) {
    walk.markRest(asDecodeError(error).message);
  }
  return walk;
}

class RawWalk {
  readonly annotations: Annotation[] = [];
  /** How many fields, at any depth, have been read to their end. */
  wholeFields = 0;
  private readonly from: Reader;
  /** The field numbers that lead to the field that is being read. */
  private path: readonly number[] = [];

  constructor(private readonly body: Slice) {
    this.from = new Reader().open(body.bytes, body.start, body.end);
  }

  /** Reads up to the reader's `end`, or for a group through `endTag`. */
  fields(parent: readonly number[], endTag?: number): void {
    const { from } = this;
    while (endTag !== undefined || from.at < from.end) {
      this.path = parent;
      const tag = from.unsigned();
      if (tag === endTag) {
        this.mark("end of group");
        return;
      }
      this.path = [...parent, tag >>> 3];
      this.value(tag);
      this.wholeFields++;
    }
  }

  markRest(reason: string): void {
    this.from.at = this.body.end;
    this.mark(`✖ ${reason}`);
  }

  private value(tag: number): void {
    const { from, path } = this;
    const wireType = tag & 7;
    if (wireType === WIRE_TYPE.varint) this.mark(describeVarint(from));
    else if (wireType === WIRE_TYPE.lengthDelimited) this.lengthDelimited();
    else if (wireType !== WIRE_TYPE.groupStart)
      this.mark(describeFixed(from, wireType === WIRE_TYPE.fixed32 ? 32 : 64));
    else if (path.length < MAX_LEVELS) {
      this.mark("group");
      this.fields(path, tag + 1);
    } else {
      skipValue(from, tag, 0);
      this.mark("group, nested too deeply to show");
    }
  }

  /** The wire does not say whether such a value is text, a message or other bytes, so its content decides. */
  private lengthDelimited(): void {
    const { from, path } = this;
    const length = from.unsigned();
    const { bytes, at: start, end } = from;
    const content = { bytes, start, end: Math.min(start + length, end) };
    const state = content.end > start ? scanFields(content) : "malformed";
    const isCut = length > end - start;
    const isMessage = state === "whole" || (isCut && state === "cut");
    if (!isMessage || isPlainText(toBuffer(content))) {
      this.mark(describeBytes(from.buffer(length)) + (isMessage ? ", or a message" : ""));
    } else if (path.length >= MAX_LEVELS) {
      from.take(length);
      this.mark("message, nested too deeply to show");
    } else {
      this.mark(`message of ${counted(length, "byte")}`);
      from.end = content.end;
      this.fields(path);
      [from.end, this.path] = [end, path];
      if (isCut) from.lacks(start + length - end);
    }
  }

  private mark(meaning: string): void {
    const start = this.annotations.at(-1)?.end ?? this.body.start;
    this.annotations.push({ start, end: this.from.at, label: this.path.join(".") || "tag", meaning });
  }
}
