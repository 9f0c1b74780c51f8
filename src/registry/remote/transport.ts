import { setMaxListeners } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { createSecureContext } from "node:tls";
import pLimit from "p-limit";
import { Agent, type Dispatcher, EnvHttpProxyAgent } from "undici";
import { SchemaproofError } from "../../text/errors.js";
import { type Connection, displayUrl } from "./connection.js";
import { classifyFailure, type NetworkFailure, unreachableError } from "./network-failures.js";

export interface Request {
  readonly method: "GET" | "POST" | "PUT" | "DELETE";
  /** Follows the base URL, and is already percent-encoded. */
  readonly path: string;
  readonly headers: Readonly<Record<string, string>>;
  readonly body?: string;
}

export interface Response {
  /** The base URL that answered. */
  readonly base: URL;
  readonly status: number;
  readonly headers: Dispatcher.ResponseData["headers"];
  readonly text: string;
}

const MAX_IN_FLIGHT = 48;
const MAX_REPLY_BYTES = 64 * 1024 * 1024;
const MAX_REDIRECTS = 3;
const RETRIES = 3;
const FIRST_WAIT_MS = 200;
const MAX_WAIT_MS = 30_000;
const RETRIED_STATUSES = [408, 429, 500, 502, 503, 504];

/** HTTP with failover, bounded retries and bounded concurrency. It knows nothing of registries. */
export class Transport {
  private readonly dispatcher: Dispatcher;
  private readonly limit = pLimit(MAX_IN_FLIGHT);
  private readonly closing = new AbortController();
  /** The URL that answered last is the first to be asked next. */
  private preferred: URL | undefined;

  constructor(private readonly connection: Connection) {
    const { skipsHostCheck, ...identity } = connection.tls;
    // Without a shared context, each connection would parse every trusted certificate again.
    const secureContext = Object.values(identity).some(Boolean) ? createSecureContext(identity) : undefined;
    const tls = { secureContext, ...(skipsHostCheck && { checkServerIdentity: () => undefined }) };
    const options = {
      connections: MAX_IN_FLIGHT,
      maxResponseSize: MAX_REPLY_BYTES,
      connect: { ...tls, timeout: connection.timeoutMs },
    };
    const { proxy } = connection;
    this.dispatcher =
      proxy.httpProxy || proxy.httpsProxy
        ? new EnvHttpProxyAgent({ ...options, ...proxy, requestTls: tls, proxyTunnel: false })
        : new Agent(options);
    setMaxListeners(0, this.closing.signal);
  }

  /** Sends a request, with retries and failover. It returns a reply of any status, and throws if no server replied. */
  send(bases: readonly URL[], request: Request): Promise<Response> {
    return this.limit(async () => {
      const candidates = new Set([...bases.filter((base) => base === this.preferred), ...bases]);
      const failures = new Map<URL, NetworkFailure>();
      let lastReply: Response | undefined;
      for (let round = 0; ; round++) {
        for (const base of candidates) {
          const outcome = await this.attempt(base, request);
          if ("status" in outcome && !RETRIED_STATUSES.includes(outcome.status)) {
            if (bases.length > 1) this.preferred = base;
            return outcome;
          }
          if ("status" in outcome) lastReply = outcome;
          else failures.set(base, outcome);
          if ("retries" in outcome && round >= outcome.retries) candidates.delete(base);
        }
        const wait = Math.max(retryAfter(lastReply), FIRST_WAIT_MS * 2 ** round * (0.5 + Math.random() / 2));
        if (round === RETRIES || candidates.size === 0 || wait > MAX_WAIT_MS) break;
        await sleep(wait, undefined, { signal: this.closing.signal });
      }
      if (lastReply) return lastReply;
      throw unreachableError(failures, this.connection);
    });
  }

  /** Cancels the queued and the running requests. */
  async close(): Promise<void> {
    this.limit.clearQueue();
    this.closing.abort();
    await this.dispatcher.destroy();
  }

  private async attempt(base: URL, request: Request): Promise<Response | NetworkFailure> {
    const { timeoutMs, trace } = this.connection;
    const started = performance.now();
    const log = (outcome: string | number): void =>
      trace?.(
        `${request.method} ${displayUrl(base)}${request.path}  ${outcome}  ${Math.round(performance.now() - started)} ms`,
      );
    const deadline = new AbortController();
    const timer = setTimeout(() => deadline.abort(new DOMException("", "TimeoutError")), timeoutMs);
    try {
      const response = await this.sendAndFollow(base, request, deadline.signal);
      log(response.status);
      return response;
    } catch (error) {
      if (error instanceof SchemaproofError || this.closing.signal.aborted) throw error;
      const failure = classifyFailure(error, timeoutMs);
      log(failure.cause);
      return failure;
    } finally {
      clearTimeout(timer);
    }
  }

  /**
   * Sends a request and follows redirects, but only within one origin, so that credentials and schemas go nowhere else.
   */
  private async sendAndFollow(
    base: URL,
    { method, path, headers, body }: Request,
    signal: AbortSignal,
  ): Promise<Response> {
    let target = path ? base.pathname.replace(/\/+$/, "") + path : base.pathname + base.search;
    for (let hops = 0; ; hops++) {
      const reply = await this.dispatcher.request({ origin: base.origin, path: target, method, headers, body, signal });
      const response = { base, status: reply.statusCode, headers: reply.headers, text: await reply.body.text() };
      const { location } = reply.headers;
      const here = base.origin + target;
      if (response.status < 300 || response.status > 399 || typeof location !== "string") return response;
      if (!URL.canParse(location, here)) return response;
      const next = new URL(location, here);
      const keepsMethod = method === "GET" || response.status === 307 || response.status === 308;
      if (next.origin !== base.origin || !keepsMethod || hops === MAX_REDIRECTS) {
        throw new SchemaproofError(`${displayUrl(base)} redirects to ${displayUrl(next)}, which is not followed.`, {
          fix: "If that is the registry, give its URL. If it is a login page, give credentials that need none.",
        });
      }
      target = next.pathname + next.search;
    }
  }
}

/** The wait that Retry-After asks for, in milliseconds. The header holds seconds or a date. */
function retryAfter(response: Response | undefined): number {
  const value = String(response?.headers["retry-after"] ?? "").trim();
  return /^\d+$/.test(value) ? Number(value) * 1000 : Date.parse(value) - Date.now() || 0;
}
