import assert from "node:assert/strict";
import { schemaFiles, write } from "./repository.js";
import { captureOutput, measure, schemas, startServer } from "./timing.js";

const SUBJECTS = 1000;

export async function* serving(folder: string): AsyncGenerator<string> {
  write(folder, schemaFiles("avro", SUBJECTS - 1));
  captureOutput(schemas(folder, "register"));

  const times: number[] = [];
  for (let round = 0; round < 5; round++) {
    const start = performance.now();
    const server = await startServer(folder);
    times.push(performance.now() - start);
    await server.stop();
  }
  yield `1,000 subjects, until serve listens: ${Math.round(Math.min(...times))} ms`;

  const { url, stop } = await startServer(folder);
  try {
    const list = schemas(folder, "list", "--registry", url, "--format", "json");
    assert.equal(JSON.parse(captureOutput(list).toString()).length, SUBJECTS);
    yield measure("1,000 subjects, list over HTTP", 3, [list]);
    yield measure("1,000 subjects, check-compat over HTTP", 3, [schemas(folder, "check-compat", "--registry", url)]);
  } finally {
    await stop();
  }
}
