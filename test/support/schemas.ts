import { diffVersions } from "../../src/index.js";
import { ENV, Folder } from "./folder.js";

export const field = (name, type, more = {}) => ({ name, type, ...more });
export const record = (name, ...fields) => ({ type: "record", name, fields });
export const proto3 = (body) => `syntax = "proto3";\n${body}\n`;

export const ORDER = record("Order", field("id", "long"));
export const ORDER_GROWN = record("Order", field("id", "long"), field("note", "string", { default: "" }));
export const ORDER_BROKEN = record("Order", field("id", "long"), field("email", "string"));

const EXTENSIONS = { avro: "avsc", protobuf: "proto", json: "schema.json" };

function laidOut(format, versions) {
  const paths = versions.map((_, index) => `v${index}/main.${EXTENSIONS[format]}`);
  return { paths, folder: Folder.with(Object.fromEntries(paths.map((path, index) => [path, versions[index]]))) };
}

/** The result for the last of some versions of one file. */
export async function check(format, versions, options = {}) {
  const { paths, folder } = laidOut(format, versions);
  const { results } = await folder.check({ paths: paths.slice(-1), against: paths.slice(0, -1), ...options });
  return results[0];
}

/** The same, for a schema that feeds a JDBC sink. */
export async function withSink(format, [before, after], options = {}) {
  const name = `main.${EXTENSIONS[format]}`;
  const config = { schemas: [{ files: name, consumers: ["jdbc-sink"] }] };
  const folder = Folder.repository({ [name]: before, "schemas.config.json": config }).write({ [name]: after });
  return (await folder.check({ against: ["git:HEAD"], ...options })).results[0];
}

/** The result for a file that nothing is compared with. */
export function validate(format, schema) {
  return check(format, [{ avro: '"null"', protobuf: ";", json: "false" }[format], schema], { level: "NONE" });
}

export async function changes(format, before, after, options = {}) {
  const { paths, folder } = laidOut(format, [before, after]);
  const { results } = await diffVersions(paths[0], paths[1], { cwd: folder.path, env: ENV, ...options });
  return results[0];
}

/** Each finding as `rule path`. */
export const causes = ({ findings }) => findings.map(({ rule, path }) => `${rule} ${path}`);

/** The same, of the risky findings alone. */
export const risks = ({ findings }) => causes({ findings: findings.filter(({ severity }) => severity === "risky") });

/** The text that each finding points at. */
export const marked = ({ findings }) =>
  findings.map(({ column, excerpt }) => excerpt.text.slice(column - 1, column - 1 + excerpt.width));
