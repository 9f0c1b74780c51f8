import { Buffer } from "node:buffer";
import { gunzipSync } from "node:zlib";
import type { BundledSchema } from "../../formats/codecs.js";
import type { SetChoice } from "../../formats/protobuf/schema/descriptor/set-root.js";
import { readContents } from "../../project/files/disk.js";
import { MAX_FILE_BYTES } from "../../project/files/snapshot.js";
import { ignoreErrors, SchemaproofError } from "../../text/errors.js";

/** Reads a file that `protoc -o` or `buf build` wrote, whatever its name. Returns `undefined` for any other file. */
export async function readDescriptorSetFile(path: string, choice: SetChoice): Promise<BundledSchema | undefined> {
  const contents = readContents(path);
  if ("failure" in contents) return undefined;
  const bytes = gunzipIfNeeded(Buffer.from(contents));
  const form = bytes && sniffForm(bytes);
  if (!form) return undefined;
  if (bytes.length > MAX_FILE_BYTES) {
    throw new SchemaproofError(`${choice.label} is larger than ${MAX_FILE_BYTES / 2 ** 20} MiB, which is the limit.`, {
      fix: "Write a set of only the file that is needed and its imports, without source info.",
    });
  }
  const { bundleDescriptorSet } = await import("../../formats/protobuf/schema/descriptor/set-bundle.js");
  const bundle = bundleDescriptorSet(bytes, form, choice);
  return bundle && { format: "protobuf", bundle };
}

function gunzipIfNeeded(bytes: Buffer): Buffer | undefined {
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return bytes;
  return ignoreErrors(() => gunzipSync(bytes, { maxOutputLength: MAX_FILE_BYTES }));
}

/** A set starts with the tags of a file and of its name. Those are line breaks, but other tags occur in no text. */
function sniffForm(bytes: Buffer): "binary" | "json" | undefined {
  const isTagged = /^\n[\x80-\xff]{0,4}[\s\S]\n/.test(bytes.toString("latin1", 0, 7));
  if (isTagged && bytes.some((byte) => byte < 0x09 || (byte > 0x0d && byte < 0x20))) return "binary";
  return /^\s*\{\s*"file"\s*:\s*\[/.test(bytes.toString("latin1", 0, 100)) ? "json" : undefined;
}
