import { describe, expect, it } from "vitest";
import { toBuffer } from "../../src/formats/shared/wire/reader.js";
import { readConnectJson } from "../../src/messages/connect-json/index.js";
import { catchFailure, MessageFailure } from "../../src/messages/records/failure.js";

/** The text lies inside a larger buffer, as messages do. */
function read(text, connectTypes = true) {
  const bytes = Buffer.from(`{${text}}`);
  const notes = [];
  const slice = { bytes, start: 1, end: bytes.length - 1 };
  const result = catchFailure(() => readConnectJson(slice, { connectTypes }, (note) => notes.push(note)));
  return result instanceof MessageFailure ? { ...result, notes } : { json: result && `${toBuffer(result)}`, notes };
}

const envelope = (schema, payload) => `{"schema":${JSON.stringify(schema)},"payload":${payload}}`;
const struct = (fields, more = {}) => ({
  type: "struct",
  fields: Object.entries(fields).map(([field, schema]) => ({ ...schema, field })),
  ...more,
});
const connect = (type, name) => ({ type, name: `org.apache.kafka.connect.data.${name}` });
const debezium = (type, name) => ({ type, name: `io.debezium.time.${name}` });
const decimal = (scale) => ({ ...connect("bytes", "Decimal"), parameters: { scale: String(scale) } });
const INT = { type: "int32" };
const VARIABLE = struct({ scale: INT, value: { type: "bytes" } }, { name: "io.debezium.data.VariableScaleDecimal" });

describe("an envelope", () => {
  it.each([
    ["with the schema first", '{"schema":{"type":"int32"},"payload":7}', "7"],
    ["with the payload first", '{"payload":"a\\"},[","schema":{"type":"string"}}', '"a\\"},["'],
    [
      "with white space",
      ' {\n "schema" : null ,\t"payload" : { "b" : [ 1.50 ] , "a" : 1e400 } }\r\n',
      '{"b":[1.50],"a":1e400}',
    ],
    ["with nothing in it", '{"schema":null,"payload":null}', "null"],
  ])("is read %s", (_, text, json) => expect(read(text)).toEqual({ json, notes: [] }));

  it.each([
    "",
    "[]",
    '{"id":1}',
    '{"schema":null}',
    '{"schema":null,"schema":null}',
    '{"schema":null,"payload":1,"id":2}',
    '{"schema":null,"payload":1',
    '{"schema":null,"payload":1} 2',
    '{"schema":null,"payload":[1}}',
    '{"schema":null,"payload":}',
    '{"schema":"orders-v1","payload":{}}',
    envelope({ type: "object" }, "{}"),
    envelope({ type: "array" }, "[]"),
    envelope({ type: "struct", fields: [INT] }, "{}"),
    envelope({ ...decimal(2), parameters: { scale: 2 } }, '"BNI="'),
  ])("is not %s", (text) => expect(read(text)).toEqual({ json: undefined, notes: [] }));

  it("gives JSON, a failure or nothing, whichever character is damaged", () => {
    const schema = struct({ a: VARIABLE, b: { type: "map", keys: connect("int32", "Date"), values: decimal(2) } });
    const text = envelope(schema, '{"a":{"scale":1,"value":"BQ=="},"b":[[1,1.5]]}');
    for (let at = 0; at < text.length; at++) {
      expect(read(text.slice(0, at)).json).toBeUndefined();
      for (const character of ["", ...'"\\{}[],:9e-é']) {
        const damaged = text.slice(0, at) + character + text.slice(at + 1);
        const { json, reason } = read(damaged);
        if (reason) expect(reason).toMatch(/\.$/);
        else if (json) expect([JSON.parse(damaged).payload, JSON.parse(json)]).not.toContain(undefined);
      }
    }
  });

  it("is read by its own schema, however many there have been", () => {
    for (let scale = 1; scale < 80; scale++) {
      const schema = { ...decimal(scale % 70), doc: "x".repeat(100_000) };
      expect(Number(JSON.parse(read(envelope(schema, '"AQ=="')).json))).toBe(Number(`1e-${scale % 70}`));
    }
  });
});

