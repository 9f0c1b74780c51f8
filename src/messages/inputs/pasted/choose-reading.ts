import { toSlice } from "../../../formats/shared/wire/reader.js";
import { framingByMagic, looksFramed } from "../../framing/frame.js";
import { isWholeMessage, type SchemaHelp } from "../stream/schema-help.js";
import type { CellStyle } from "./dump-cells.js";
import type { Literal } from "./literal.js";

export type DumpReading = Omit<Literal, "end" | "isDistinct">;

export interface Candidate {
  readonly style: CellStyle;
  readonly bytes: Buffer;
}

export const EXACT_DUMP = "A dump by hexdump -C leaves no doubt.";

/** The candidates that pass the test, or all of them if none does. */
export function narrow<T>(candidates: readonly T[], test: (candidate: T) => boolean): readonly T[] {
  return candidates.some(test) ? candidates.filter(test) : candidates;
}

/** Picks between the readings that a dump's layout allows: by their framing, then by their schema, then by their order. */
export async function chooseReading<T extends Candidate>(
  candidates: readonly T[],
  help: SchemaHelp,
): Promise<{ best?: T; doubt?: string }> {
  let left: readonly T[] = candidates.filter(
    ({ bytes }, index) => candidates.findIndex((each) => each.bytes.equals(bytes)) === index,
  );
  left = narrow(left, ({ bytes }) => looksFramed(bytes));
  // Swapping the bytes of Confluent's prefix often gives one that looks like Apicurio's.
  left = narrow(left, ({ bytes }) => framingByMagic(toSlice(bytes)) !== "apicurio");
  const whole = new Set<T>();
  for (const each of left.length > 1 ? left : []) if (await isWholeMessage(help, each.bytes)) whole.add(each);
  const [best, rival] = narrow(left, (each) => whole.has(each));
  if (!best || !rival) return { best };
  const other =
    rival.style === best.style ? `${rival.bytes.length} bytes long instead of ${best.bytes.length}` : rival.style.name;
  return { best, doubt: `This dump is read as ${best.style.name}, but could be ${other}. ${EXACT_DUMP}` };
}
