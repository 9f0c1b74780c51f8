import { execFileSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { ENV } from "./timing.js";

export type Files = readonly (readonly [path: string, text: string])[];
export type Format = keyof typeof TEMPLATES;

const FIELD_COUNT = 24;
const PROTO_TYPES = ["string", "sint64", "geo.Point", "repeated string", "map<string, int32>", "bool"];
const AVRO_TYPES = ["string", "long", "geo.Point", { type: "array", items: "string" }, ["null", "int"], "boolean"];
const range = (count: number): number[] => [...Array(count).keys()];

const TEMPLATES = {
  protobuf: {
    extension: "proto",
    shared: 'syntax = "proto3";\npackage geo;\nmessage Point { double lat = 1; double lon = 2; }\n',
    schema: (id: number, added: number): string => {
      const line = (n: number): string =>
        `  // Reading ${n}.\n  ${n < FIELD_COUNT ? PROTO_TYPES[n % 6] : "string"} reading_${n} = ${n + 1};\n`;
      const body = range(FIELD_COUNT + added)
        .map(line)
        .join("");
      return `syntax = "proto3";\npackage fleet;\nimport "geo/point.proto";\n\nmessage Sensor${id} {\n${body}}\n`;
    },
  },
  avro: {
    extension: "avsc",
    shared:
      '{"type":"record","name":"geo.Point","fields":[{"name":"lat","type":"double"},{"name":"lon","type":"double"}]}',
    schema: (id: number, added: number): string => {
      const fields = range(FIELD_COUNT + added).map((n) => ({
        name: `reading_${n}`,
        doc: `Reading ${n}.`,
        ...(n < FIELD_COUNT ? { type: AVRO_TYPES[n % 6] } : { type: "string", default: "" }),
      }));
      return JSON.stringify({ type: "record", name: `fleet.Sensor${id}`, fields }, null, 2);
    },
  },
};

/** A project of `count` schemas that share one import. Each has `added` more fields than its first version. */
export function schemaFiles(format: Format, count: number, added = 0): Files {
  const { extension, shared, schema } = TEMPLATES[format];
  return [
    ["schemas.config.json", '{ "schemas": [{ "files": "fleet/**" }] }'],
    [`geo/point.${extension}`, shared],
    ...range(count).map((id) => [`fleet/${id % 40}/sensor${id}.${extension}`, schema(id, added)] as const),
  ];
}

export function write(folder: string, files: Files): void {
  for (const [path, text] of files) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
}

/** Creates a git repository with one commit for each list of files, and `changes` staged on top. */
export function createRepository(folder: string, commits: readonly Files[], changes: Files): string {
  const git = (args: string, input?: string): unknown =>
    execFileSync("git", args.split(" "), { cwd: folder, env: ENV, input });
  const stream = commits.map(
    (files, time) =>
      `commit refs/heads/main\ncommitter bench <bench@example.com> ${1.7e9 + time} +0000\ndata 0\n${files
        .map(([path, text]) => `M 644 inline ${path}\ndata ${Buffer.byteLength(text)}\n${text}\n`)
        .join("")}`,
  );
  mkdirSync(folder);
  git("init -q -b main");
  git("fast-import --quiet", stream.join(""));
  git("reset -q --hard");
  write(folder, changes);
  git("add -A");
  return folder;
}
