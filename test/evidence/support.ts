import { encode, replay, validate } from "../../src/index.js";
import { collect } from "../messages/support.js";
import { ENV, Folder } from "../support/folder.js";

export const lines = (values) =>
  values.map((value) => `${typeof value === "string" ? value : JSON.stringify(value)}\n`).join("");

const nameOf = (stem, schema) =>
  `${stem}.${typeof schema === "string" ? "proto" : schema.fields ? "avsc" : "schema.json"}`;

/** The failures of some JSON lines, as `line path: reason`, with the report. */
export async function validated(schema, values, options = {}) {
  const name = nameOf("main", schema);
  const folder = Folder.with({ [name]: schema, "in.jsonl": lines(values) });
  const failures = [];
  const onRemark = ({ kind, position, path, reason }) =>
    kind === "failure" && failures.push(`${position.line} ${path}: ${reason}`);
  const report = await validate({
    cwd: folder.path,
    env: ENV,
    files: ["in.jsonl"],
    schema: name,
    onRemark,
    ...options,
  });
  return { ...report, failures };
}

/** Values as the writer encodes them, read with the candidate. `summary` has each cause as `count effect path`. */
export async function replayed(writer, candidate, values) {
  const [writerSchema, schema] = [nameOf("old", writer), nameOf("new", candidate)];
  const folder = Folder.with({ [writerSchema]: writer, [schema]: candidate, "in.jsonl": lines(values) });
  const common = { cwd: folder.path, env: ENV, framing: "none" };
  const { bytes, reasons } = await collect(
    encode({ ...common, files: ["in.jsonl"], schema: writerSchema, output: "length-prefixed" }),
  );
  if (reasons.length > 0) throw new Error(reasons.join("\n"));
  const report = await replay({ ...common, stdin: [bytes], input: "length-prefixed", schema, writerSchema });
  return { ...report, summary: report.causes.map(({ count, effect, path }) => `${count} ${effect} ${path}`) };
}
