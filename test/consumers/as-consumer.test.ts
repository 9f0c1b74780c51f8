import { expect, it } from "vitest";
import { checkAsConsumer, deleteSchemas, register, setCompat } from "../../src/index.js";
import { ENV, Folder } from "../support/folder.js";
import { field, proto3 } from "../support/schemas.js";
import { consumerFindings, EMAIL, ID, order } from "./support.js";

/** A folder whose embedded registry has these versions of `orders`. */
async function withVersions(versions, files, name = "producer.avsc") {
  const folder = Folder.with(files);
  const options = { cwd: folder.path, env: ENV };
  for (const version of versions) {
    folder.write({ [name]: version });
    await register({ ...options, paths: [name], subject: "orders" });
    await setCompat({ ...options, level: "NONE", subjects: ["orders"] });
  }
  const ask = (schema, more = {}) => checkAsConsumer({ ...options, schema, subject: "orders", ...more });
  return { folder, options, ask };
}

const HISTORY = [order(ID), order(ID, field("note", "string")), order(ID, EMAIL)];
const READERS = { "ids.avsc": order(ID), "emails.avsc": order(EMAIL) };

it("passes a schema that reads every live version", async () => {
  const report = await (await withVersions(HISTORY, READERS)).ask("ids.avsc");
  expect(report).toMatchObject({
    outcome: "pass",
    results: [{ file: "ids.avsc", verdict: "compatible", findings: [] }],
  });
});

it("names the versions that a schema cannot read, with one finding for one cause", async () => {
  const report = await (await withVersions(HISTORY, READERS)).ask("emails.avsc");
  expect(report).toMatchObject({ outcome: "fail", failOn: "risky", results: [{ verdict: "incompatible" }] });
  expect(report.results[0].versions.map(({ readable }) => readable)).toEqual([false, false, true]);
  expect(report.results[0].findings).toMatchObject([
    {
      rule: "consumer/cannot-read",
      file: "emails.avsc",
      path: "Order.email",
      against: "orders@2",
      message: expect.stringContaining("versions 1 and 2"),
      example: { json: expect.any(String) },
    },
  ]);
});

it("leaves out a deleted version", async () => {
  const { ask, options } = await withVersions(HISTORY, READERS);
  await deleteSchemas({ ...options, subjects: ["orders@1", "orders@2"] });
  expect((await ask("emails.avsc")).results[0].versions).toEqual([{ version: 3, readable: true }]);
});

it("fails on a value that is misread, which no level forbids", async () => {
  const { ask } = await withVersions([order(ID)], { "floats.avsc": order(field("id", "float")) });
  expect(consumerFindings(await ask("floats.avsc"))).toEqual(["consumer/cannot-read floats.avsc Order.id"]);
});

it("fails on a version in another format", async () => {
  const { ask } = await withVersions([proto3("message Order {}")], READERS, "producer.proto");
  expect((await ask("ids.avsc")).results[0].findings).toMatchObject([
    { message: expect.stringContaining("cannot read Protobuf") },
  ]);
});

it("can be approved by a waiver, but not by turning the rule off", async () => {
  const { ask, folder } = await withVersions(HISTORY, READERS);
  folder.write({ "schemas.config.json": { failOn: "breaking", rules: { "consumer/cannot-read": "off" } } });
  expect((await ask("emails.avsc")).outcome).toBe("fail");
  folder.write({
    "schemas.config.json": { waivers: [{ rule: "consumer/cannot-read", subject: "orders", reason: "Expired" }] },
  });
  expect(await ask("emails.avsc")).toMatchObject({ outcome: "pass", warnings: [] });
});

it("cannot be passed with a --fail-on below a locked policy's", async () => {
  const { ask, folder } = await withVersions(HISTORY, READERS);
  expect((await ask("emails.avsc", { failOn: "breaking" })).outcome).toBe("pass");
  folder.write({ "org.json": { locked: true, failOn: "risky" }, "schemas.config.json": { extends: "./org.json" } });
  expect((await ask("emails.avsc", { failOn: "breaking" })).outcome).toBe("fail");
});

it("picks the subject's type from a file with several", async () => {
  const { ask } = await withVersions(HISTORY, {
    "all.avdl": "protocol P { record Refund { int n; } record Order { long id; } }",
  });
  expect((await ask("all.avdl")).results).toMatchObject([{ root: "Order", verdict: "compatible" }]);
});

it("gives no answer for an unknown subject or an invalid schema", async () => {
  const { ask } = await withVersions(HISTORY, { ...READERS, "bad.avsc": "{" });
  await expect(ask("ids.avsc", { subject: "order" })).rejects.toThrow(/no subject order. Did you mean orders/);
  await expect(ask("bad.avsc")).rejects.toThrow(/bad.avsc is not a valid schema/);
});

it("prints the versions, and exits 1", async () => {
  const { folder } = await withVersions(HISTORY, READERS);
  const { status, stdout } = folder.run(["check-compat", "--as-consumer", "emails.avsc", "--subject", "orders"]);
  expect([status, stdout]).toEqual([1, expect.stringContaining("cannot read versions 1 and 2; reads version 3")]);
});

it.each([
  ["--as-consumer ids.avsc", /go together/],
  ["--subject orders", /go together/],
  ["--as-consumer ids.avsc --subject orders other.avsc", /takes no path/],
  ["--as-consumer ids.avsc --subject orders --against git:main", /no other baseline/],
  ["--as-consumer ids.avsc --subject orders --fix", /cannot be used with/],
])("refuses %s", (flags, message) => {
  const { status, stderr } = Folder.with(READERS).run(["check-compat", ...flags.split(" ")]);
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
});