describe("a payload", () => {
  const NAMED = [
    [decimal(2), '"BNI="', '"12.34"'],
    [decimal(2), "-12.3", '"-12.30"'],
    [decimal(2), "12.345", '"12.345"'],
    [decimal(0), "123456789012345678901234567890", '"123456789012345678901234567890"'],
    [decimal(-2), "1.2E+3", '"1200"'],
    [decimal(2), "1e2000000000", '"1E+2000000000"'],
    [VARIABLE, '{"scale":-3,"value":"DA=="}', '"1.2E+4"'],
    [connect("int32", "Date"), "1", '"1970-01-02"'],
    [connect("int64", "Timestamp"), "1767225600123", '"2026-01-01T00:00:00.123Z"'],
    [debezium("int64", "NanoTimestamp"), "1767225600123456789", '"2026-01-01T00:00:00.123456789"'],
    [debezium("int64", "MicroTime"), "-1", "-1"],
    [{ type: "array", items: { ...decimal(1), optional: true } }, '["BQ==",null]', '["0.5",null]'],
    [{ type: "map", keys: { type: "string" }, values: decimal(1) }, '{"é":"BQ=="}', '{"é":"0.5"}'],
    [{ type: "map", keys: connect("int32", "Date"), values: decimal(1) }, '[[0,"BQ=="]]', '[["1970-01-01","0.5"]]'],
  ];

  it.each(NAMED)("prints %j, %s, as %s with connectTypes, and else as written", (schema, payload, json) => {
    const text = envelope(struct({ a: schema }), `{"a":${payload}}`);
    expect(read(text)).toEqual({ json: `{"a":${json}}`, notes: [] });
    expect(read(text, false)).toEqual({
      json: `{"a":${payload}}`,
      notes: [expect.stringContaining("--connect-types")],
    });
  });

  it.each([
    [{ type: "int64" }, "9223372036854775807"],
    [{ type: "double" }, '"NaN"'],
    [debezium("string", "ZonedTimestamp"), '"2026-01-01T00:00:00+02:00"'],
    [debezium("string", "Date"), '"soon"'],
    [connect("bytes", "Decimal"), "1.5"],
    [struct({ a: { ...INT, optional: true }, b: { ...INT, default: 1 } }), '{"b":null}'],
  ])("keeps %j, %s", (schema, json) => expect(read(envelope(schema, json))).toEqual({ json, notes: [] }));

  it("fails if its decimals would print as more than a message may hold", () => {
    const payload = JSON.stringify(Array(70_000).fill("AQ=="));
    expect(read(envelope({ type: "array", items: decimal(1000) }, payload)).reason).toContain("the limit of 64 MiB");
  });

  it("says what Connect would drop", () => {
    expect(read(envelope(struct({ a: INT }), '{"a":1,"b":2,"a":3}'))).toEqual({
      json: '{"a":3,"b":2}',
      notes: [expect.stringContaining("does not declare"), expect.stringContaining('repeats the key "a"')],
    });
  });

  it.each([
    [INT, '"7"', "", 'Expected an int32, but found "7".'],
    [INT, "null", "", "Expected an int32, but found null."],
    [{ type: "int8" }, "128", "", "Expected an int8, but found 128."],
    [decimal(2), '"12.34"', "", 'Expected a decimal as a number or in base64, but found "12.34".'],
    [struct({ b: INT }), "{}", ".b", "This field is missing, and is neither optional nor has a default."],
    [{ type: "array", items: { type: "boolean" } }, "[true,1]", "[1]", "Expected true or false, but found 1."],
    [{ type: "map", keys: INT, values: INT }, "[[1]]", "[0]", "Expected a list of a key and a value, but found [1]."],
    [VARIABLE, '{"scale":1,"value":""}', ".value", 'Expected a decimal\'s bytes in base64, but found "".'],
  ])("fails for %j, %s", (schema, payload, steps, reason) => {
    const text = envelope(struct({ a: schema }, { name: "farm.Value" }), `{"a":${payload}}`);
    expect(read(text)).toEqual({ reason, path: `Value.a${steps}`, code: "invalid-message", notes: [] });
  });
});
