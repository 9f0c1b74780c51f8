import { SchemaproofError } from "../../errors.js";
import { isObject, parseJson } from "../shapes.js";
import { type Connection, type OAuth, shownUrl } from "./connection.js";
import type { Transport } from "./transport.js";

interface Token {
  readonly value: string;
  readonly renewAt: number;
}

/** Makes the Authorization header, and knows every secret well enough to keep it out of messages. */
export class Authorizer {
  private readonly secrets = new Set<string>();
  private token: Promise<Token> | undefined;

  constructor(
    private readonly connection: Connection,
    private readonly transport: Transport,
  ) {
    for (const value of Object.values(connection.headers)) if (value.length > 7) this.secrets.add(value);
  }

  async header(): Promise<string | undefined> {
    const { credentials } = this.connection;
    if (!credentials) return undefined;
    if (credentials.kind === "basic") return this.basic(credentials.user, credentials.password);
    const token = credentials.kind === "bearer" ? credentials.token : await this.currentToken(credentials);
    this.secrets.add(token);
    return `Bearer ${token}`;
  }

  /** A server's words, which may echo what it was sent. */
  redact(text: string): string {
    const secrets = [...this.secrets].filter(Boolean).sort((a, b) => b.length - a.length);
    return secrets.reduce((clean, secret) => clean.replaceAll(secret, "***"), text);
  }

  private basic(user: string, password: string): string {
    const encoded = Buffer.from(`${user}:${password}`).toString("base64");
    for (const secret of [password, encodeURIComponent(password), user, encoded]) this.secrets.add(secret);
    return `Basic ${encoded}`;
  }

  /** Requests that wait for a token share the one that is on its way. */
  private async currentToken(oauth: OAuth): Promise<string> {
    const held = this.token;
    const isStale = !held || (await held).renewAt < Date.now();
    const token = isStale && this.token === held ? this.fetchToken(oauth) : this.token;
    this.token = token;
    return (await token)?.value ?? "";
  }

  private async fetchToken({ tokenUrl, clientId, clientSecret, scope }: OAuth): Promise<Token> {
    const { status, text } = await this.transport.send([tokenUrl], {
      method: "POST",
      path: "",
      headers: {
        authorization: this.basic(clientId, clientSecret),
        accept: "application/json",
        "content-type": "application/x-www-form-urlencoded",
      },
      body: new URLSearchParams({ grant_type: "client_credentials", ...(scope && { scope }) }).toString(),
    });
    const body = parseJson(text);
    const { access_token: value, expires_in: seconds, error } = isObject(body) ? body : {};
    if (status === 200 && typeof value === "string" && /^[!-~]+$/.test(value)) {
      return { value, renewAt: Date.now() + 0.8 * 1000 * (Number(seconds) || 300) };
    }
    const reason = typeof error === "string" ? `, ${this.redact(error).slice(0, 80)}` : "";
    throw new SchemaproofError(`The OAuth server ${shownUrl(tokenUrl)} gave no token (HTTP ${status}${reason}).`, {
      fix: "Check the token URL, the client's id and secret, and the scope.",
    });
  }
}
