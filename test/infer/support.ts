import { encode, infer } from "../../src/index.js";
import { ENV } from "../support/folder.js";

export const FILES = { avro: "s.avsc", protobuf: "s.proto", json: "s.schema.json" };
export const FORMATS = Object.keys(FILES);

/** A sample that is a string is JSON text already. */
export const lines = (samples) =>
  samples.map((each) => (typeof each === "string" ? each : JSON.stringify(each))).join("\n");

export function inferFrom(samples, options = {}) {
  return infer({ stdin: [Buffer.from(lines(samples))], env: ENV, ...options });
}

/** Why `encode` refuses each sample that it refuses. */
export async function refusals(folder, schema, samples) {
  const options = { cwd: folder.path, env: ENV, schema, framing: "none", output: "hex" };
  const reasons = [];
  for await (const event of encode({ ...options, stdin: [Buffer.from(lines(samples))] })) {
    if (event.kind === "failure") reasons.push(`${event.path}: ${event.reason}`);
  }
  return reasons;
}
