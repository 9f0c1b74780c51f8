import { encodeUtf8 } from "../../../formats/shared/wire/json-values.js";
import { type Slice, toSlice } from "../../../formats/shared/wire/reader.js";
import { arrayItems, asString, getMember, type JsonNode } from "../../../text/json-tree.js";
import { didYouMean } from "../../../text/suggest.js";
import { shorten } from "../../../text/wording.js";
import type { Header } from "../../records/record.js";
import { base64Bytes, DumpError } from "../dumps/dumps.js";
import { type ExportTool, readNumber, readSchemaId, sourceText, textSlice } from "./tool.js";

/** The kinds of JSON that each member may hold, besides `null`. An empty list allows any. */
const MEMBERS = new Map<string, readonly JsonNode["kind"][]>([
  ["topic", ["string"]],
  ["partition", ["number"]],
  ["offset", ["number"]],
  ["timestamp", ["number"]],
  ["headers", ["array"]],
  ["key", []],
  ["keyEncoding", ["string"]],
  ["keyError", []],
  ["window", []],
  ["value", []],
  ["keySchemaId", ["number", "string"]],
  ["valueSchemaId", ["number", "string"]],
]);

const OWN_MEMBERS = ["keyEncoding", "keySchemaId", "valueSchemaId"];

/** The lines of `decode --envelope`. People edit them, so a member of the wrong kind is an error and is not dropped. */
export const envelope: ExportTool = {
  valueMember: "value",
  match({ members }) {
    if (!members.has("value")) return undefined;
    if (OWN_MEMBERS.some((name) => members.has(name))) return "certain";
    return [...members].every(([name, node]) => isAllowed(name, node)) ? "possible" : undefined;
  },
  read({ members }, { warn }) {
    const [key, value, headers] = [members.get("key"), members.get("value"), members.get("headers")];
    if (!value) throw new DumpError('This object has no "value", so it is not an exported record.');
    for (const [name, node] of members) {
      const kinds = MEMBERS.get(name);
      if (!kinds) warn(`The member ${shorten(name)} is passed over.${didYouMean(name, [...MEMBERS.keys()])}`);
      else if (!isAllowed(name, node))
        throw new DumpError(`The "${name}" of this record must be a JSON ${kinds.join(" or ")}.`);
    }
    const keySchema = readSchemaId(members.get("keySchemaId"));
    const isKeyJson = key && key.kind !== "null" && (keySchema !== undefined || key.kind !== "string");
    return {
      topic: asString(members.get("topic")),
      partition: readNumber(members.get("partition")),
      offset: readNumber(members.get("offset")),
      timestamp: readNumber(members.get("timestamp")),
      headers: headers && arrayItems(headers).map(readHeader),
      key: key && (isKeyJson ? textSlice(sourceText(key)) : readBytes(key, members.get("keyEncoding"), "key")),
      isKeyJson: isKeyJson || undefined,
      keySchema,
      value: value.kind === "null" ? null : textSlice(sourceText(value)),
      isJson: value.kind !== "null" || undefined,
      valueSchema: readSchemaId(members.get("valueSchemaId")),
    };
  },
};

function isAllowed(name: string, { kind }: JsonNode): boolean {
  const kinds = MEMBERS.get(name);
  return kinds !== undefined && (kinds.length === 0 || kind === "null" || kinds.includes(kind));
}

export function readHeader(header: JsonNode): Header {
  const key = asString(getMember(header, "key"));
  if (key === undefined) throw new DumpError('A header must be an object with a "key" and a "value".');
  return { key, value: readBytes(getMember(header, "value"), getMember(header, "encoding"), "header") };
}

function readBytes(node: JsonNode | undefined, encoding: JsonNode | undefined, part: string): Slice | null {
  if (!node || node.kind === "null") return null;
  if (node.kind !== "string") throw new DumpError(`The value of a ${part} must be a string or null.`);
  if (!encoding || encoding.kind === "null") return toSlice(encodeUtf8(node.value, node.start));
  if (asString(encoding) !== "base64")
    throw new DumpError(`The encoding of a ${part} must be "base64", or be left out.`);
  return base64Bytes(node.value, part);
}
