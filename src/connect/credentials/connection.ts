import { rootCertificates } from "node:tls";
import type { Environment } from "../../project/config/environment.js";
import type { ProjectOptions } from "../../project/options.js";
import type { Connection, Credentials, Proxies, Tls } from "../../registry/remote/connection.js";
import { SchemaproofError } from "../../text/errors.js";
import type { ConnectionSettings, SettingsSource } from "./settings-source.js";
import { requireUsableTls } from "./tls-files.js";
import { parseHttpUrl, parseHttpUrls, parseUserInfo } from "./urls.js";

const DEFAULT_TIMEOUT_SECONDS = 15;

/** Merges the settings for the servers that `chosen` names. Each setting comes from the first source that has it. */
export function buildConnection(
  chosen: SettingsSource,
  sources: readonly SettingsSource[],
  env: Environment,
  { trace }: ProjectOptions,
): Connection {
  const urls = parseHttpUrls(chosen.url?.() ?? "", chosen.origin);
  const userInfo = urls.map(parseUserInfo).find(Boolean);
  const all = sources.flatMap((source): ConnectionSettings[] => {
    if (source === chosen) return [source.settings(), ...(userInfo ? [userInfo] : [])];
    return appliesTo(source, urls) ? [source.settings()] : [];
  });
  const first = <Key extends keyof ConnectionSettings>(key: Key): ConnectionSettings[Key] =>
    all.find((settings) => settings[key])?.[key];
  const headers = all.toReversed().flatMap((settings) => settings.headers ?? []);
  return {
    urls: urls.map(({ origin, pathname }) => new URL(origin + pathname)),
    credentials: mergeCredentials(all),
    headers: Object.fromEntries(
      headers.map(([name, value]) => [validateHeaderName(name), validateHeaderValue(value, `The header ${name}`)]),
    ),
    tls: requireUsableTls(mergeTls(all.map(({ tls }) => tls ?? {}))),
    proxy: resolveProxies(first("proxy"), env),
    timeoutMs: 1000 * (first("timeout") ?? DEFAULT_TIMEOUT_SECONDS),
    concurrency: first("concurrency"),
    trace,
  };
}

/**
 * Whether a source names no server, or one of these. Credentials that were given for one server never go to another.
 */
export function appliesTo({ url, origin }: SettingsSource, servers: readonly URL[]): boolean {
  try {
    const own = url?.();
    return !own || parseHttpUrls(own, origin).some((each) => servers.some((server) => server.origin === each.origin));
  } catch (error) {
    if (error instanceof SchemaproofError) return false;
    throw error;
  }
}

/** The first source with any credential decides the kind. A user and its password may come from different sources. */
function mergeCredentials(all: readonly ConnectionSettings[]): Credentials | undefined {
  const strongest = all.find(({ user, password, token, oauth }) => user || password || token || oauth);
  if (!strongest) return undefined;
  const { token, oauth } = strongest;
  if ([strongest.user, token, oauth].filter(Boolean).length > 1) {
    throw new SchemaproofError("The registry is given two kinds of credentials.", {
      fix: "Keep one of the user, the token and OAuth.",
    });
  }
  if (oauth) return oauth;
  if (token) return { kind: "bearer", token: validateHeaderValue(token.trim().replace(/^Bearer /i, ""), "The token") };
  const user = all.find((settings) => settings.user !== undefined)?.user;
  const password = all.find((settings) => settings.password !== undefined)?.password;
  if (user !== undefined && password !== undefined) return { kind: "basic", user, password };
  const [has, lacks] = user === undefined ? ["password", "user"] : ["user", "password"];
  throw new SchemaproofError(`The registry is given a ${has}, but no ${lacks}.`, {
    fix: `Give it with --${lacks}, or in SCHEMA_REGISTRY_${lacks.toUpperCase()}.`,
  });
}

function mergeTls(all: readonly Tls[]): Tls {
  const { cert, key, pfx, passphrase } = all.find((tls) => tls.cert || tls.pfx) ?? {};
  const ca = all.find((tls) => tls.ca)?.ca;
  return {
    // Keep trusting the public CAs: a registry with a private CA usually has an OAuth server with a public one.
    ca: ca && [ca, ...rootCertificates].join("\n"),
    cert,
    key,
    pfx,
    passphrase,
    skipsHostCheck: all.some((tls) => tls.skipsHostCheck),
  };
}

function resolveProxies(own: string | undefined, env: Environment): Proxies {
  const variable = (name: string): string => env[name.toLowerCase()] || env[name] || "";
  const proxy = (name: string): string => {
    const text = own ?? variable(name);
    return text && parseHttpUrl(text.includes("://") ? text : `http://${text}`, own ? "proxy.host" : name).href;
  };
  return { httpProxy: proxy("HTTP_PROXY"), httpsProxy: proxy("HTTPS_PROXY"), noProxy: own ? "" : variable("NO_PROXY") };
}

function validateHeaderName(name: string): string {
  if (/^[\w!#$%&'*+.^`|~-]+$/.test(name)) return name.toLowerCase();
  throw new SchemaproofError("A header's name holds a character that HTTP does not allow.", {
    fix: 'Write it as "Name: value".',
  });
}

function validateHeaderValue(value: string, what: string): string {
  if (/^[\t -~]*$/.test(value)) return value;
  throw new SchemaproofError(`${what} holds a line break, or another character that HTTP does not allow.`, {
    fix: "Keep to printable ASCII.",
  });
}
