import { SchemaproofError } from "../../text/errors.js";
import { clip } from "../../text/wording.js";
import type { Metadata } from "../contracts/contract.js";
import { sensitiveEntries } from "../contracts/sensitive.js";
import { Forbidden, ServerFailure } from "../registry.js";
import { type Guard, isObject, isString, parseJson } from "../type-guards.js";
import { Authorizer } from "./authorizer.js";
import { type Connection, displayUrl } from "./connection.js";
import { type Request, Transport } from "./transport.js";

const MEDIA_TYPE = "application/vnd.schemaregistry.v1+json";
const MAX_QUOTE = 600;

/** The values are already percent-encoded. Those that are false or empty are left out. */
export type Query = Readonly<Record<string, string | number | boolean | undefined>>;

export function withQuery(path: string, query: Query): string {
  const pairs = Object.entries(query).flatMap(([name, value]) => (value ? `${name}=${value}` : []));
  return pairs.length > 0 ? `${path}?${pairs.join("&")}` : path;
}

/** An HTTP reply. Its body is trusted only after it has been checked against the expected shape. */
export interface Reply {
  readonly status: number;
  readonly isOk: boolean;
  /** The registry's own error code. An error page of a proxy has none. */
  readonly code: number | undefined;
  /** The registry's error message, redacted and shortened. */
  readonly message: string;
  /** The body as it came, for the few replies that are not JSON. Throws unless it is a success. */
  asText(): string;
  /** The body of a success. Throws for anything else, and for a body of another shape. */
  as<T>(isExpected: Guard<T>): T;
  /** Like `as`, but returns `undefined` for a 404 that has a registry error code. */
  ifFound<T>(isExpected: Guard<T>): T | undefined;
}

/** Sends JSON requests to a registry, and turns an unexpected reply into an error that names its most likely cause. */
export class RestClient {
  private readonly transport: Transport;
  private readonly authorizer: Authorizer;

  constructor(private readonly connection: Connection) {
    this.transport = new Transport(connection);
    this.authorizer = new Authorizer(connection, this.transport);
  }

  get(path: string, query: Query = {}): Promise<Reply> {
    return this.call("GET", withQuery(path, query));
  }

  /** `bases` replaces the registry's URLs, for another API of the same server. */
  async call(method: Request["method"], path: string, payload?: unknown, bases = this.connection.urls): Promise<Reply> {
    const authorization = await this.authorizer.header();
    const headers = {
      accept: `${MEDIA_TYPE}, application/json`,
      "user-agent": "schemaproof",
      ...(payload !== undefined && { "content-type": MEDIA_TYPE }),
      ...(authorization && { authorization }),
      ...this.connection.headers,
    };
    const { base, status, text } = await this.transport.send(bases, {
      method,
      path,
      headers,
      body: JSON.stringify(payload),
    });
    const body = parseJson(text);
    const isOk = status >= 200 && status < 300;
    const { error_code: errorCode, message } = !isOk && isObject(body) ? body : {};
    const code = typeof errorCode === "number" ? errorCode : undefined;
    const reply: Reply = {
      status,
      isOk,
      code,
      message: typeof message === "string" ? this.quote(message) : "",
      as: (isExpected) => {
        if (isOk && isExpected(body)) return body;
        throw this.explainUnexpected(
          `${displayUrl(base)} answered ${method} ${path.replace(/\?.*/, "")} with`,
          reply,
          text,
        );
      },
      asText: () => (isOk ? text : reply.as(isString)),
      ifFound: (isExpected) => (status === 404 && String(code).length === 5 ? undefined : reply.as(isExpected)),
    };
    return reply;
  }

  /** Keeps the sensitive values that are about to be sent out of error messages, since a server may echo the request. */
  redactLater(sent: readonly (Metadata | undefined)[]): void {
    this.authorizer.addSecrets(sent.flatMap(sensitiveEntries).map(([, value]) => value));
  }

  /** Redacts a server's message, and shortens it for printing. */
  quote(message: string): string {
    const clean = this.authorizer.redact(message).replace(/\s+/g, " ").trim();
    return clip(clean, MAX_QUOTE);
  }

  close(): Promise<void> {
    return this.transport.close();
  }

  private explainUnexpected(answered: string, { status, isOk, code, message }: Reply, text: string): SchemaproofError {
    const said = message ? `: ${message.replace(/\.?$/, ".")}` : ".";
    const isHtml = /^\s*</.test(text);
    const denied = status === 401 || status === 403 ? "registry-denied" : undefined;
    const fail = (what: string, fix: string): SchemaproofError =>
      new SchemaproofError(`${answered} ${what}`, { code: denied, fix });
    if (status === 401) {
      return this.connection.credentials || this.connection.headers.authorization
        ? fail(
            "401: it does not accept the credentials.",
            "Check the user and password, or the token. On Confluent Cloud, use an API key of the registry, not of the Kafka cluster.",
          )
        : fail(
            "401: it wants credentials.",
            "Give --user and --password, --token or --client-config, or set SCHEMA_REGISTRY_USER and SCHEMA_REGISTRY_PASSWORD.",
          );
    }
    if (status === 403 && !isHtml) {
      return new Forbidden(`${answered} 403, forbidden${said}`, {
        code: denied,
        fix: "Ask for the permission, or use credentials that have it.",
      });
    }
    if (status >= 500) {
      const fix = "The registry is busy or failing. Try again later, or see its log.";
      return new ServerFailure(`${answered} ${status}, also when asked again${said}`, { fix });
    }
    if (isHtml)
      return fail(`an HTML page (HTTP ${status}), so it is a login page, a proxy or a web console.`, CHECK_BASE_URL);
    if (isOk) return fail("something that is not a schema registry's reply.", CHECK_BASE_URL);
    if (code === 42205)
      return fail(
        `${status}${said}`,
        "The registry or the subject is read-only or in import mode. Have its mode set to READWRITE.",
      );
    if (status === 404 && String(code).length !== 5)
      return fail("404 and no registry error code, so the URL is probably not a registry's.", CHECK_BASE_URL);
    return fail(`${status}${said}`, code === undefined ? CHECK_BASE_URL : "This server may not support the request.");
  }
}

const CHECK_BASE_URL =
  "Check the URL's port and base path. Confluent's port is usually 8081, and Apicurio's API is under /apis/ccompat/v7.";
