import fc from "fast-check";
import { expect, it } from "vitest";
import { annotateRawFields, annotateRawPayload } from "../../src/formats/protobuf/codec/raw-fields.js";
import { toSlice } from "../../src/formats/shared/wire/reader.js";
import { hex } from "./support.js";

const rows = (annotations) => annotations?.map(({ label, meaning }) => `${label}: ${meaning}`);

it.each([
  ["", []],
  ["08 96 01 10 00", ["1: 150 (zigzag 75)", "2: 0"]],
  ["08 ff ff ff ff ff ff ff ff ff 01", ["1: -1 (unsigned 18446744073709551615)"]],
  ["0d 00 00 c0 3f 15 fe ff ff ff", ["1: float 1.5 (fixed32 1069547520)", "2: fixed32 4294967294, signed -2"]],
  ["09 07 00 00 00 00 00 00 00", ["1: fixed64 7"]],
  ["0a 03 63 2d 31 12 00", ['1: "c-1"', '2: ""']],
  ["0a 02 68 69", ['1: "hi", or a message']],
  ["1a 05 12 03 63 2d 31 20 01", ["3: message of 5 bytes", '3.2: "c-1"', "4: 1 (zigzag -1)"]],
  ["0a 03 01 02 ff", ["1: 3 bytes, or a packed list"]],
  ["13 08 00 14", ["2: group", "2.1: 0", "2: end of group"]],
  ["00", undefined],
  ["0a 05 61", undefined],
  ["13 08 00 1c", undefined],
  ["08 01 0f", undefined],
])("explains the body %s", (bytes, expected) => {
  expect(rows(annotateRawFields(toSlice(hex(bytes))))).toEqual(expected);
});

it.each([
  ["confluent", "00 08 00", ["message indexes: [0]", "1: 0"]],
  ["confluent", "04 02 00 08 00", ["message indexes: [1, 0]", "1: 0"]],
  ["confluent", "08 00", ["1: 0"]],
  ["glue", "09 08 00", ["message index: 9", "1: 0"]],
  ["apicurio", "05 0a 03 42 6f 78 08 00", ["message type: Box", "1: 0"]],
  [
    "none",
    "08 00 12 06 08 00",
    ["1: 0", "2: message of 6 bytes", "2.1: 0", "2: ✖ The message ends early: this needs 4 bytes, with 0 left."],
  ],
  ["confluent", "00 08 00 12 06 61", undefined],
  ["confluent", "00", undefined],
  ["confluent", "06 41 2d 31 c4 13 06 45 55 52", undefined],
  ["single-object", "08 00", undefined],
])("explains the %s payload %s", (framing, bytes, expected) => {
  expect(rows(annotateRawPayload({ ...toSlice(hex(bytes)), framing }))).toEqual(expected);
});

it("says where it stops descending", () => {
  const annotations = annotateRawFields(toSlice(hex("0b".repeat(1000) + "0c".repeat(1000))));
  expect(annotations).toHaveLength(63);
  expect(annotations[31].meaning).toBe("group, nested too deeply to show");
});

it("covers any bytes that it explains, without a gap", () => {
  const likelyBytes = fc.array(fc.constantFrom(0, 1, 2, 3, 4, 8, 10, 11, 12, 13, 16, 18, 0x61, 0x80), {
    maxLength: 14,
  });
  const framings = fc.constantFrom("none", "confluent", "glue", "apicurio");
  const covers = fc.property(likelyBytes, framings, (list, framing) => {
    const end = list.length + 1;
    const annotations = annotateRawPayload({ bytes: Buffer.from([0xff, ...list, 0]), start: 1, end, framing });
    fc.pre(annotations !== undefined);
    expect([...annotations.map(({ start }) => start), end]).toEqual([1, ...annotations.map((each) => each.end)]);
  });
  fc.assert(covers, { numRuns: 500 });
});
