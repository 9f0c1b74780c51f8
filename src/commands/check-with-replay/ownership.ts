import type { BodyType } from "../../formats/shared/wire/body.js";
import { toBuffer } from "../../formats/shared/wire/reader.js";
import { Writer } from "../../formats/shared/wire/writer.js";
import type { Message } from "../../messages/message-stream.js";
import type { CompiledSchema } from "../../messages/schemas/compiled-schema.js";
import { InvalidJson, parseValue, tryEncode } from "../../messages/schemas/json-value.js";
import { getOrCompute } from "../../text/collections.js";

/**
 * A dump may mix the messages of several schemas. The returned function gives the version of this schema that a message
 * belongs to, if any: a binary message by the name of its type, and JSON by being valid under an earlier version.
 */
export function createWriterFinder(
  candidate: CompiledSchema,
  earlier: readonly CompiledSchema[],
): (message: Message) => CompiledSchema | undefined {
  const [byType, scratch] = [new Map<BodyType, CompiledSchema | undefined>(), new Writer()];
  return (message) => {
    if (message.kind === "decoded" && !message.writer.hasJsonBodies) {
      const { writer, type } = message;
      return getOrCompute(byType, type, () =>
        [...earlier, candidate].find(({ codec }) => codec.hasCounterpart(writer, type)),
      );
    }
    const value = (message.kind === "text" || message.kind === "decoded") && parseValue(toBuffer(message.json));
    if (!value || value instanceof InvalidJson) return undefined;
    return earlier.find(({ codec, type }) => {
      scratch.at = 0;
      return (message.kind === "text" || codec.hasJsonBodies) && !tryEncode(value, type, scratch);
    });
  };
}
