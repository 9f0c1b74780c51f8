import { isUtf8 } from "node:buffer";
import { toSlice } from "../../../formats/shared/wire/reader.js";
import { asString, type JsonNode } from "../../../text/json-tree.js";
import { looksFramed } from "../../framing/frame.js";
import { readDisplayedHeaders, readDisplayedKey, readDisplayedValue, readTimestamp } from "./displayed.js";
import { type ExportContext, type ExportTool, readNumber, readSchemaId } from "./tool.js";

/** `kafkactl consume -o json`. A key or a value is text, base64 or hex, and nothing marks which. */
export const kafkactl: ExportTool = {
  valueMember: "Value",
  match({ members }) {
    const isRecord = members.has("Value") && members.has("Partition") && members.has("Offset");
    return isRecord ? "certain" : undefined;
  },
  read({ members }, context) {
    const [key, value] = [members.get("Key"), members.get("Value")];
    const [keySchema, valueSchema] = [
      readSchemaId(members.get("keySchemaId")),
      readSchemaId(members.get("valueSchemaId")),
    ];
    const keyBytes = keySchema ? undefined : readEncoded(key, "key", context);
    const valueBytes = valueSchema ? undefined : readEncoded(value, "value", context);
    return {
      partition: readNumber(members.get("Partition")),
      offset: readNumber(members.get("Offset")),
      timestamp: readTimestamp(members.get("Timestamp")),
      headers: readDisplayedHeaders(members.get("Headers"), context),
      ...(keyBytes ? { key: toSlice(keyBytes) } : readDisplayedKey(key, keySchema, context)),
      ...(valueBytes ? { value: toSlice(valueBytes) } : readDisplayedValue(value, valueSchema)),
    };
  },
};

/** The bytes of a string that is taken for hex or base64. Only a framing is proof, so any other choice is warned of. */
function readEncoded(
  node: JsonNode | undefined,
  part: "key" | "value",
  { usesKeys, warn }: ExportContext,
): Buffer | undefined {
  const text = asString(node) ?? "";
  const readings = (["hex", "base64"] as const).flatMap((encoding) => {
    const bytes = Buffer.from(text, encoding);
    return text !== "" && bytes.toString(encoding) === text ? { encoding, bytes } : [];
  });
  const framed = readings.find(({ bytes }) => looksFramed(bytes) && (bytes[0] === 0 || part === "value"));
  if (framed || readings.length === 0) return framed?.bytes;
  // Many ordinary keys, such as 1234, are valid hex or base64, but hardly any ends in base64's padding.
  const isEncoded =
    part === "value" ? !/^[1-9]\d*$/.test(text) && !["true", "null"].includes(text) : text.endsWith("=");
  const chosen = isEncoded ? readings[0] : undefined;
  // kafkactl uses base64 unasked only for bytes that are not UTF-8.
  const couldBeBinary = readings.some(({ encoding, bytes }) => encoding === "hex" || !isUtf8(bytes));
  if ((chosen || couldBeBinary) && (usesKeys || part === "value")) {
    const wayOut = "To be sure, read the topic with --brokers and --topic, or dump it with kcat -J.";
    warn(
      `kafkactl does not mark whether a ${part} is text, base64 or hex. This one is taken for ${chosen?.encoding ?? "text"}. ${wayOut}`,
    );
  }
  return chosen?.bytes;
}
