import { expect, onTestFinished, test, vi } from "vitest";
import { format } from "../../src/formats/avro/index.js";
import { register } from "../../src/index.js";
import { ENV, Folder } from "../support/folder.js";
import { field, record } from "../support/schemas.js";
import { memoryRegistry } from "./support/servers.js";

const version = (n) => ({ ...record("Event", field("id", "long")), doc: `Take ${n}.` });
const sent = (schema, references = []) => ({ format: "avro", text: JSON.stringify(schema), references });
const CONFIG = { "schemas.config.json": { schemas: [{ files: "v*.avsc", subject: "events", versions: true }] } };
const versionFiles = (count) =>
  Object.fromEntries(Array.from({ length: count }, (_, n) => [`v${n + 1}.avsc`, version(n + 1)]));

test("version files are built a fixed number of times each, whether new or registered", async () => {
  const build = vi.spyOn(format, "build");
  onTestFinished(() => build.mockRestore());
  const folder = Folder.with(CONFIG);
  for (const count of [40, 80]) {
    build.mockClear();
    const { results } = await register({ cwd: folder.write(versionFiles(count)).path, env: ENV });
    expect(results.map(({ outcome, version }) => `${outcome} ${version}`)).toEqual(
      Array.from({ length: count }, (_, n) => `${n < count - 40 ? "unchanged" : "created"} ${n + 1}`),
    );
    expect(build.mock.calls.length).toBeGreaterThanOrEqual(count);
    expect(build.mock.calls.length).toBeLessThan(12 * count);
  }
});

test("a version's identity is not taken over by another schema that is imported under its number", async () => {
  const registry = memoryRegistry();
  await registry.register("events", sent(version(1)));
  expect(await registry.lookup("events", sent(version(2)))).toBeUndefined();
  for (const permanent of [false, true]) await registry.delete("events", undefined, { permanent });
  await registry.setMode("events", "IMPORT");
  await registry.register("events", sent({ ...version(2), a: 1, b: 2 }), { imported: { id: 7, version: 1 } });
  expect(await registry.lookup("events", sent(version(1)))).toBeUndefined();
  expect(await registry.lookup("events", sent({ ...version(2), b: 2, a: 1 }))).toMatchObject({ id: 7 });
});
