import type { InferOptions, InferReport } from "./options.js";

export type { InferOptions, InferReport };

/** A schema that takes every sample: a new one, or `extend` grown in a compatible way. */
export async function infer(options: InferOptions = {}): Promise<InferReport> {
  return (await import("./infer.js")).inferSchema(options);
}
