import { Buffer } from "node:buffer";
import { type DeclaredLogicalType, findLogicalType } from "../schema/logical-type.js";
import type { Trial } from "./trials.js";

const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;

/**
 * Describes what goes wrong with a value that decodes unchanged: it breaks a limit that decoding does not check, or a
 * Kafka Connect type gives it another meaning. The text continues "New consumers read Order.total, 1234,".
 */
export function describeLogicalMisread({ writer, reader, value }: Trial): string | undefined {
  const [written, read] = [findLogicalType(writer), findLogicalType(reader)];
  if (read?.isOnlyCheck) return typeof value === "string" && !UUID.test(value) ? "which is not a UUID" : undefined;
  const digits = Buffer.isBuffer(value) && written?.decimal ? `${BigInt(`0x0${value.toString("hex")}`)}` : "";
  const precision = read?.decimal?.precision ?? Infinity;
  if (digits.length > precision) return `which has more than their ${precision} digits`;

  const [before, after] = [written, read].map((type) => describeValue(type, digits || `${value}`));
  return before === after || written?.isOnlyCheck ? undefined : `which stands for ${before}, as ${after}`;
}

function describeValue(logicalType: DeclaredLogicalType | undefined, number: string): string {
  if (logicalType?.decimal) return `a decimal of scale ${logicalType.decimal.scale}`;
  const moment = new Date(Math.round(Number(number) * (logicalType?.milliseconds ?? Number.NaN)));
  return Number.isNaN(moment.getTime()) ? (logicalType?.represents ?? "a plain value") : moment.toISOString();
}
