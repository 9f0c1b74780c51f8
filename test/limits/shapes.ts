// Schemas that are large in one way each. Each gives the files of a version: the old one, or the one that breaks it.
import { field, proto3, record } from "../support/schemas.js";

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const files = (count, make) => Object.fromEntries(times(count, make));
const object = (properties) => ({ type: "object", properties, additionalProperties: false });
const ref = (name) => ({ $ref: name });

export const LARGE = {
  "10,000 Avro fields, all changed": (isNew) => ({
    "main.avsc": record("R", ...times(10_000, (n) => field(`f${n}`, isNew ? "int" : "string"))),
  }),
  "10,000 Avro fields, all renamed": (isNew) => ({
    "main.avsc": record("R", ...times(10_000, (n) => field(`${isNew ? "new" : "old"}${n}`, "int"))),
  }),
  "10,000 Protobuf fields, all changed": (isNew) => ({
    "main.proto": proto3(
      `message R {\n${times(10_000, (n) => `${isNew ? "int32" : "string"} f${n} = ${n + 1};\n`).join("")}}`,
    ),
  }),
  "10,000 JSON properties, all changed": (isNew) => ({
    "main.schema.json": object(files(10_000, (n) => [`f${n}`, { type: isNew ? "integer" : "string" }])),
  }),
  "10,000 types in one IDL file": (isNew) => ({
    "main.avdl": `record R { ${times(10_000, (n) => `T${n} f${n};`).join(" ")} }
      ${times(10_000, (n) => `record T${n} { ${isNew && n === 5000 ? "int" : "string"} v; }`).join("\n")}`,
  }),
  "an IDL name of 5,000,000 letters, and a doc of 100,000 lines": (isNew) => ({
    "main.avdl": `/**${"\r\n * x".repeat(100_000)} */ record R { @${"я".repeat(5_000_000)}(1) ${isNew ? "int" : "string"} v; }`,
  }),
  "40 diamonds of IDL imports, in a cycle": (isNew) => ({
    "main.avdl": 'import idl "lib/t0.avdl"; record R { T0 v; }',
    ...files(41, (n) => [
      `lib/t${n}.avdl`,
      n < 40
        ? `import idl "t${n + 1}.avdl"; import idl "../lib/t${n + 1}.avdl"; record T${n} { T${n + 1} a, b; }`
        : `import idl "../main.avdl"; record T40 { ${isNew ? "int" : "string"} v; }`,
    ]),
  }),
  "an Avro union of 500 records": (isNew) => ({
    "main.avsc": record(
      "R",
      field(
        "v",
        times(500, (n) => record(`B${n}`, field(`f${n}`, isNew && n === 250 ? "int" : "string"))),
      ),
    ),
  }),
  "a oneof of 500 messages": (isNew) => ({
    "main.proto":
      proto3(`message R { oneof v { ${times(isNew ? 499 : 500, (n) => `B${n} b${n} = ${n + 1};`).join(" ")} } }
      ${times(500, (n) => `message B${n} { string f = 1; }`).join("\n")}`),
  }),
  "a JSON oneOf of 500 objects": (isNew) => ({
    "main.schema.json": {
      oneOf: times(500, (n) => ({
        ...object({ [`f${n}`]: { type: isNew && n === 250 ? "integer" : "string" } }),
        required: [`f${n}`],
      })),
    },
  }),
  "a chain of 300 Avro files": (isNew) => ({
    "main.avsc": record("R", field("next", "T0")),
    ...files(300, (n) => [
      `lib/t${n}.avsc`,
      record(`T${n}`, field("next", n < 299 ? `T${n + 1}` : isNew ? "int" : "string")),
    ]),
  }),
  "a chain of 300 Protobuf files": (isNew) => ({
    "main.proto": proto3('import "lib/t0.proto"; message R { T0 next = 1; }'),
    ...files(300, (n) => [
      `lib/t${n}.proto`,
      proto3(
        n < 299
          ? `import "lib/t${n + 1}.proto"; message T${n} { T${n + 1} next = 1; }`
          : `message T${n} { ${isNew ? "int32" : "string"} v = 1; }`,
      ),
    ]),
  }),
  "a chain of 300 JSON files": (isNew) => ({
    "main.schema.json": object({ next: { $ref: "lib/t0.json" } }),
    ...files(300, (n) => [
      `lib/t${n}.json`,
      object({ next: n < 299 ? { $ref: `t${n + 1}.json` } : { type: isNew ? "integer" : "string" } }),
    ]),
  }),
  "40 Avro diamonds": (isNew) => ({
    "main.avsc": record("R", field("v", "T0")),
    ...files(41, (n) => [
      `lib/t${n}.avsc`,
      n < 40
        ? record(`T${n}`, field("a", `T${n + 1}`), field("b", `T${n + 1}`))
        : record("T40", field("v", isNew ? "int" : "string")),
    ]),
  }),
  "40 JSON diamonds": (isNew) => ({
    "main.schema.json": {
      ...ref("#/definitions/0"),
      definitions: files(41, (n) => [
        n,
        n < 40
          ? object({ a: ref(`#/definitions/${n + 1}`), b: ref(`#/definitions/${n + 1}`) })
          : { type: isNew ? "integer" : "string" },
      ]),
    },
  }),
  "60 Protobuf messages that all hold each other": (isNew) => ({
    "main.proto": proto3(
      times(
        60,
        (n) =>
          `message M${n} { ${times(60, (m) => `M${m} m${m} = ${m + 1};`).join(" ")} ${isNew && n === 59 ? "int32" : "string"} v = 99; }`,
      ).join("\n"),
    ),
  }),
  "60 JSON definitions that all hold each other": (isNew) => ({
    "main.schema.json": {
      ...ref("#/definitions/0"),
      definitions: files(60, (n) => [
        n,
        object({
          ...files(60, (m) => [`m${m}`, ref(`#/definitions/${m}`)]),
          v: { type: isNew && n === 59 ? "integer" : "string" },
        }),
      ]),
    },
  }),
  "a pattern that backtracks": (isNew) => ({
    "main.schema.json": {
      ...object({
        v: { type: isNew ? "integer" : "string" },
        ...(!isNew && { [`${"a".repeat(60)}!`]: { type: "string" } }),
      }),
      patternProperties: { "^(a+)+$": { type: "string" } },
    },
  }),
};

const nested = (open, inner, close) => `${open.repeat(20_000)}${inner}${close.repeat(20_000)}`;

export const TOO_LARGE = [
  ["16 MiB", "JSON", { "main.avsc": { ...record("R"), doc: "a".repeat(2 ** 24) } }],
  ["16 MiB", "IDL", { "main.avdl": `/** ${"a".repeat(2 ** 24)} */ record R {}` }],
  ["500 levels", "JSON", { "main.schema.json": nested('{"items":', "{}", "}") }],
  ["500 levels", "an IDL type", { "main.avdl": `record R { ${nested("array<", "int", ">")} v; }` }],
  ["500 levels", "an IDL value", { "main.avdl": `@x(${nested("[", "", "]")}) record R {}` }],
  [
    "1,000,000 characters",
    "shared IDL types",
    { "main.avdl": `record R { @x([${times(20_000, () => 0)}]) int ${times(20_000, (n) => `f${n}`)}; }` },
  ],
  [
    "10,000 files",
    "Protobuf",
    {
      "main.proto": proto3(`${times(10_001, (n) => `import "lib/t${n}.proto";`).join("\n")} message R {}`),
      ...files(10_001, (n) => [`lib/t${n}.proto`, proto3(`message T${n} {}`)]),
    },
  ],
];
