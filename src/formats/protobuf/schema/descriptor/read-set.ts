// A FileDescriptorSet in the forms that `protoc -o` and `buf build` write. A buf image is a set with some more fields.
import type { Buffer } from "node:buffer";
import { ignoreErrors, SchemaproofError } from "../../../../text/errors.js";
import { createRoot, FIELD_META, type FileDescriptorProto } from "./descriptor-proto.js";

/** Confluent's `field_meta` is the one custom option that the commands on messages look at. */
const CONFLUENT_META = {
  Meta: {
    fields: { params: { id: 2, keyType: "string", type: "string" }, tags: { id: 3, rule: "repeated", type: "string" } },
  },
  field_meta: { id: 1088, type: "Meta", extend: "google.protobuf.FieldOptions" },
};

/** Reads the binary form, or the JSON form. Returns `undefined` for JSON that is something else. */
export function readDescriptorSet(
  bytes: Buffer,
  form: "binary" | "json",
  label: string,
): FileDescriptorProto[] | undefined {
  const root = createRoot().addJSON({ confluent: { nested: CONFLUENT_META } });
  const type = root.resolveAll().lookupType("google.protobuf.FileDescriptorSet");
  const files = ignoreErrors((): FileDescriptorProto[] => {
    const set =
      form === "binary"
        ? type.decode(bytes)
        : type.fromObject(JSON.parse(bytes.toString().replaceAll('"[confluent.field_meta]"', `"${FIELD_META}"`)));
    return type.toObject(set, { enums: String, arrays: true }).file;
  });
  if (files?.length && files.every(({ name }) => name)) return files;
  if (form === "json") return undefined;
  throw new SchemaproofError(`${label} starts like a descriptor set, but is cut short, damaged or something else.`, {
    code: "invalid-schema",
    fix: "Write it again with protoc --include_imports -o FILE or buf build -o FILE, and copy it as a binary file.",
  });
}
