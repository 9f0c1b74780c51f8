import { isUtf8 } from "node:buffer";
import { groupBy } from "../../../text/collections.js";
import type { Harm } from "../../wire/harm.js";
import { fromUuid } from "../../wire/json-values.js";
import type { Reader } from "../../wire/reader.js";
import { type Meaning, meaningOf } from "../meaning.js";
import type { AvroType, EnumType } from "../model.js";

export interface Check extends Pick<Harm, "effect" | "message"> {
  /** Reads the value. */
  befalls(from: Reader): boolean;
}

/** What may become of a value that holds no others, between two types that match. */
export function scalarChecks(writer: AvroType, reader: AvroType): Check[] {
  if (writer.kind === "enum" && reader.kind === "enum") return symbolChecks(writer, reader);
  const [meant, taken] = [meaningOf(writer), meaningOf(reader)];
  const check = meaningCheck(writer, meant, taken) ?? promotionCheck(writer, reader);
  return check ? [check] : [];
}

/** Past this many missing symbols, they are one cause and not one each. */
const MOST_SYMBOLS = 8;

function symbolChecks(writer: EnumType, reader: EnumType): Check[] {
  const missing = [...writer.symbols.keys()]
    .map((name, index) => ({ name, index }))
    .filter(({ name }) => !reader.symbols.has(name));
  const groups = groupBy(missing, ({ name }) => (missing.length > MOST_SYMBOLS ? "such symbol" : `symbol ${name}`));
  return [...groups].map(([symbol, members]) => {
    const indexes = new Set(members.map(({ index }) => index));
    const outcome = reader.default === undefined ? "and no default" : `so it is read as ${reader.default}`;
    return {
      effect: reader.default === undefined ? "failed" : "changed",
      message: `The reader's ${reader.name} has no ${symbol}, ${outcome}.`,
      befalls: (from) => indexes.has(from.signed()),
    };
  });
}

function meaningCheck(writer: AvroType, meant: Meaning | undefined, taken: Meaning | undefined): Check | undefined {
  const bytesOf = (from: Reader): Buffer => from.buffer(writer.kind === "fixed" ? writer.size : from.signed());
  if (taken?.isOnlyCheck && !meant) {
    const befalls = (from: Reader): boolean => writer.kind !== "fixed" && !fromUuid(bytesOf(from).toString());
    return { effect: "failed", message: "The value is not a UUID, which the reader demands.", befalls };
  }
  const [before, after] = [meant?.isOnlyCheck && !taken ? undefined : meant, taken].map(senseOf);
  if (before !== after) {
    // Zero is the same in every unit and at every scale.
    const isRescaled = Boolean((meant?.decimal && taken?.decimal) || (meant?.milliseconds && taken?.milliseconds));
    const isZero = (from: Reader): boolean =>
      meant?.decimal ? bytesOf(from).every((byte) => byte === 0) : from.signed() === 0;
    return {
      effect: "changed",
      message: `The reader takes ${before} for ${after}.`,
      befalls: (from) => !(isRescaled && isZero(from)),
    };
  }
  const precision = taken?.decimal?.precision ?? Infinity;
  if (precision >= (meant?.decimal?.precision ?? 0)) return undefined;
  return {
    effect: "changed",
    message: `The value has more than the reader's ${precision} digits, so it is rounded or refused.`,
    befalls: (from) => digitsIn(bytesOf(from)) > precision,
  };
}

function senseOf(meaning: Meaning | undefined): string {
  return meaning?.decimal ? `decimals of scale ${meaning.decimal.scale}` : (meaning?.sense ?? "plain values");
}

function digitsIn(unscaled: Buffer): number {
  return String(BigInt.asIntN(8 * unscaled.length, BigInt(`0x0${unscaled.toString("hex")}`))).replace("-", "").length;
}

function promotionCheck({ kind: from }: AvroType, { kind: to }: AvroType): Check | undefined {
  if (from === "bytes" && to === "string") {
    const message = "The bytes are not UTF-8, so as a string they are mangled or refused.";
    return { effect: "changed", message, befalls: (bytes) => !isUtf8(bytes.buffer(bytes.signed())) };
  }
  if (!(from === "long" && to === "double") && !((from === "int" || from === "long") && to === "float"))
    return undefined;
  const round = to === "float" ? Math.fround : Number;
  return {
    effect: "changed",
    message: `A ${to} cannot hold every digit of the ${from}, so it is rounded.`,
    befalls(bytes) {
      const value = bytes.signed();
      return Number.isSafeInteger(value) ? round(value) !== value : BigInt(round(value)) !== bytes.bigint();
    },
  };
}
