import { afterAll, beforeAll, expect, it } from "vitest";
import { decoded, hex } from "../messages/support.js";
import { field, record } from "../support/schemas.js";
import { startApicurio } from "./support/apicurio.js";

const COUNT = record("Count", field("count", "int"));
const WEIGHT = record("Weight", field("grams", "int"));
const BOX = 'syntax = "proto3";\nmessage Box { int32 kg = 1; }\n';
const NAME = record("Name", field("name", "string"));

const server = { url: "", stop: async () => {} };
/** A text that is registered twice has one content id and two global ids, so all later ids differ by one. */
beforeAll(async () => {
  Object.assign(server, await startApicurio());
  for (const [index, schema] of [COUNT, COUNT, WEIGHT, BOX, NAME].entries()) {
    const reply = await fetch(`${server.url}/subjects/s${index}/versions`, {
      method: "POST",
      headers: { "content-type": "application/vnd.schemaregistry.v1+json" },
      body: JSON.stringify(schema === BOX ? { schema, schemaType: "PROTOBUF" } : { schema: JSON.stringify(schema) }),
    });
    expect(reply.status).toBe(200);
  }
});
afterAll(() => server.stop());

const longId = (id) => id.toString(16).padStart(16, "0");
const withHeader = (name, id, body) => {
  const headers = [`apicurio.value.${name}`, hex(longId(id)).toString("latin1")];
  const line = JSON.stringify({ partition: 0, offset: 0, headers, payload: hex(body).toString("latin1") });
  return decoded(line, { registry: server.url });
};

it("a header's id is looked up as the kind that the header names", async () => {
  expect(await withHeader("globalId", 2, "06")).toMatchObject({ lines: ['{"count":3}'], notes: [] });
  expect(await withHeader("contentId", 2, "06")).toMatchObject({ lines: ['{"grams":3}'], notes: [] });
  expect(await withHeader("globalId", 4, "0807")).toMatchObject({ lines: ['{"kg":7}'], notes: [] });
  expect((await withHeader("globalId", 99, "06")).reasons).toEqual([expect.stringContaining("the global id 99")]);
});

it("a prefix's id is a global id, unless only the content id's schema fits", async () => {
  const read = (id, body) => decoded(`00${longId(id)}${body}\n`, { registry: server.url });
  expect(await read(1, "06")).toMatchObject({ lines: ['{"count":3}'], notes: [] });
  expect(await read(2, "06")).toMatchObject({
    lines: ['{"count":3}'],
    notes: [expect.stringContaining("content id 2")],
  });
  expect((await read(4, "06616263")).lines).toEqual(['{"name":"abc"}']);
  expect((await read(5, "06616263")).lines).toEqual(['{"name":"abc"}']);
});
