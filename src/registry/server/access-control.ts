import { createHash, timingSafeEqual } from "node:crypto";
import type { MiddlewareHandler } from "hono";
import { Fault } from "../embedded/faults.js";

/** The credentials that a client must send. If both are set, either is enough. */
export interface Credentials {
  readonly basic?: { readonly user: string; readonly password: string } | undefined;
  readonly token?: string | undefined;
}

export function requireCredentials({ basic, token }: Credentials): MiddlewareHandler {
  const accepted = [
    ...(basic ? [`basic ${Buffer.from(`${basic.user}:${basic.password}`).toString("base64")}`] : []),
    ...(token ? [`bearer ${token}`] : []),
  ].map(sha256);
  return (http, next) => {
    const sent = sha256((http.req.header("authorization") ?? "").replace(/^\w+/, (scheme) => scheme.toLowerCase()));
    if (accepted.some((digest) => timingSafeEqual(digest, sent))) return next();
    http.header("WWW-Authenticate", basic ? 'Basic realm="schemas"' : "Bearer");
    throw new Fault(401, "Unauthorized");
  };
}

/** Headers are compared by digest, since a constant-time comparison needs inputs of equal length. */
function sha256(header: string): Buffer {
  return createHash("sha256").update(header).digest();
}

/** Host names that an attacker's DNS cannot control. The last is how Docker Desktop reaches this machine. */
const LOCAL_HOST = /^(127\.0\.0\.1|\[::1\]|([\w-]+\.)*localhost|host\.docker\.internal)(:\d+)?$/i;

/**
 * Prevents DNS rebinding, in which a web page points its own host name at this machine to pass the same-origin policy.
 */
export const requireLocalHost: MiddlewareHandler = (http, next) => {
  if (LOCAL_HOST.test(http.req.header("host") ?? "")) return next();
  throw new Fault(
    403,
    "Without credentials, only requests for localhost are answered.",
    "Start it with --token or --user.",
  );
};

/** A browser needs a CORS preflight to send these content types to another origin, and this server never grants one. */
const BODY_TYPE = /^application\/((vnd\.schemaregistry(\.v1)?\+)?json|octet-stream)\s*(;|$)/i;

/** Prevents cross-site request forgery: a web page cannot write to the registry. */
export const rejectCrossSiteWrites: MiddlewareHandler = (http, next) => {
  const { method } = http.req;
  if (method === "GET" || method === "HEAD") return next();
  if (http.req.header("origin") !== undefined) throw new Fault(403, "A web page may not write to the registry.");
  if ((method !== "POST" && method !== "PUT") || BODY_TYPE.test(http.req.header("content-type") ?? "")) return next();
  throw new Fault(415, "The Content-Type must be application/vnd.schemaregistry.v1+json or application/json.");
};
