import { createHash, timingSafeEqual } from "node:crypto";
import type { MiddlewareHandler } from "hono";
import { Fault } from "../embedded/faults.js";

/** What a client must show. Either is enough where both are set. */
export interface Credentials {
  readonly basic?: { readonly user: string; readonly password: string } | undefined;
  readonly token?: string | undefined;
}

export function authenticating({ basic, token }: Credentials): MiddlewareHandler {
  const accepted = [
    ...(basic ? [`basic ${Buffer.from(`${basic.user}:${basic.password}`).toString("base64")}`] : []),
    ...(token ? [`bearer ${token}`] : []),
  ].map(digestOf);
  return (http, next) => {
    const shown = digestOf((http.req.header("authorization") ?? "").replace(/^\w+/, (scheme) => scheme.toLowerCase()));
    if (accepted.some((digest) => timingSafeEqual(digest, shown))) return next();
    http.header("WWW-Authenticate", basic ? 'Basic realm="schemas"' : "Bearer");
    throw new Fault(401, "Unauthorized");
  };
}

/** Digests have one length, so their comparison takes one time. */
function digestOf(header: string): Buffer {
  return createHash("sha256").update(header).digest();
}

/** Names that no stranger's DNS can answer for. Docker Desktop reaches the machine by the last. */
const OWN_HOST = /^(127\.0\.0\.1|\[::1\]|([\w-]+\.)*localhost|host\.docker\.internal)(:\d+)?$/i;

/** A web page can point a name of its own at this machine, and the browser then treats the registry as that site. */
export const onlyOwnHosts: MiddlewareHandler = (http, next) => {
  if (OWN_HOST.test(http.req.header("host") ?? "")) return next();
  throw new Fault(
    403,
    "Without credentials, only requests for localhost are answered.",
    "Start it with --token or --user.",
  );
};

/** A browser sends none of these to another site without asking it first, and that question is never granted. */
const BODY_TYPE = /^application\/((vnd\.schemaregistry(\.v1)?\+)?json|octet-stream)\s*(;|$)/i;

export const noWebPages: MiddlewareHandler = (http, next) => {
  const { method } = http.req;
  if (method === "GET" || method === "HEAD") return next();
  if (http.req.header("origin") !== undefined) throw new Fault(403, "A web page may not write to the registry.");
  if ((method !== "POST" && method !== "PUT") || BODY_TYPE.test(http.req.header("content-type") ?? "")) return next();
  throw new Fault(415, "The Content-Type must be application/vnd.schemaregistry.v1+json or application/json.");
};
