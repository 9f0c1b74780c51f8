import { Buffer } from "node:buffer";
import { gunzipSync } from "node:zlib";
import type { BundledSchema } from "../../formats/codecs.js";
import type { SetChoice } from "../../formats/protobuf/schema/descriptor/set-root.js";
import { readContents } from "../../project/files/disk.js";
import { MAX_FILE_BYTES } from "../../project/files/snapshot.js";
import { ignoreErrors, SchemaproofError } from "../../text/errors.js";

/** Reads a file that `protoc -o` or `buf build` wrote, whatever its name. Returns `undefined` for any other file. */
export async function readDescriptorSetFile(path: string, choice: SetChoice): Promise<BundledSchema | undefined> {
  const set = openSet(path, choice.label);
  if (!set) return undefined;
  const { bundleDescriptorSet } = await import("../../formats/protobuf/schema/descriptor/set-bundle.js");
  const bundle = bundleDescriptorSet(set.bytes, set.form, choice);
  return bundle && { format: "protobuf", bundle };
}

/** The paths of a set's files that declare messages, except those that come with protoc. `undefined` if it is no set. */
export async function listSetFiles(path: string, label: string): Promise<string[] | undefined> {
  const set = openSet(path, label);
  if (!set) return undefined;
  const { readDescriptorSet } = await import("../../formats/protobuf/schema/descriptor/read-set.js");
  const { isBuiltInImport, isFeatureFile } = await import("../../formats/protobuf/schema/built-in-files.js");
  return readDescriptorSet(set.bytes, set.form, label)
    ?.filter(({ name, messageType }) => messageType.length > 0 && !isBuiltInImport(name) && !isFeatureFile(name))
    .map(({ name }) => name);
}

function openSet(path: string, label: string): { bytes: Buffer; form: "binary" | "json" } | undefined {
  const contents = readContents(path);
  // The reader of schema files reports a file that is unreadable or too large.
  if ("failure" in contents || contents.length > MAX_FILE_BYTES) return undefined;
  const bytes = gunzipIfNeeded(Buffer.from(contents), label);
  const form = sniffForm(bytes);
  return form && { bytes, form };
}

function gunzipIfNeeded(bytes: Buffer, label: string): Buffer {
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return bytes;
  const content = ignoreErrors(() => gunzipSync(bytes, { maxOutputLength: MAX_FILE_BYTES }));
  if (content) return content;
  throw new SchemaproofError(`${label} is damaged, or expands past the limit of ${MAX_FILE_BYTES / 2 ** 20} MiB.`, {
    fix: "Write it again, with only the files that are needed and without source info.",
  });
}

/** A set starts with the tags of a file and of its name. Those are line breaks, but other tags occur in no text. */
function sniffForm(bytes: Buffer): "binary" | "json" | undefined {
  const isTagged = /^\n[\x80-\xff]{0,4}[\s\S]\n/.test(bytes.toString("latin1", 0, 7));
  if (isTagged && bytes.some((byte) => byte < 0x09 || (byte > 0x0d && byte < 0x20))) return "binary";
  return /^\s*\{\s*"file"\s*:\s*\[/.test(bytes.toString("latin1", 0, 100)) ? "json" : undefined;
}
