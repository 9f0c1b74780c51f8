import { type Context, Hono } from "hono";
import { bodyLimit } from "hono/body-limit";
import type { ContentfulStatusCode } from "hono/utils/http-status";
import { SchemaproofError } from "../../text/errors.js";
import { CODES, Fault } from "../embedded/faults.js";
import { type Credentials, rejectCrossSiteWrites, requireCredentials, requireLocalHost } from "./access-control.js";
import { idRoutes } from "./id-routes.js";
import { Refused } from "./refusals.js";
import { Request, unsupportedError } from "./request.js";
import { BareText, type Route, type Service } from "./service.js";
import { contextRoutes, settingRoutes } from "./setting-routes.js";
import { subjectRoutes } from "./subject-routes.js";

/** The Confluent release whose replies this server follows. */
const API_RELEASE = "8.3.1";
/** Room for a schema of 16 MiB, whose quotes and line ends take two bytes each in JSON. */
const MAX_BODY_BYTES = 32 * 1024 * 1024;
const HEADERS = { "Content-Type": "application/vnd.schemaregistry.v1+json", "X-Content-Type-Options": "nosniff" };

export interface AppOptions {
  readonly credentials: Credentials | undefined;
  /** Called with a line for each request. */
  readonly trace?: ((line: string) => void) | undefined;
}

/** Creates the app that serves Confluent's REST API from a service. */
export function createApp(service: Service, { credentials, trace }: AppOptions): Hono {
  const app = new Hono({ strict: false });
  if (trace) {
    app.use(async (http, next) => {
      await next();
      trace(`${http.req.method} ${http.req.path} ${http.res.status}`);
    });
  }
  const tooLarge = (): never => {
    throw new Fault(413, "The body is larger than 32 MiB, which is the limit.");
  };
  app.use(credentials ? requireCredentials(credentials) : requireLocalHost, rejectCrossSiteWrites);
  app.on(["POST", "PUT"], "*", bodyLimit({ maxSize: MAX_BODY_BYTES, onError: tooLarge }));

  const inAnyContext = [...subjectRoutes, ...idRoutes, ...settingRoutes];
  const routes: Route[] = [
    ["GET", "/", () => ({})],
    ["GET", "/v1/metadata/version", () => ({ version: API_RELEASE, commitId: "schemaproof" })],
    ...contextRoutes,
    ...inAnyContext,
    ...inAnyContext.map(([method, path, handle]): Route => [method, `/contexts/:context${path}`, handle]),
  ];
  for (const [method, path, handle] of routes) {
    app.on(method, path, async (http) => {
      const reply = await handle(new Request(http), service);
      if (reply === undefined) return http.body(null, 204);
      return http.body(reply instanceof BareText ? reply.text : JSON.stringify(reply), 200, HEADERS);
    });
  }
  const unsupportedRoute = (code: number) => (http: Context) =>
    errorResponse(http, unsupportedError(`${http.req.method} ${http.req.path}`, code));
  for (const path of new Set(routes.map(([, path]) => path))) app.all(path, unsupportedRoute(405));
  app.notFound(unsupportedRoute(404));
  return app.onError((error, http) => errorResponse(http, error));
}

function errorResponse(http: Context, error: Error): Response {
  const isTooDeep = error instanceof RangeError && /call stack/.test(error.message);
  const code = error instanceof Fault ? error.errorCode : isTooDeep ? CODES.invalidSchema : CODES.store;
  const fix = error instanceof SchemaproofError ? error.fix : undefined;
  const body = {
    error_code: code,
    message: isTooDeep ? "The schema is nested too deeply." : [error.message, fix].filter(Boolean).join(" "),
    ...(error instanceof Refused && { findings: error.findings }),
  };
  return http.body(JSON.stringify(body), Number(`${code}`.slice(0, 3)) as ContentfulStatusCode, HEADERS);
}
