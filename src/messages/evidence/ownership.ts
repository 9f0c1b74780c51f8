import { isNamed } from "../../formats/avro/model.js";
import type { Codec } from "../../formats/codecs.js";
import type { BodyType } from "../../formats/wire/body.js";
import { bufferOf } from "../../formats/wire/reader.js";
import { Writer } from "../../formats/wire/writer.js";
import { remember } from "../../text/collections.js";
import type { Message } from "../intake.js";
import { misfitIn, NotJson, valueIn } from "../json-value.js";
import type { Target } from "../target.js";
import { counterpartOf } from "./replayer.js";

/**
 * Tells the messages of one schema from those of others in the same dump, and gives the version that each is of.
 * A binary message belongs by the name of its type, and JSON by fitting an earlier version.
 */
export function ownership(candidate: Target, earlier: readonly Target[]): (message: Message) => Target | undefined {
  const [byType, scratch] = [new Map<BodyType, Target | undefined>(), new Writer()];
  return (message) => {
    if (message.kind === "decoded" && message.writer.format !== "json") {
      const { writer, type } = message;
      return remember(byType, type, () => [...earlier, candidate].find(({ codec }) => hasType(codec, writer, type)));
    }
    const value = "json" in message && valueIn(bufferOf(message.json));
    if (!value || value instanceof NotJson) return undefined;
    return earlier.find(({ codec, type }) => {
      scratch.at = 0;
      return (message.kind === "text" || codec.format === "json") && !misfitIn(value, type, scratch);
    });
  };
}

function hasType(codec: Codec, writer: Codec, { fullName = "" }: BodyType): boolean {
  if (codec.format === "avro" && writer.format === "avro") {
    const [own = [], written = []] = [codec, writer].map(({ type }) =>
      (type.kind === "union" ? type.branches.map((branch) => branch.type) : [type]).map((each) =>
        isNamed(each) ? each.name : each.kind,
      ),
    );
    return written.some((name) => name !== "null" && own.includes(name));
  }
  const written = writer.format === "protobuf" && writer.descriptors.message(fullName);
  return Boolean(written && codec.format === "protobuf" && counterpartOf(written, codec));
}
