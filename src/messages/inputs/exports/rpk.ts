import { asString } from "../../../text/json-tree.js";
import { type Loss, readDisplayedHeaders, readDisplayedKey, readDisplayedValue } from "./displayed.js";
import { type ExportTool, hasOrder, readNumber, sourceText } from "./tool.js";

const LOSS: Loss = {
  // Go escapes U+FFFD only where it stands for a bad byte. After jq that mark is gone, and the decoder's own check remains.
  isLost: (node) => sourceText(node).replaceAll("\\\\", "").includes("\\ufffd"),
  reason:
    "rpk has replaced the bytes that are not UTF-8, so they are lost. Dump the topic again with rpk topic consume -f '%v{base64}\\n'.",
};

const MEMBERS = new Set(["topic", "key", "value", "headers", "timestamp", "partition", "offset"]);

/** `rpk topic consume`. It has an envelope's members, but the position comes last, and a value is always a string. */
export const rpk: ExportTool = {
  valueMember: "value",
  match(object) {
    const { members } = object;
    const value = members.get("value");
    if (
      !members.has("offset") ||
      (value && value.kind !== "string") ||
      ![...members.keys()].every((name) => MEMBERS.has(name))
    )
      return undefined;
    const hasRawPrefix = asString(value)?.startsWith("\0");
    return hasRawPrefix || hasOrder(object, "topic", ...(value ? ["value"] : []), "timestamp", "partition", "offset")
      ? "certain"
      : undefined;
  },
  read({ members }, context) {
    if (!members.has("value"))
      context.warn(
        "A record without a value is read as a tombstone. rpk also leaves out an empty value, and all with --meta-only.",
      );
    return {
      topic: asString(members.get("topic")),
      partition: readNumber(members.get("partition")),
      offset: readNumber(members.get("offset")),
      timestamp: readNumber(members.get("timestamp")),
      headers: readDisplayedHeaders(members.get("headers"), context) ?? [],
      ...(members.has("key") ? readDisplayedKey(members.get("key"), undefined, context, LOSS) : { key: null }),
      ...readDisplayedValue(members.get("value"), undefined, LOSS),
    };
  },
};
