import { describe, expect, it } from "vitest";
import { parseFile } from "../../src/formats/protobuf/schema/parse.js";
import { readFieldTags } from "../../src/formats/protobuf/schema/tags.js";
import { readInlineTags } from "../../src/formats/shared/inline-tags.js";
import { parseJson } from "../../src/text/json-parse.js";
import { proto3 } from "../support/schemas.js";

const message = (body) => parseFile({ path: "m.proto", text: proto3(`message M { ${body} }`) }).types[0];

describe("the tags of a JSON node", () => {
  it.each([
    ['{ "confluent:tags": ["PII", "CARD", "PII"] }', ["PII", "CARD"]],
    ['{ "confluent:tags": [1, true] }', ["1", "true"]],
    ['{ "confluent:tags": "PII" }', []],
    ['{ "tags": ["PII"] }', []],
    ['"string"', []],
  ])("%s", (text, tags) => {
    expect(readInlineTags(parseJson({ path: "s.json", text }, {}))).toEqual(tags);
  });
});

describe("the tags of a Protobuf field", () => {
  it.each([
    ['(confluent.field_meta).tags = "A"', ["A"]],
    ["(.confluent.field_meta).tags = 'A', (confluent.field_meta).tags = 'B'", ["A", "B"]],
    ['(confluent.field_meta).tags = ["A", "B", "A"]', ["A", "B"]],
    ['(confluent.field_meta) = { tags: ["A", "B"] }', ["A", "B"]],
    ['(confluent.field_meta) = { tags: "A" doc: "B"; tags: "C" "D" }', ["A", "CD"]],
    ['(confluent.field_meta) = { params: [{ key: "tags" value: "A" }, { key: "b" }], tags: "B" }', ["B"]],
    ['(confluent.field_meta) = { doc: "tags: \\"A\\" }", tags: "{B}" }', ["{B}"]],
    ['(confluent.field_meta).doc = "A", (acme.field_meta).tags = "B", json_name = "C"', []],
  ])("%s", (options, tags) => {
    expect(readFieldTags(message(`string a = 1 [${options}];`).fields[0])).toEqual(tags);
  });

  it("are apart from those of its message", () => {
    const tagged = message('option (confluent.message_meta).tags = "A"; string a = 1;');
    expect(readFieldTags(tagged.fields[0])).toEqual([]);
  });
});
