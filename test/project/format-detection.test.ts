import { expect, it } from "vitest";
import { FORMAT_NAMES, formatByExtension, formatBySchemaType, formatManifest } from "../../src/formats/index.js";
import { declaresSchema, formatByContent } from "../../src/formats/sniff.js";
import configSchema from "../../src/project/config/config.schema.json" with { type: "json" };

const source = (text, more = {}) => ({ path: "/schema", text, quirks: [], ...more });
const reply = (schemaType) => ({ reply: { schemaType } });
const DRAFT = '"$schema": "http://json-schema.org/draft-07/schema#"';

it.each([
  ["a syntax line", 'syntax = "proto3";', "protobuf"],
  ["a syntax line under a comment that quotes Avro", '// {"type": "record"}\nsyntax = "proto3";', "protobuf"],
  ["a named type", '{"type": "enum", "name": "E", "symbols": []}', "avro"],
  ["a named type that also names a draft", `{${DRAFT}, "type": "record", "name": "R"}`, "avro"],
  ["a named type in YAML", "type: record\nname: R\n", "avro", { quirks: ["yaml"] }],
  ["a union", '["null", "int"]', "avro"],
  ["a record with a syntax error", '{"type": "record", "name": ', "avro"],
  ["a primitive in a registry's reply", '"string"', "avro", reply(undefined)],
  ["a reply that names its type", "message M {}", "protobuf", reply("protobuf")],
  ["a record without a name", '{"type": "record"}', "json"],
  ["an object schema", '{"type": "object"}', "json"],
])("detects the format of %s", (_, text, format, more) => {
  expect(formatByContent(source(text, more))).toBe(format);
});

it.each([
  ["at the root", `{${DRAFT}}`, true],
  ["before a syntax error", `{${DRAFT}, "type": `, true],
  ["in a nested object", `{"example": {${DRAFT}}}`, false],
])("tells whether a draft named %s declares a schema", (_, text, expected) => {
  expect(declaresSchema(source(text))).toBe(expected);
});

it.each(FORMAT_NAMES)("gives %s an extension and a schema type of its own", (name) => {
  const { extension, schemaType } = formatManifest(name);
  expect([formatByExtension(`order${extension}`), formatBySchemaType(schemaType)]).toEqual([name, name]);
});

it("lets the config name every format", () => {
  expect(JSON.stringify(configSchema)).toContain(`"enum":${JSON.stringify(FORMAT_NAMES)}`);
});
