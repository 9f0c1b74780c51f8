import { isUtf8 } from "node:buffer";
import { type BodyType, unreadable } from "../formats/wire/body.js";
import { Misfit } from "../formats/wire/faults.js";
import type { Writer } from "../formats/wire/writer.js";
import { parseJson } from "../text/json-parse.js";
import type { JsonNode } from "../text/json-tree.js";
import { locate } from "../text/source.js";
import { LimitError, TextError } from "../text/text-error.js";

/** Why a text holds no value. */
export class NotJson {
  constructor(
    readonly reason: string,
    /** The reason without anything of the text. */
    readonly gist: string,
    readonly linesBefore = 0,
  ) {}
}

/** The text of one message as a tree, which keeps each number's digits and each value's place. */
export function valueIn(bytes: Buffer): JsonNode | NotJson {
  if (!isUtf8(bytes)) return new NotJson("This text is not UTF-8. Save it as that.", "This text is not UTF-8.");
  try {
    return parseJson({ path: "", text: bytes.toString(), quirks: [] }, { comments: false, textAfterRoot: false });
  } catch (error) {
    if (!(error instanceof TextError)) throw error;
    const gist = error instanceof LimitError ? error.message : "This is not JSON.";
    const reason = error instanceof LimitError ? gist : `${gist} ${error.message.replace("The file ends", "It ends")}`;
    return new NotJson(reason, gist, locate(error.span).line - 1);
  }
}

/** Writes a value, or gives the reason why the type cannot hold it. */
export function misfitIn(value: JsonNode, type: BodyType, out: Writer): Misfit | undefined {
  try {
    type.encode(value, out);
    return undefined;
  } catch (error) {
    return error instanceof Misfit ? error : new Misfit(unreadable(error).message, value.start);
  }
}

/** How many lines of a value's text come before a misfit. */
export function linesBefore({ source }: JsonNode, { offset }: Misfit): number {
  return locate({ source, start: offset, end: offset }).line - 1;
}
