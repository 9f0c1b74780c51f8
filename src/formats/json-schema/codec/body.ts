import { Buffer } from "node:buffer";
import { ROOT_PATH } from "../../../compat/outline.js";
import type { JsonNode } from "../../../text/json-tree.js";
import type { BodyType } from "../../shared/wire/body.js";
import type { ValueError } from "../../shared/wire/errors.js";
import type { Routine } from "../../shared/wire/program.js";
import { Reader } from "../../shared/wire/reader.js";
import { compact } from "./compact.js";

export interface Validator {
  readonly takesList: boolean;
  /** What the schema seems to ask for, but its draft leaves unchecked. */
  readonly warnings: readonly string[];
  readonly checksFormats: boolean;
  /** The fast test, for what `JSON.parse` made of `text`. It also says no if only the exact numbers can tell. */
  accepts(value: unknown, text?: string): boolean;
  /** Every error in a value, with its position. */
  findErrors(value: JsonNode): ValueError[];
}

/** For a caller that will parse the bytes itself. It checks only the first byte, to catch a stray framing. */
export function unreadJsonBody(): BodyType {
  return {
    ...jsonBody(),
    transcode(from, out) {
      if ((from.bytes[from.at] ?? 0) < 0x09) compact(from, out);
      from.at = from.end;
    },
  };
}

/** JSON describes itself, so decoding needs no schema. Only encoding uses `validator`. */
export function jsonBody(validator?: Validator): BodyType {
  return {
    name: ROOT_PATH,
    takesList: validator?.takesList ?? false,
    transcode: compact,
    skipper: () => compact,
    traced: () => traceWhole(compact),
    encode(value, out) {
      const [error] = validator?.findErrors(value) ?? [];
      if (error) throw error;
      compact(new Reader().open(Buffer.from(value.source.text.slice(value.start, value.end))), out);
    },
  };
}

/** Labels all that a routine reads as one value. */
export function traceWhole(routine: Routine): Routine {
  return (from, out, depth, trace) => {
    trace?.open();
    try {
      routine(from, out, depth);
    } finally {
      trace?.value();
    }
  };
}
