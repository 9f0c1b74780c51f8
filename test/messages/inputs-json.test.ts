import { describe, expect, it } from "vitest";
import { loadCodec } from "../../src/formats/codecs.js";
import { toBuffer } from "../../src/formats/shared/wire/reader.js";
import { readJsonRecords } from "../../src/messages/inputs/json-records.js";
import { plainJsonFor } from "../../src/messages/inputs/plain-json.js";
import { openSources } from "../../src/messages/inputs/sources.js";

const record = (...fields) => ({ type: "record", name: "R", fields: fields.map(([name, type]) => ({ name, type })) });
const ORDER = ["avro", record(["id", "long"])];
const PAIR = ["avro", record(["key", "string"], ["value", "long"])];
const OPEN = ["json", { type: "object", properties: { id: { type: "integer" } } }];
const OPEN_PAIR = ["json", { type: "object", properties: { value: { type: "integer" } } }];
const PLACE = ["avro", record(["topic", "string"], ["timestamp", "long"], ["partition", "int"], ["offset", "long"])];
const ANY_VALUE = { properties: { key: { type: "string" }, offset: { type: "integer" }, value: {} } };
const PLACE_LINE = '{"topic":"t","timestamp":1,"partition":0,"offset":2}';
const ANY_LINE = '{"key":"k","value":{},"offset":1}';

async function read(text, [format, schema] = [], input = undefined) {
  const bundle = [{ source: { path: "s", text: JSON.stringify(schema), quirks: [] }, imports: new Map() }];
  const type = format && (await loadCodec({ format, bundle }, { encoding: true })).bodyType();
  const sources = openSources({ stdin: [...Buffer.from(text)].map((byte) => Buffer.of(byte)) });
  const entries = [];
  for await (const some of readJsonRecords(sources, { input }, plainJsonFor(type && { type }))) entries.push(...some);
  const show = (slice) => slice && toBuffer(slice).toString();
  const ofKind = (kind) => entries.filter((entry) => entry.kind === kind);
  const records = ofKind("record").map((each) => ({ ...each, key: show(each.key), value: show(each.value) }));
  return {
    records,
    values: records.map(({ value }) => value),
    reasons: ofKind("damage").map(({ reason }) => reason),
    notes: ofKind("note").map((note) => note.text),
  };
}

describe("an envelope", () => {
  it("keeps the text and the line of its value", async () => {
    const { records } = await read(
      '\n{\n"partition":1,"offset":2,\n"value":{"id":9007199254740993,"id":1.0},"valueSchemaId":7}',
    );
    expect(records).toMatchObject([
      {
        value: '{"id":9007199254740993,"id":1.0}',
        isJson: true,
        valueSchema: { framing: "confluent", id: 7 },
        position: { line: 4, partition: 1, offset: 2 },
      },
    ]);
  });

  it.each([
    ['"key":"é"', { key: "é", isKeyJson: undefined }],
    ['"key":"YQ==","keyEncoding":"base64","window":{},"keyError":"x"', { key: "a", isKeyJson: undefined }],
    ['"key":"a","keySchemaId":3', { key: '"a"', isKeyJson: true, keySchema: { id: 3 } }],
    ['"key":12', { key: "12", isKeyJson: true }],
    ['"key":null', { key: null }],
  ])("with %s", async (members, expected) => {
    expect(await read(`{${members},"value":null}`, [], "export")).toMatchObject({
      records: [{ ...expected, value: null }],
      notes: [],
    });
  });

  it.each([
    ['{"value":1,"value":2}', '"value" twice'],
    ['{"key":"k"}', 'no "value"'],
    ['{"headers":{"a":"b"},"value":1}', '"headers" of this record must be a JSON array'],
    ['{"headers":[{"key":"a","value":1}],"value":1}', "must be a string or null"],
    ['{"key":"6b","keyEncoding":"hex","value":1}', 'must be "base64"'],
  ])("%s is refused", async (line, reason) => {
    expect(await read(line, [], "export")).toMatchObject({ values: [], reasons: [expect.stringContaining(reason)] });
  });
});

it.each([
  ["a marked envelope", ORDER, '{"value":{"id":"x"},"valueSchemaId":1}', ['{"id":"x"}'], false],
  ["an envelope whose value fits", ORDER, '{"key":"k","value":null}\n{"value":{"id":1}}', [null, '{"id":1}'], false],
  ["a lone tombstone", ORDER, '{"key":"k","value":null}', [null], true],
  ["values with an envelope's names", PAIR, '{"key":"k","value":1}', undefined, false],
  ["such a value that is invalid", PAIR, '{"key":"k","value":null}', undefined, false],
  [
    "such a value in an envelope",
    PAIR,
    '{"value":{"key":"k","value":1},"valueSchemaId":1}',
    ['{"key":"k","value":1}'],
    false,
  ],
  ["such values under an open schema", OPEN_PAIR, '{"offset":1,"value":1}', undefined, false],
  ["an envelope that an open schema accepts", OPEN, '{"value":{"id":"x"},"valueSchemaId":1}', ['{"id":"x"}'], true],
  ["an unmarked one", OPEN, '{"value":{"id":1}}', undefined, true],
  ["a position that the schema describes", PLACE, PLACE_LINE, undefined, true],
  ["such a position that is invalid", PLACE, PLACE_LINE.replace("1", '"x"'), undefined, true],
  ["a position under an open schema", OPEN, PLACE_LINE, undefined, true],
  ["a position without a schema", [], PLACE_LINE, undefined, true],
  [
    "a value of any type in a closed schema",
    ["json", { ...ANY_VALUE, additionalProperties: false }],
    ANY_LINE,
    undefined,
    true,
  ],
  ["a value of any type beside known fields", ["json", ANY_VALUE], ANY_LINE, undefined, true],
  ["a null beside an invalid field", ["json", ANY_VALUE], '{"key":1,"value":null}', undefined, false],
  ["a null without a key or a position", PAIR, '{"value":null}', undefined, false],
  ["an envelope whose value has a fault", ORDER, '{"key":"k","value":{"id":"x"}}', ['{"id":"x"}'], true],
  ["an envelope with a misspelt member", ORDER, '{"header":[],"value":{"id":1}}', undefined, true],
  ["pairs without a schema", [], '{"key":"k","value":1}', undefined, false],
  ["positions without a schema", [], '{"partition":0,"offset":1,"value":1}', undefined, true],
])("tells an export from plain values: %s", async (_, schema, text, values, warns) => {
  expect(await read(text, schema)).toMatchObject({
    values: values ?? [text],
    notes: warns ? [expect.stringContaining("--input")] : [],
  });
});

it.each([
  [{ const: [1, 2] }, "[1,2]\n[1,2]", ["[1,2]", "[1,2]"]],
  [{ const: [1, 2] }, "[[1,2]]", ["[1,2]"]],
  [{ properties: { id: { type: "integer" } } }, '[{"id":"x"}]', ['{"id":"x"}']],
])("under %j, the values in %j are %j", async (schema, text, values) => {
  const bundle = [{ source: { path: "s", text: JSON.stringify(schema), quirks: [] }, imports: new Map() }];
  const type = (await loadCodec({ format: "json", bundle }, { encoding: true })).bodyType();
  const found = [];
  for await (const entries of readJsonRecords(openSources({ stdin: [Buffer.from(text)] }), {}, plainJsonFor({ type })))
    found.push(...entries.map(({ value }) => toBuffer(value).toString()));
  expect(found).toEqual(values);
});
