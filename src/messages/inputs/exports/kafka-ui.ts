import {
  readDisplayedHeaders,
  readDisplayedKey,
  readDisplayedValue,
  readTimestamp,
  replacedBytes,
} from "./displayed.js";
import { type ExportTool, hasOrder, readNumber } from "./tool.js";

const LOSS = replacedBytes("Kafka UI");

/** Kafka UI's saved message. It has kafkactl's members, but the value comes first. */
export const kafkaUi: ExportTool = {
  valueMember: "Value",
  match(object) {
    const isFirst = ["Value", "Content"].some((name) => hasOrder(object, name, "Offset", "Partition"));
    return isFirst && object.members.has("Timestamp") ? "certain" : undefined;
  },
  read({ members }, context) {
    return {
      partition: readNumber(members.get("Partition")),
      offset: readNumber(members.get("Offset")),
      timestamp: readTimestamp(members.get("Timestamp")),
      headers: readDisplayedHeaders(members.get("Headers"), context),
      ...readDisplayedKey(members.get("Key"), undefined, context, LOSS),
      ...readDisplayedValue(members.get("Value") ?? members.get("Content"), undefined, LOSS),
    };
  },
};
