// The steps of a plan that read tags and lengths. A tag is compared as bytes, so one that is not in its shortest form
// matches no field.
import { AT, END, REQUIRE_END } from "../../shared/kernel/plan.js";
import { CHECK_LENGTH, LENGTH, skipBytes } from "../../shared/kernel/read.js";
import { block, type Code, I32, i32, i64, jump, jumpIf, set, variable } from "../../shared/wasm/code.js";
import { Writer } from "../../shared/wire/writer.js";

const scratch = new Writer();

export const HAS_MORE = i32.less(AT, END);

/** Reads the tag and runs `then` if that tag is next, and else runs `otherwise`. */
export function whenTag(tag: number, then: Code, otherwise: Code = false): Code {
  // The registry accepts field numbers that no tag can hold.
  if (tag < 0 || tag >= 2 ** 32) return otherwise;
  scratch.varint(tag);
  return whenBytes(scratch.cut(0), then, otherwise);
}

/** Reads the bytes, which are 1 to 8, and runs `then` if they are next. Else it runs `otherwise`. */
export function whenBytes(bytes: Uint8Array, then: Code, otherwise: Code = false): Code {
  const wanted = bytes.reduceRight((word, byte) => (word << 8n) | BigInt(byte), 0n);
  const found = i64.and(i64.load(AT), (1n << BigInt(8 * bytes.length)) - 1n);
  return block((end) => [
    block((mismatch) => [
      jumpIf(i64.unequal(found, wanted), mismatch),
      jumpIf(i32.greater(i32.add(AT, bytes.length), END), mismatch),
      skipBytes(bytes.length),
      then,
      jump(end),
    ]),
    otherwise,
  ]);
}

/** Runs the steps on as many bytes as `NUMBER` says, which they must read to the last. */
export function confined(steps: Code): Code {
  const outerEnd = variable(I32);
  return [CHECK_LENGTH, set(outerEnd, END), set(END, i32.add(AT, LENGTH)), steps, REQUIRE_END, set(END, outerEnd)];
}
