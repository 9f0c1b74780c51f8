import type { Position } from "../../records/events.js";
import type { MessageRecord } from "../../records/record.js";
import { CERTAIN, hasMembers, type InputReader } from "../stream/reader.js";
import { base64Bytes, buildRecord, DumpError, type DumpObject, parseDump, readDocuments } from "./dumps.js";

/** A REST proxy's responses to polls, which are lists of records, or those records taken out of their lists. */
export const restProxy: InputReader = {
  detect(head, { plainJson }) {
    const { text, startsAsJson } = head;
    if (!startsAsJson) return undefined;
    if (!/^\s*\[/.test(text)) {
      const isRecord = !plainJson && /^[^[]*"value"\s*:\s*"AAA/.test(text) && hasMembers(head, "partition", "offset");
      return isRecord ? CERTAIN : undefined;
    }
    if (hasMembers(head, "partition", "offset", "value") || hasMembers(head, "topic", "key", "value")) return CERTAIN;
    return /^[\s[\]]+$/.test(text) && !(plainJson && head.isFinal) ? { isCertain: false } : undefined;
  },
  read: (window, { file }) => readDocuments(window, file, (text, position) => [parseDump(text, position, parseRecord)]),
};

function parseRecord(json: DumpObject, position: Position): MessageRecord {
  if (!("value" in json)) throw new DumpError('This object has no "value", so it is not a record from a REST proxy.');
  if (json.value !== null && typeof json.value !== "string") {
    const advice = "Fetch the records in binary form, or take them as they are with --input export.";
    throw new DumpError(`The value of this record is not base64, but is decoded already. ${advice}`);
  }
  return buildRecord(json, position, { key: base64Bytes(json.key, "key"), value: base64Bytes(json.value, "value") });
}
