import { Buffer } from "node:buffer";
import { ROOT_PATH } from "../../../compat/outline.js";
import type { JsonNode } from "../../../text/json-tree.js";
import type { BodyType } from "../../wire/body.js";
import type { Misfit } from "../../wire/faults.js";
import { Reader } from "../../wire/reader.js";
import { compact } from "./compact.js";

export interface Checker {
  readonly takesList: boolean;
  /** The quick way, for a value from `JSON.parse`. */
  accepts(value: unknown): boolean;
  /** All that is wrong with a value. */
  misfitsOf(value: JsonNode): Misfit[];
}

/** For a caller that will parse the bytes itself. It refuses only what starts as no JSON can, such as a framing. */
export function unreadJsonBody(): BodyType {
  return {
    ...jsonBody(),
    transcode(from, out) {
      if ((from.bytes[from.at] ?? 0) < 0x09) compact(from, out);
      from.at = from.end;
    },
  };
}

/** JSON says what it holds, so only writing it needs the schema, and `checker`. */
export function jsonBody(checker?: Checker): BodyType {
  return {
    name: ROOT_PATH,
    takesList: checker?.takesList ?? false,
    transcode: compact,
    skipper: () => compact,
    traced: () => (from, out, _, trace) => {
      trace?.open();
      try {
        compact(from, out);
      } finally {
        trace?.value();
      }
    },
    encode(value, out) {
      const [misfit] = checker?.misfitsOf(value) ?? [];
      if (misfit) throw misfit;
      compact(new Reader().open(Buffer.from(value.source.text.slice(value.start, value.end))), out);
    },
  };
}
