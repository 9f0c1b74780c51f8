import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { onTestFinished } from "vitest";
import { serve } from "../../src/index.js";
import { COMMAND, ENV, Folder } from "../support/folder.js";

/** `call("POST /subjects/a/versions", body)` gives the status and the reply. */
export function clientOf(url, headers = {}) {
  return async (line, body) => {
    const [method, path] = line.split(" ");
    const response = await fetch(url + path, {
      method,
      headers: { "Content-Type": "application/vnd.schemaregistry.v1+json", ...headers },
      body: typeof body === "string" ? body : body && JSON.stringify(body),
    });
    const text = await response.text();
    return { status: response.status, reply: /^[[{\d]/.test(text) ? JSON.parse(text) : text };
  };
}

/** A server in this process, on a free port, that ends with the test. `ask` gives the reply, or else the error code. */
export async function served(options = {}, folder = Folder.with()) {
  const running = await serve({ cwd: folder.path, env: ENV, port: 0, ...options });
  onTestFinished(running.close);
  const call = clientOf(running.url);
  const ask = async (line, body) => {
    const { status, reply } = await call(line, body);
    return status < 300 ? reply : reply.error_code;
  };
  const register = (subject, schema, more = {}) => ask(`POST /subjects/${subject}/versions`, sent(schema, more));
  return { ...running, folder, call, ask, register };
}

export const sent = (schema, more = {}) => ({
  schema: typeof schema === "string" ? schema : JSON.stringify(schema),
  ...more,
});

/** The built command as a process of its own. */
export async function spawned(folder, ...flags) {
  const child = spawn(process.execPath, [COMMAND, "serve", "--port", "0", ...flags], { cwd: folder.path, env: ENV });
  onTestFinished(() => void child.kill("SIGKILL"));
  const [url] = await once(createInterface(child.stdout), "line");
  return { url, child };
}
