import { Buffer } from "node:buffer";
import type { JsonNode } from "../../../text/json-tree.js";
import { counted } from "../../../text/wording.js";
import { fromExactBase64, parseConnectDecimal, printDecimal } from "../../shared/connect-values.js";
import { decimalText, parseDecimal, toUnscaledBytes } from "../../shared/wire/decimals.js";
import { fromBase64, parseUuid, scaledInteger, unexpectedValue } from "../../shared/wire/json-values.js";
import type { Writer } from "../../shared/wire/writer.js";
import type { AvroType, RecordType } from "../schema/model.js";
import type { Rendering } from "./renderings.js";

interface ParsedBytes {
  readonly bytes: Buffer;
  /** Whether `decode` would print the bytes as they were given. */
  readonly isExact: boolean;
}

/** Encodes `bytes` or a `fixed`. Returns false if the value was coerced. */
export function encodeBytes(
  value: JsonNode,
  type: AvroType,
  form: Rendering | "base64" | "latin1",
  out: Writer,
): boolean {
  const size = type.kind === "fixed" ? type.size : undefined;
  const { bytes, isExact } = parseBytes(value, form, size);
  if (size === undefined) out.zigzag(bytes.length);
  else if (bytes.length !== size) throw unexpectedValue(counted(size, "byte"), value, ` That is ${bytes.length}.`);
  out.append(bytes);
  return isExact && value.kind === "string";
}

/** Encodes a decimal as Debezium's record of a scale and a value. Returns false if the value was coerced. */
export function encodeVariableScaleDecimal(value: JsonNode, { fields }: RecordType, out: Writer): boolean {
  const decimal = parseConnectDecimal(value);
  const bytes = toUnscaledBytes(decimal.unscaled);
  for (const { name } of fields) {
    out.zigzag(name === "scale" ? decimal.scale : bytes.length);
    if (name === "value") out.append(bytes);
  }
  return value.kind === "string" && printDecimal(decimal) === `"${value.value}"`;
}

function parseBytes(value: JsonNode, form: Rendering | "base64" | "latin1", size: number | undefined): ParsedBytes {
  if (typeof form === "object" && form.kind === "decimal") return parseAvroDecimal(value, form, size);
  if (typeof form === "object" && form.kind === "fixed-scale-decimal") return parseFixedScale(value, form.scale, size);
  const [parse, expected] =
    form === "base64"
      ? [fromBase64, "bytes in base64"]
      : form === "latin1"
        ? [fromLatin1, "bytes as characters up to \\u00ff"]
        : [parseUuid, "a UUID"];
  const bytes = value.kind === "string" && parse(value.value);
  if (!bytes) throw unexpectedValue(expected, value);
  return { bytes, isExact: form !== "base64" || bytes.toString("base64") === value.value };
}

function fromLatin1(text: string): Buffer | undefined {
  return /[\u0100-\uffff]/.test(text) ? undefined : Buffer.from(text, "latin1");
}

function parseAvroDecimal(
  value: JsonNode,
  { precision, scale }: Rendering & { kind: "decimal" },
  size: number | undefined,
): ParsedBytes {
  const text = decimalText(value);
  const unscaled = scaledInteger(text, scale);
  if (unscaled === undefined || String(unscaled).replace("-", "").length > precision) {
    throw unexpectedValue(
      `a decimal with at most ${precision - scale} digits before the point and ${scale} after it`,
      value,
    );
  }
  return { bytes: toUnscaledBytes(unscaled, size), isExact: (text.split(".")[1] ?? "").length === scale };
}

/** Also takes base64, which `decode` prints without `--connect-types`. Text that could be either is a decimal. */
function parseFixedScale(value: JsonNode, scale: number, size: number | undefined): ParsedBytes {
  const text = decimalText(value);
  const stored = parseDecimal(text) ? undefined : fromExactBase64(value);
  if (stored) return { bytes: stored, isExact: false };
  const decimal = parseConnectDecimal(value, scale);
  return { bytes: toUnscaledBytes(decimal.unscaled, size), isExact: printDecimal(decimal, true) === `"${text}"` };
}
