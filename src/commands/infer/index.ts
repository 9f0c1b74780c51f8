// `infer`: a schema from sample messages. infer.ts writes a new schema, and extend.ts grows an existing one until it
// accepts the samples. Both read them through samples.ts. Each format's part is in formats/<format>/infer/.
import type { InferOptions, InferReport } from "./options.js";

export type { InferOptions, InferReport };

/** A schema that accepts every sample: a new one, or the schema in `extend` with compatible additions. */
export async function infer(options: InferOptions = {}): Promise<InferReport> {
  return (await import("./infer.js")).inferSchema(options);
}
