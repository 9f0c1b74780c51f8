import { isUtf8 } from "node:buffer";
import { groupBy } from "../../../text/collections.js";
import { parseUuid } from "../../shared/wire/json-values.js";
import type { ReadProblem } from "../../shared/wire/read-problem.js";
import type { Reader } from "../../shared/wire/reader.js";
import { type DeclaredLogicalType, findLogicalType } from "../schema/logical-type.js";
import type { AvroType, EnumType } from "../schema/model.js";

export interface ScalarCheck extends Pick<ReadProblem, "effect" | "message"> {
  /** Reads one value, and says whether it has the problem. */
  occurs(from: Reader): boolean;
}

/** The ways in which a scalar value can fail or change between two types that match. */
export function findScalarChecks(writer: AvroType, reader: AvroType): ScalarCheck[] {
  if (writer.kind === "enum" && reader.kind === "enum") return symbolChecks(writer, reader);
  const [written, read] = [findLogicalType(writer), findLogicalType(reader)];
  const check = logicalTypeCheck(writer, written, read) ?? promotionCheck(writer, reader);
  return check ? [check] : [];
}

/** With more missing symbols than this, they are reported as one cause. */
const MAX_SEPARATE_SYMBOLS = 8;

function symbolChecks(writer: EnumType, reader: EnumType): ScalarCheck[] {
  const missing = [...writer.symbols.keys()]
    .map((name, index) => ({ name, index }))
    .filter(({ name }) => !reader.symbols.has(name));
  const groups = groupBy(missing, ({ name }) =>
    missing.length > MAX_SEPARATE_SYMBOLS ? "such symbol" : `symbol ${name}`,
  );
  return [...groups].map(([symbol, members]) => {
    const indexes = new Set(members.map(({ index }) => index));
    const outcome = reader.default === undefined ? "and no default" : `so it is read as ${reader.default}`;
    return {
      effect: reader.default === undefined ? "failed" : "changed",
      message: `The reader's ${reader.name} has no ${symbol}, ${outcome}.`,
      occurs: (from) => indexes.has(from.signed()),
    };
  });
}

function logicalTypeCheck(
  writer: AvroType,
  written: DeclaredLogicalType | undefined,
  read: DeclaredLogicalType | undefined,
): ScalarCheck | undefined {
  const readBytes = (from: Reader): Buffer => from.buffer(writer.kind === "fixed" ? writer.size : from.signed());
  if (read?.isOnlyCheck && !written) {
    const occurs = (from: Reader): boolean => writer.kind !== "fixed" && !parseUuid(readBytes(from).toString());
    return { effect: "failed", message: "The value is not a UUID, which the reader demands.", occurs };
  }
  const [before, after] = [written?.isOnlyCheck && !read ? undefined : written, read].map(describeValues);
  if (before !== after) {
    // Zero is the same in every unit and at every scale.
    const isRescaled = Boolean((written?.decimal && read?.decimal) || (written?.milliseconds && read?.milliseconds));
    const isZero = (from: Reader): boolean =>
      written?.decimal ? readBytes(from).every((byte) => byte === 0) : from.signed() === 0;
    return {
      effect: "changed",
      message: `The reader takes ${before} for ${after}.`,
      occurs: (from) => !(isRescaled && isZero(from)),
    };
  }
  const precision = read?.decimal?.precision ?? Infinity;
  if (precision >= (written?.decimal?.precision ?? 0)) return undefined;
  return {
    effect: "changed",
    message: `The value has more than the reader's ${precision} digits, so it is rounded or refused.`,
    occurs: (from) => countDigits(readBytes(from)) > precision,
  };
}

function describeValues(logicalType: DeclaredLogicalType | undefined): string {
  return logicalType?.decimal
    ? `decimals of scale ${logicalType.decimal.scale}`
    : (logicalType?.represents ?? "plain values");
}

function countDigits(unscaled: Buffer): number {
  return String(BigInt.asIntN(8 * unscaled.length, BigInt(`0x0${unscaled.toString("hex")}`))).replace("-", "").length;
}

function promotionCheck({ kind: from }: AvroType, { kind: to }: AvroType): ScalarCheck | undefined {
  if (from === "bytes" && to === "string") {
    const message = "The bytes are not UTF-8, so as a string they are mangled or refused.";
    return { effect: "changed", message, occurs: (bytes) => !isUtf8(bytes.buffer(bytes.signed())) };
  }
  if (!(from === "long" && to === "double") && !((from === "int" || from === "long") && to === "float"))
    return undefined;
  const round = to === "float" ? Math.fround : Number;
  return {
    effect: "changed",
    message: `A ${to} cannot hold every digit of the ${from}, so it is rounded.`,
    occurs(bytes) {
      const value = bytes.signed();
      return Number.isSafeInteger(value) ? round(value) !== value : BigInt(round(value)) !== bytes.bigint();
    },
  };
}
