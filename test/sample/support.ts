import { sample } from "../../src/index.js";
import { collect } from "../messages/support.js";
import { ENV, Folder } from "../support/folder.js";

/** Runs `sample` on one schema file. `files` are what it imports. */
export function run(name, schema, { files, ...options } = {}) {
  const folder = Folder.with({ ...files, [name]: typeof schema === "string" ? schema : JSON.stringify(schema) });
  return collect(sample({ cwd: folder.path, env: ENV, schema: name, count: 60, seed: 1, ...options }));
}

const values = async (...args) => (await run(...args)).lines.map((line) => JSON.parse(line));

export const avro = (schema, options) => values("a.avsc", JSON.stringify(schema), options);
export const protobuf = (schema, options) => values("a.proto", schema, options);
export const json = (schema, options) => values("a.schema.json", schema, options);

/** The different values in a list, sorted. */
export const distinct = (list) => [...new Set(list)].sort();

export const between = (min, max) => (value) => Number(value) >= min && Number(value) <= max;

/** The values that fail a test, which is a function or a regular expression. */
export const misfits = (list, test) =>
  list.filter((value) => !(test instanceof RegExp ? test.test(value) : test(value)));
