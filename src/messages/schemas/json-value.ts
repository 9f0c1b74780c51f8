import { isUtf8 } from "node:buffer";
import { asDecodeError, type BodyType } from "../../formats/shared/wire/body.js";
import { ValueError } from "../../formats/shared/wire/errors.js";
import type { Writer } from "../../formats/shared/wire/writer.js";
import { parseJson } from "../../text/json-parse.js";
import type { JsonNode } from "../../text/json-tree.js";
import { locate } from "../../text/source.js";
import { LimitError, TextError } from "../../text/text-error.js";

/** Why a message's text is not a JSON value. */
export class InvalidJson {
  constructor(
    readonly reason: string,
    /** The reason without any of the message's content, so that it is safe in a log. */
    readonly gist: string,
    /** How many lines of the text come before the error. */
    readonly linesBefore = 0,
  ) {}
}

/** Parses one message into a tree that keeps each number's digits and each value's position. */
export function parseValue(bytes: Buffer): JsonNode | InvalidJson {
  if (!isUtf8(bytes)) return new InvalidJson("This text is not UTF-8. Save it as that.", "This text is not UTF-8.");
  try {
    return parseJson({ path: "", text: bytes.toString(), quirks: [] }, { comments: false, textAfterRoot: false });
  } catch (error) {
    if (!(error instanceof TextError)) throw error;
    const gist = error instanceof LimitError ? error.message : "This is not JSON.";
    const reason = error instanceof LimitError ? gist : `${gist} ${error.message.replace("The file ends", "It ends")}`;
    return new InvalidJson(reason, gist, locate(error.span).line - 1);
  }
}

/** Encodes a value into `out`, or returns why the type cannot hold it. */
export function tryEncode(
  value: JsonNode,
  type: BodyType,
  out: Writer,
  warn?: (text: string) => void,
): ValueError | undefined {
  try {
    type.encode(value, out, warn);
    if (warn) warnOfRepeatedKeys(value, warn);
    return undefined;
  } catch (error) {
    return error instanceof ValueError ? error : new ValueError(asDecodeError(error).message, value.start);
  }
}

/** Any other key is likely to be a map's, which is data: naming it would give each message a warning of its own. */
const FIELD_NAME = /^[A-Za-z_]{1,60}$/;

export function warnOfRepeatedKeys(value: JsonNode, warn: (text: string) => void): void {
  if (value.kind === "array") for (const item of value.items) warnOfRepeatedKeys(item, warn);
  if (value.kind !== "object") return;
  for (const key of value.repeatedKeys ?? []) {
    const repeated = FIELD_NAME.test(key) ? `the key "${key}"` : "a key";
    warn(`An object repeats ${repeated}, and the last of its values is taken. To be exact, give each key once.`);
  }
  for (const member of value.members.values()) warnOfRepeatedKeys(member, warn);
}

/** How many lines of a value's text come before the error. */
export function linesBefore({ source }: JsonNode, { offset }: ValueError): number {
  return locate({ source, start: offset, end: offset }).line - 1;
}
