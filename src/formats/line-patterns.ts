import { linePatterns as avro } from "./avro/schema/line-patterns.js";
import type { FormatName } from "./index.js";
import { linePatterns as protobuf } from "./protobuf/schema/line-patterns.js";
import type { LinePatterns } from "./shared/line-patterns.js";

/** JSON Schema has none: through an `$id`, any `$ref` may lead to any file, so little could be ruled out. */
export const LINE_PATTERNS: Partial<Record<FormatName, LinePatterns>> = { avro, protobuf };
