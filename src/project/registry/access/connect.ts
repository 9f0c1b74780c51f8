import { createSecureContext, rootCertificates } from "node:tls";
import { SchemaproofError } from "../../../errors.js";
import type { Connection, Credentials, Proxies, Tls } from "../../../registry/remote/connection.js";
import type { Environment, ProjectOptions } from "../../options.js";
import type { Access, Details } from "./access.js";
import { userInfoOf, webUrl, webUrls } from "./urls.js";

const DEFAULT_TIMEOUT_SECONDS = 15;

/** Merges what the sources say of the servers that `chosen` names. Each setting comes from the strongest that has it. */
export function connectionTo(
  chosen: Access,
  sources: readonly Access[],
  env: Environment,
  { trace }: ProjectOptions,
): Connection {
  const written = webUrls(chosen.url?.() ?? "", chosen.origin);
  const inUrl = written.map(userInfoOf).find(Boolean);
  const all = sources.flatMap((source): Details[] => {
    if (source === chosen) return [source.details(), ...(inUrl ? [inUrl] : [])];
    return speaksOf(source, written) ? [source.details()] : [];
  });
  const first = <Key extends keyof Details>(key: Key): Details[Key] => all.find((details) => details[key])?.[key];
  const headers = all.toReversed().flatMap((details) => details.headers ?? []);
  return {
    urls: written.map(({ origin, pathname }) => new URL(origin + pathname)),
    credentials: credentialsAmong(all),
    headers: Object.fromEntries(
      headers.map(([name, value]) => [headerName(name), headerValue(value, `The header ${name}`)]),
    ),
    tls: usable(tlsAmong(all.map(({ tls }) => tls ?? {}))),
    proxy: proxyOf(first("proxy"), env),
    timeoutMs: 1000 * (first("timeout") ?? DEFAULT_TIMEOUT_SECONDS),
    trace,
  };
}

/** Credentials that were given for one server never go to another. */
export function speaksOf({ url, origin }: Access, servers: readonly URL[]): boolean {
  try {
    const own = url?.();
    return !own || webUrls(own, origin).some((each) => servers.some((server) => server.origin === each.origin));
  } catch (error) {
    if (error instanceof SchemaproofError) return false;
    throw error;
  }
}

/** The strongest source picks the kind. A user from one source may have its password in another. */
function credentialsAmong(all: readonly Details[]): Credentials | undefined {
  const strongest = all.find(({ user, password, token, oauth }) => user || password || token || oauth);
  if (!strongest) return undefined;
  const { token, oauth } = strongest;
  if ([strongest.user, token, oauth].filter(Boolean).length > 1) {
    throw new SchemaproofError("The registry is given two kinds of credentials.", {
      fix: "Keep one of the user, the token and OAuth.",
    });
  }
  if (oauth) return oauth;
  if (token) return { kind: "bearer", token: headerValue(token.trim().replace(/^Bearer /i, ""), "The token") };
  const user = all.find((details) => details.user !== undefined)?.user;
  const password = all.find((details) => details.password !== undefined)?.password;
  if (user !== undefined && password !== undefined) return { kind: "basic", user, password };
  const [has, lacks] = user === undefined ? ["password", "user"] : ["user", "password"];
  throw new SchemaproofError(`The registry is given a ${has}, but no ${lacks}.`, {
    fix: `Give it with --${lacks}, or in SCHEMA_REGISTRY_${lacks.toUpperCase()}.`,
  });
}

function tlsAmong(all: readonly Tls[]): Tls {
  const { cert, key, pfx, passphrase } = all.find((tls) => tls.cert || tls.pfx) ?? {};
  const ca = all.find((tls) => tls.ca)?.ca;
  return {
    // The OAuth server of a registry with a private CA usually has a public one.
    ca: ca && [ca, ...rootCertificates].join("\n"),
    cert,
    key,
    pfx,
    passphrase,
    skipsHostCheck: all.some((tls) => tls.skipsHostCheck),
  };
}

function usable(tls: Tls): Tls {
  try {
    if (tls.cert || tls.pfx) createSecureContext(tls);
    return tls;
  } catch {
    throw new SchemaproofError("The client certificate and its key cannot be used.", {
      fix: "Check that they belong together. For a key with a password, use --client-config and check that password.",
    });
  }
}

function proxyOf(own: string | undefined, env: Environment): Proxies {
  const variable = (name: string): string => env[name.toLowerCase()] || env[name] || "";
  const proxy = (name: string): string => {
    const text = own ?? variable(name);
    return text && webUrl(text.includes("://") ? text : `http://${text}`, own ? "proxy.host" : name).href;
  };
  return { httpProxy: proxy("HTTP_PROXY"), httpsProxy: proxy("HTTPS_PROXY"), noProxy: own ? "" : variable("NO_PROXY") };
}

function headerName(name: string): string {
  if (/^[\w!#$%&'*+.^`|~-]+$/.test(name)) return name.toLowerCase();
  throw new SchemaproofError("A header's name holds a character that HTTP does not allow.", {
    fix: 'Write it as "Name: value".',
  });
}

function headerValue(value: string, what: string): string {
  if (/^[\t -~]*$/.test(value)) return value;
  throw new SchemaproofError(`${what} holds a line break, or another character that HTTP does not allow.`, {
    fix: "Keep to printable ASCII.",
  });
}
