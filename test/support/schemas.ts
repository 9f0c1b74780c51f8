import { compareSchemas, diffVersions } from "../../src/index.js";
import { ENV, Folder } from "./folder.js";

export const field = (name, type, more = {}) => ({ name, type, ...more });
export const record = (name, ...fields) => ({ type: "record", name, fields });
export const proto3 = (body) => `syntax = "proto3";\n${body}\n`;

export const ORDER = record("Order", field("id", "long"));
export const ORDER_GROWN = record("Order", field("id", "long"), field("note", "string", { default: "" }));
export const ORDER_BROKEN = record("Order", field("id", "long"), field("email", "string"));

const EXTENSIONS = { avro: "avsc", protobuf: "proto", json: "schema.json" };

const toText = (schema) => (typeof schema === "string" ? schema : JSON.stringify(schema, null, 2));

/** The verdict and findings for the last of some versions, in memory. An object is taken as its JSON. */
export function check(format, versions, options = {}) {
  const texts = versions.map(toText);
  return compareSchemas({ format, before: texts.slice(0, -1), after: texts.at(-1), ...options });
}

/** The same, for a schema that feeds a JDBC sink. */
export function withSink(format, versions, options = {}) {
  return check(format, versions, { consumers: ["jdbc-sink"], ...options });
}

/** The result for a schema that nothing is compared with. */
export function validate(format, schema) {
  return check(format, [{ avro: '"null"', protobuf: ";", json: "false" }[format], schema], { level: "NONE" });
}

export async function changes(format, before, after, options = {}) {
  const [oldPath, newPath] = ["v0", "v1"].map((name) => `${name}/main.${EXTENSIONS[format]}`);
  const folder = Folder.with({ [oldPath]: before, [newPath]: after });
  const { results } = await diffVersions(oldPath, newPath, { cwd: folder.path, env: ENV, ...options });
  return results[0];
}

/** Each finding as `rule path`. */
export const causes = ({ findings }) => findings.map(({ rule, path }) => `${rule} ${path}`);

/** The same, of the risky findings alone. */
export const risks = ({ findings }) => causes({ findings: findings.filter(({ severity }) => severity === "risky") });

/** The text that each finding points at. */
export const marked = ({ findings }) =>
  findings.map(({ column, excerpt }) => excerpt.text.slice(column - 1, column - 1 + excerpt.width));
