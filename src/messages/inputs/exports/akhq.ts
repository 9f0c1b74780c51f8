import { asString, getMember } from "../../../text/json-tree.js";
import {
  readDisplayedHeaders,
  readDisplayedKey,
  readDisplayedValue,
  readTimestamp,
  replacedBytes,
} from "./displayed.js";
import { type ExportTool, readNumber, readSchemaId } from "./tool.js";

const LOSS = replacedBytes("AKHQ");

/** AKHQ's download of all matches. Its values are JSON inside a string, where an envelope's are JSON itself. */
export const akhq: ExportTool = {
  valueMember: "value",
  match({ members }) {
    const ids = [members.get("keySchemaId"), members.get("valueSchemaId")];
    if (!members.has("offset") || members.has("Value") || ids.every((id) => !id)) return undefined;
    const hasOwnIds = ids.some((id) => id?.kind === "null" || /^\d+$/.test(asString(id) ?? ""));
    const hasOwnMembers =
      members.has("exceptions") ||
      members.get("timestamp")?.kind === "string" ||
      members.get("headers")?.kind === "object";
    return hasOwnIds || hasOwnMembers ? "certain" : undefined;
  },
  read({ members }, context) {
    const topic = members.get("topic");
    return {
      topic: asString(getMember(topic, "name") ?? topic),
      partition: readNumber(members.get("partition")),
      offset: readNumber(members.get("offset")),
      timestamp: readTimestamp(members.get("timestamp")),
      headers: readDisplayedHeaders(members.get("headers"), context),
      ...readDisplayedKey(members.get("key"), readSchemaId(members.get("keySchemaId")), context, LOSS),
      ...readDisplayedValue(members.get("value"), readSchemaId(members.get("valueSchemaId")), LOSS),
    };
  },
};
