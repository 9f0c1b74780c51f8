import assert from "node:assert/strict";
import { join } from "node:path";
import { schemaFiles, write } from "./repository.js";
import { captureOutput, measure, schemas, startServer } from "./timing.js";

const SUBJECTS = 1000;

export async function* serving(folder: string): AsyncGenerator<string> {
  yield* reads(join(folder, "reads"));
  yield* writes(join(folder, "writes"));
}

async function* reads(folder: string): AsyncGenerator<string> {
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

/** Every request must succeed, so a connection that the server resets ends the run. */
async function* writes(folder: string): AsyncGenerator<string> {
  write(folder, schemaFiles("avro", 4999));
  captureOutput(schemas(folder, "register"));
  const { url, stop } = await startServer(folder);
  let sent = 0;
  const registerInTurn = async (count: number): Promise<void> => {
    for (let left = count; left > 0; left--) {
      const name = `Added${++sent}`;
      const body = JSON.stringify({ schema: JSON.stringify({ type: "record", name, fields: [] }) });
      const headers = { "Content-Type": "application/json" };
      const response = await fetch(`${url}/subjects/${name}/versions`, { method: "POST", headers, body });
      assert.equal(response.status, 200, await response.text());
    }
  };
  const timeClients = async (clients: number): Promise<number> => {
    const start = performance.now();
    await Promise.all(Array.from({ length: clients }, () => registerInTurn(200 / clients)));
    return Math.round(performance.now() - start);
  };
  try {
    yield `5,000 subjects, 200 more over HTTP: 1 client ${await timeClients(1)} ms, 50 clients ${await timeClients(50)} ms`;
  } finally {
    await stop();
  }
}
