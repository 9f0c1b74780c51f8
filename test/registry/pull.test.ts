import { mkdirSync, readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { listVersions, pull, register } from "../../src/index.js";
import { ENV, Folder } from "../support/folder.js";
import { ORDER, ORDER_GROWN, proto3, record } from "../support/schemas.js";
import { mockRegistry } from "./support/servers.js";

const at = (folder, options = {}) => ({ cwd: folder.path, env: ENV, ...options });
const avro = (schema) => ({ format: "avro", text: JSON.stringify(schema), references: [] });

describe("pull", () => {
  test("refuses an id that means something else, and writes nothing", async () => {
    const { url, registry } = await mockRegistry();
    await registry.register("theirs", avro(record("Theirs")));
    await registry.register("more", avro(record("More")));
    const folder = Folder.with({ "ours.avsc": ORDER });
    await register(at(folder));
    const before = folder.read(".schemas/registry.json");
    expect(await folder.start(["pull", "--registry", url])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("The id 1 is theirs@1 there"),
    });
    expect(folder.read(".schemas/registry.json")).toBe(before);
  });

  test("takes the server's print of a schema for the same schema, and goes on after its ids", async () => {
    const sorted = '{"fields":[{"name":"id","type":"long"}],"name":"Order","type":"record"}';
    const replies = { 1: { id: 1, schema: sorted }, 2: { id: 70, schema: JSON.stringify(ORDER_GROWN) } };
    const { url, registry } = await mockRegistry(({ path }) =>
      /versions\/\d$/.test(path) ? [200, { version: +path.at(-1), ...replies[path.at(-1)] }] : undefined,
    );
    for (const schema of [ORDER, ORDER_GROWN]) await registry.register("order", avro(schema));
    const folder = Folder.with({ "order.avsc": ORDER });
    await register(at(folder));
    expect(await pull(at(folder, { registry: url }))).toMatchObject({ conflicts: [], results: [{ added: [2] }] });
    expect(
      (await register(at(folder.write({ "next.avsc": record("Next") }), { paths: ["next.avsc"] }))).results[0].id,
    ).toBe(71);
  });

  test("keeps soft-deleted versions, as deleted", async () => {
    const { url, registry } = await mockRegistry(({ url }) =>
      url === "/subjects/order/versions" ? [200, [2]] : undefined,
    );
    for (const schema of [ORDER, ORDER_GROWN]) await registry.register("order", avro(schema));
    const folder = Folder.with();
    await pull(at(folder, { registry: url }));
    expect((await listVersions("order", at(folder, { deleted: true }))).rows.map(({ deleted }) => deleted)).toEqual([
      true,
      false,
    ]);
  });
});

describe("pull --out", () => {
  test("keeps every file inside the folder and apart, whatever the names", async () => {
    const { url, registry } = await mockRegistry();
    const names = [
      "../up",
      "/etc/x",
      "a\\..\\..\\b",
      ".git/config",
      "C:\\x",
      "con",
      "Case",
      "case",
      "-rf",
      "x".repeat(400),
      "schemas.config.json",
      "é",
    ];
    for (const [index, name] of names.entries()) await registry.register(name, avro(record(`R${index}`)));
    for (const [index, name] of ["../../escape.proto", "/abs.proto", "ok/fine.proto"].entries()) {
      await registry.register(`dep${index}`, {
        format: "protobuf",
        text: proto3(`message D${index} {}`),
        references: [],
      });
      const text = proto3(`import "${name}"; message U { D${index} d = 1; }`);
      await registry.register(`user${index}`, {
        format: "protobuf",
        text,
        references: [{ name, subject: `dep${index}`, version: 1 }],
      });
    }
    const folder = Folder.with();
    const { results } = await pull(at(folder, { registry: url, out: "a/b/out" }));
    const written = readdirSync(folder.path, { recursive: true }).filter((path) => path.includes("."));
    expect(written.filter((path) => !/^a\/b\/out\/(ok\/)?\w[\w.-]*$/.test(path))).toEqual([]);
    expect(new Set(results.map(({ file }) => file.toLowerCase())).size).toBe(names.length + 6);
    const again = await register(at(folder, { registry: url, paths: ["a/b/out"] }));
    expect(again.results.map(({ subject, outcome }) => `${subject} ${outcome}`).sort()).toEqual(
      results.map(({ subject }) => `${subject} unchanged`).sort(),
    );
  });

  test("does not write through a link that leads out", async () => {
    const { url, registry } = await mockRegistry();
    await registry.register("shop/m.proto", { format: "protobuf", text: proto3("message M {}"), references: [] });
    const [folder, elsewhere] = [Folder.with(), Folder.with()];
    mkdirSync(join(folder.path, "out"));
    symlinkSync(elsewhere.path, join(folder.path, "out/shop"));
    expect((await pull(at(folder, { registry: url, out: "out", force: true }))).conflicts).toEqual([
      expect.stringContaining("leads out"),
    ]);
    expect(readdirSync(elsewhere.path)).toEqual([]);
  });

  test("brings an earlier pull up to date, and replaces an edit only by force", async () => {
    const { url, registry } = await mockRegistry();
    const folder = Folder.with();
    const pulled = (force) => pull(at(folder, { registry: url, out: "out", force }));
    for (const schema of [ORDER, ORDER_GROWN]) {
      await registry.register("order", avro(schema));
      await pulled(false);
      expect(folder.read("out/order.avsc")).toBe(`${JSON.stringify(schema, null, 2)}\n`);
    }
    folder.write({ "out/order.avsc": "mine" });
    expect([(await pulled(false)).conflicts.length, folder.read("out/order.avsc")]).toEqual([1, "mine"]);
    await pulled(true);
    expect(JSON.parse(folder.read("out/order.avsc"))).toEqual(ORDER_GROWN);
  });
});
