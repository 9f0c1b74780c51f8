import { SchemaproofError } from "../../errors.js";
import { Forbidden } from "../registry.js";
import { isObject, parseJson, type Shape } from "../shapes.js";
import { Authorizer } from "./authorizer.js";
import { type Connection, shownUrl } from "./connection.js";
import { type Request, Transport } from "./transport.js";

const MEDIA_TYPE = "application/vnd.schemaregistry.v1+json";
const MAX_QUOTE = 600;

/** A reply, which is believed only as far as it looks like a registry's. */
export interface Reply {
  readonly status: number;
  readonly isOk: boolean;
  /** The registry's own error code. An error page of a proxy has none. */
  readonly code: number | undefined;
  /** The registry's own words about an error. */
  readonly message: string;
  /** The body of a success. Throws for anything else, and for a body of another shape. */
  as<T>(isExpected: Shape<T>): T;
  /** The same, but `undefined` where the registry itself says that there is no such thing. */
  ifFound<T>(isExpected: Shape<T>): T | undefined;
}

/** JSON requests to a registry, and the errors that say what an odd reply most likely means. */
export class RestClient {
  private readonly transport: Transport;
  private readonly authorizer: Authorizer;

  constructor(private readonly connection: Connection) {
    this.transport = new Transport(connection);
    this.authorizer = new Authorizer(connection, this.transport);
  }

  async call(method: Request["method"], path: string, payload?: unknown): Promise<Reply> {
    const authorization = await this.authorizer.header();
    const headers = {
      accept: `${MEDIA_TYPE}, application/json`,
      "user-agent": "schemaproof",
      ...(payload !== undefined && { "content-type": MEDIA_TYPE }),
      ...(authorization && { authorization }),
      ...this.connection.headers,
    };
    const { base, status, text } = await this.transport.send(this.connection.urls, {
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
        throw this.surprise(`${shownUrl(base)} answered ${method} ${path.replace(/\?.*/, "")} with`, reply, text);
      },
      ifFound: (isExpected) => (status === 404 && String(code).length === 5 ? undefined : reply.as(isExpected)),
    };
    return reply;
  }

  /** A server's words, without secrets and of a length to print. */
  quote(words: string): string {
    const clean = this.authorizer.redact(words).replace(/\s+/g, " ").trim();
    return clean.length > MAX_QUOTE ? `${clean.slice(0, MAX_QUOTE)}…` : clean;
  }

  close(): Promise<void> {
    return this.transport.close();
  }

  private surprise(answered: string, { status, isOk, code, message }: Reply, text: string): SchemaproofError {
    const said = message ? `: ${message.replace(/\.?$/, ".")}` : ".";
    const isPage = /^\s*</.test(text);
    const fail = (what: string, fix: string): SchemaproofError => new SchemaproofError(`${answered} ${what}`, { fix });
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
    if (status === 403 && !isPage) {
      return new Forbidden(`${answered} 403, forbidden${said}`, {
        fix: "Ask for the permission, or use credentials that have it.",
      });
    }
    if (status === 429 || status >= 500)
      return fail(`${status}, also when asked again${said}`, "The registry is busy or failing. Try again later.");
    if (isPage)
      return fail(`an HTML page (HTTP ${status}), so it is a login page, a proxy or a web console.`, BASE_URL);
    if (isOk) return fail("something that is not a schema registry's reply.", BASE_URL);
    if (code === 42205)
      return fail(
        `${status}${said}`,
        "The registry or the subject is read-only or in import mode. Have its mode set to READWRITE.",
      );
    if (status === 404 && String(code).length !== 5)
      return fail("404 and no registry error code, so the URL is probably not a registry's.", BASE_URL);
    return fail(`${status}${said}`, code === undefined ? BASE_URL : "This server may not support the request.");
  }
}

const BASE_URL =
  "Check the URL's port and base path. Confluent's port is usually 8081, and Apicurio's API is under /apis/ccompat/v7.";
