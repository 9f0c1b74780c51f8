import { toBuffer } from "../../../formats/shared/wire/reader.js";
import { arrayItems, asString, getMember, type JsonNode } from "../../../text/json-tree.js";
import type { Header, MessageRecord } from "../../records/record.js";
import { base64Bytes } from "../dumps/dumps.js";
import { isJsonText } from "../stream/json-texts.js";
import { dropKey, readText } from "./displayed.js";
import { type ExportContext, type ExportTool, readNumber, readSchemaId, sourceText, textSlice } from "./tool.js";

/** Redpanda Console's `messages.json`. A key, a value and a header each have a `payload`, and on request the bytes too. */
export const redpandaConsole: ExportTool = {
  valueMember: "value",
  match: ({ members }) =>
    members.has("partitionID") && members.has("offset") && members.get("value")?.kind === "object"
      ? "certain"
      : undefined,
  read({ members }, context) {
    const key = readPart(members.get("key"), false);
    return {
      partition: readNumber(members.get("partitionID")),
      offset: readNumber(members.get("offset")),
      timestamp: readNumber(members.get("timestamp")),
      headers: arrayItems(members.get("headers")).map((header) => readHeader(header, context)),
      ...(key.loss
        ? dropKey(key.loss, context)
        : { key: key.value, isKeyJson: key.valueSchema && key.isJson, keySchema: key.valueSchema }),
      ...readPart(members.get("value"), context.needsJson),
    };
  },
};

const NO_RAW_DATA =
  'This export has only what Redpanda Console displayed of the bytes. Save the messages again with "Include raw data".';
/** The encodings whose payload is only a picture of the bytes. */
const UNDECODED = ["binary", "utf8WithControlChars", "uint"];

function readPart(
  part: JsonNode | undefined,
  prefersJson: boolean,
): Pick<MessageRecord, "value" | "isJson" | "valueSchema" | "loss"> {
  const [payload, isNull] = [getMember(part, "payload"), getMember(part, "isPayloadNull")];
  const encoding = asString(getMember(part, "encoding")) ?? "";
  if (!part || (isNull?.kind === "boolean" ? isNull.value : ["null", "none"].includes(encoding)))
    return { value: null };
  const raw = base64Bytes(asString(getMember(part, "rawPayload")), "rawPayload");
  const isDecoded = payload !== undefined && !UNDECODED.includes(encoding);
  const isText = isDecoded && payload.kind === "string" && ["text", "xml", ""].includes(encoding);
  // The bytes of JSON without framing are that JSON, with all its digits.
  if (raw && isJsonText(toBuffer(raw)) && encoding === "json") return { value: raw, isJson: true };
  if (raw && (!prefersJson || !isDecoded || isText)) return { value: raw };
  if (!isDecoded) return { value: readText(payload) ?? textSlice(""), loss: NO_RAW_DATA };
  if (isText) return { value: readText(payload) };
  const schema = readSchemaId(getMember(part, "schemaId"));
  return { value: textSlice(sourceText(payload)), isJson: true, valueSchema: schema?.id === 0 ? undefined : schema };
}

function readHeader(header: JsonNode, { usesKeys, warn }: ExportContext): Header {
  const { value, loss } = readPart(getMember(header, "value"), false);
  if (loss && usesKeys) warn(`A header is not exact. ${loss}`);
  return { key: asString(getMember(header, "key")) ?? "", value };
}
