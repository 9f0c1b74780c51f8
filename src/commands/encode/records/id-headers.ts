// Consumers believe a schema id in a header before one in a prefix, so a header must never outlive its schema.
import { toSlice } from "../../../formats/shared/wire/reader.js";
import type { Role } from "../../../messages/framing/headers.js";
import type { Framing } from "../../../messages/records/options.js";
import type { Header } from "../../../messages/records/record.js";
import type { Destination } from "../schemas/destination.js";
import type { Layout } from "../schemas/prefix.js";

const APICURIO_IDS = ["globalId", "contentId", "contentHash", "groupId", "artifactId", "version"];
const APICURIO_TYPE = { key: "apicurio.protobuf.type.key", value: "apicurio.protobuf.type" };

export function withoutIdHeaders(headers: readonly Header[], role: Role): Header[] {
  return headers.filter((header) => !isIdHeader(header, role));
}

/** Replaces the headers that name a schema, at the place of the first, with ones that say what the layout's prefix says. */
export function withIdHeader(
  headers: readonly Header[],
  role: Role,
  framing: Framing,
  { isGlobalId }: Destination,
  { prefix, type }: Layout,
): Header[] {
  const header = (key: string, bytes: Buffer): Header => ({ key, value: toSlice(bytes) });
  // The ids of Apicurio's Confluent API are its content ids.
  const added =
    framing === "confluent"
      ? [header(`__${role}_schema_id`, prefix)]
      : [
          header(`apicurio.${role}.${isGlobalId ? "globalId" : "contentId"}`, prefix.subarray(1, 9)),
          ...(type.fullName ? [header(APICURIO_TYPE[role], Buffer.from(type.name))] : []),
        ];
  const first = headers.findIndex((each) => isIdHeader(each, role));
  return withoutIdHeaders(headers, role).toSpliced(first, 0, ...added);
}

function isIdHeader({ key }: Header, role: Role): boolean {
  return (
    key === `__${role}_schema_id` ||
    key === APICURIO_TYPE[role] ||
    APICURIO_IDS.some((name) => key === `apicurio.${role}.${name}`)
  );
}
