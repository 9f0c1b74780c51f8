import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { getRequestListener } from "@hono/node-server";
import { SchemaproofError } from "../../text/errors.js";
import { errorCode } from "../embedded/disk.js";
import { type AppOptions, createApp } from "./app.js";
import type { Service } from "./service.js";

export const DEFAULT_HOST = "127.0.0.1";
const THIS_MACHINE = [DEFAULT_HOST, "::1", "localhost"];

/**
 * How long an idle connection stays open. After work that has kept the server busy, Node runs its timers before it reads the
 * requests that came meanwhile. With its default of 5 seconds, it would take their connections for idle, and reset them.
 */
const KEEP_ALIVE_MS = 10 * 60_000;

export interface Listening {
  readonly url: string;
  close(): Promise<void>;
}

export async function listen(
  service: Service,
  options: AppOptions & { host: string; port: number },
): Promise<Listening> {
  const { host, port, credentials } = options;
  if (!credentials && !THIS_MACHINE.includes(host)) {
    throw new SchemaproofError(`On "${host}" other machines may reach the registry, so it needs credentials.`, {
      fix: "Give --token, or --user and --password; or leave --host out.",
    });
  }
  // Keep Hono from replacing the global Request and Response, which the test that starts this server may be using.
  const server = createServer(getRequestListener(createApp(service, options).fetch, { overrideGlobalObjects: false }));
  server.keepAliveTimeout = KEEP_ALIVE_MS;
  try {
    await once(server.listen(port, host), "listening");
  } catch (error) {
    const cause = CAUSES[errorCode(error)] ?? `the system says ${errorCode(error) || error}`;
    throw new SchemaproofError(`Port ${port} of ${host} cannot be used: ${cause}.`, {
      fix: "Choose another with --port or --host; --port 0 takes a free port.",
    });
  }
  const { address, port: bound } = server.address() as AddressInfo;
  const reachable = { "0.0.0.0": DEFAULT_HOST, "::": "::1" }[address] ?? address;
  return {
    url: `http://${reachable.includes(":") ? `[${reachable}]` : reachable}:${bound}`,
    async close() {
      const closed = new Promise((resolve) => server.close(resolve));
      await service.idle();
      server.closeAllConnections();
      await closed;
    },
  };
}

const CAUSES: Readonly<Record<string, string>> = {
  EADDRINUSE: "it is taken",
  EACCES: "this user is not allowed to",
  EADDRNOTAVAIL: "this machine has no such address",
  ENOTFOUND: "there is no such host",
};
