import { Buffer } from "node:buffer";
import { branchFor } from "../codec/resolution.js";
import { type Meaning, meaningOf } from "../meaning.js";
import type { Trial } from "./trials.js";

const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;

/**
 * The harm to a value that arrives intact: a limit that decoding does not check, or a meaning that only Kafka Connect
 * gives it. The words follow "New consumers read Order.total, 1234,".
 */
export function misunderstanding({ writer, reader, value }: Trial): string | undefined {
  const [meant, taken] = [
    meaningOf(writer),
    meaningOf(reader.kind === "union" ? (branchFor(writer, reader) ?? reader) : reader),
  ];
  if (taken?.isOnlyCheck) return typeof value === "string" && !UUID.test(value) ? "which is not a UUID" : undefined;
  const digits = Buffer.isBuffer(value) && meant?.decimal ? `${BigInt(`0x0${value.toString("hex")}`)}` : "";
  const precision = taken?.decimal?.precision ?? Infinity;
  if (digits.length > precision) return `which has more than their ${precision} digits`;

  const [before, after] = [meant, taken].map((meaning) => spell(meaning, digits || `${value}`));
  return before === after || meant?.isOnlyCheck ? undefined : `which stands for ${before}, as ${after}`;
}

function spell(meaning: Meaning | undefined, number: string): string {
  if (meaning?.decimal) return `a decimal of scale ${meaning.decimal.scale}`;
  const moment = new Date(Math.round(Number(number) * (meaning?.milliseconds ?? Number.NaN)));
  return Number.isNaN(moment.getTime()) ? (meaning?.sense ?? "a plain value") : moment.toISOString();
}
