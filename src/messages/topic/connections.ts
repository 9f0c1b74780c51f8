import { setTimeout } from "node:timers/promises";
import { type Broker, type ConnectionOptions, ConnectionPool } from "@platformatic/kafka";
import { type Request, send } from "./protocol/request.js";
import { authenticate } from "./protocol/sasl-authenticate.js";
import type { BrokerSettings } from "./settings.js";

export const CLIENT_ID = "schemaproof";

/** Shorter than the library's own limit, after which it would go on using the connection that hangs. */
const REPLY_SECONDS = 25;

/** The connections to a cluster's brokers. Each is opened when it is first needed, and again after it fails. */
export class Connections {
  private readonly pool: ConnectionPool;

  constructor(settings: BrokerSettings) {
    this.pool = new ConnectionPool(CLIENT_ID, connectionOptions(settings));
  }

  /** Sends a request to the first of the brokers that can be reached. */
  async ask<Reply>(brokers: readonly Broker[], request: Request<Reply>): Promise<Reply> {
    const connection = await this.pool.getFirstAvailable([...brokers]);
    return withTimeout(send(connection, request), REPLY_SECONDS, () => connection.socket.destroy());
  }

  /** Fails the requests that await a reply. It does not wait for a broker, which may be unreachable. */
  async close(): Promise<void> {
    const sockets = Array.from(this.pool, ([, connection]) => connection.socket);
    const closed = this.pool.close();
    for (const socket of sockets) socket.destroy();
    await withTimeout(closed, 1).catch(() => {});
  }
}

export function connectionOptions({ sasl, tls }: BrokerSettings): ConnectionOptions {
  const { skipsHostCheck, ...identity } = tls ?? {};
  return {
    connectTimeout: 4000,
    ...(sasl && { sasl: { ...sasl, authenticate } }),
    ...(tls && {
      tlsServerName: true,
      tls: { ...identity, ...(skipsHostCheck && { checkServerIdentity: () => undefined }) },
    }),
  };
}

export async function withTimeout<T>(work: Promise<T>, seconds: number, onTimeout?: () => void): Promise<T> {
  const timer = new AbortController();
  const timeout = setTimeout(1000 * seconds, undefined, { signal: timer.signal }).then(() => {
    onTimeout?.();
    throw Object.assign(new Error(`nothing came within ${seconds} seconds`), { code: "ETIMEDOUT" });
  });
  return Promise.race([work, timeout]).finally(() => timer.abort());
}
