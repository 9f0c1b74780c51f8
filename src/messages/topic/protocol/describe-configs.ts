import { requireNoError } from "./errors.js";
import { type Request, readList, writeList } from "./request.js";

const TOPIC_RESOURCE = 2;

/** Asks for some of a topic's settings, such as `cleanup.policy`. */
export function describeConfigsRequest(topic: string, names: readonly string[]): Request<Map<string, string | null>> {
  return {
    name: "DescribeConfigs",
    versions: [1, 2],
    write(out) {
      const [resourceCount, wantsSynonyms] = [1, false];
      out.appendInt32(resourceCount).appendInt8(TOPIC_RESOURCE).appendString(topic, false);
      writeList(out, names, (name) => out.appendString(name, false));
      out.appendBoolean(wantsSynonyms);
    },
    read(from) {
      const readText = (): string | null => from.readNullableString(false);
      const [_throttle, _resourceCount] = [from.readInt32(), from.readInt32()];
      requireNoError(from);
      const [_errorMessage, _resourceType, _topic] = [readText(), from.readInt8(), readText()];
      const settings = readList(from, (): [string, string | null] => {
        const [name, value] = [from.readString(false), readText()];
        const [_isReadOnly, _source, _isSensitive] = [from.readBoolean(), from.readInt8(), from.readBoolean()];
        const _synonyms = readList(from, () => [readText(), readText(), from.readInt8()]);
        return [name, value];
      });
      return new Map(settings);
    },
  };
}
