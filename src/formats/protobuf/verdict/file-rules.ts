import { fromTo, inDirection, type Rule } from "../../../compat/rule.js";
import { fileStart, type Span } from "../../../text/source.js";
import { isMapEntry } from "../schema/map-entries.js";
import type { ProtoFile } from "../schema/syntax-tree.js";
import { type MessageParent, type Pair, proto3 } from "./pairs.js";

const packageChanged: Rule<Pair<ProtoFile>> = {
  id: "protobuf/package-changed",
  severity: "breaking",
  summary: "The file is in another package.",
  codes: ["PACKAGE_CHANGED"],
  example: { writer: proto3("package shop;"), reader: proto3("package store;") },
  *check({ reader, writer }, context) {
    if (reader.package?.text === writer.package?.text) return;
    const change = fromTo(context, writer.package?.text ?? "none", reader.package?.text ?? "none");
    yield {
      code: "PACKAGE_CHANGED",
      reader: reader.package ?? { missingFrom: fileStart(reader.source) },
      writer: writer.package ?? { missingFrom: fileStart(writer.source) },
      path: "package",
      message: `The package changed ${change}. The bytes stay the same, but every type has a new full name and the registry refuses that.`,
      fix: "Keep the package; options such as java_package move generated code without it.",
    };
  },
};

const messageMissing: Rule<Pair<MessageParent>> = {
  id: "protobuf/message-missing",
  severity: "breaking",
  summary: "The writer's file has a message that the reader's lacks, whether a field uses it or not.",
  codes: ["MESSAGE_REMOVED"],
  example: { writer: proto3("message Order {} message Refund {}"), reader: proto3("message Order {}") },
  *check({ reader, writer }, context) {
    for (const [name, message] of writer.messages) {
      if (reader.messages.has(name) || isMapEntry(message)) continue;
      const { path } = message;
      yield {
        code: "MESSAGE_REMOVED",
        reader: { missingFrom: getParentSpan(reader) },
        writer: message.name,
        path,
        message: inDirection(
          context,
          `Message ${path} was removed, renamed or moved, so new consumers cannot read a record of that type.`,
          `Message ${path} is new, so existing consumers cannot read a record of that type.`,
        ),
        fix: inDirection(
          context,
          `Keep ${name} where it was, with option deprecated = true.`,
          `Define ${name} in a file of its own and import it.`,
        ),
      };
    }
  },
};

export const fileRules = [packageChanged];
export const parentRules = [messageMissing];

function getParentSpan({ owner }: MessageParent): Span {
  return "name" in owner ? owner.name : (owner.package ?? fileStart(owner.source));
}
