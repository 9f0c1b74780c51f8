import { SchemaproofError } from "../../text/errors.js";

/** Whether a text is meant as a URL. It is also true of a malformed one, such as one with quotes around it. */
export function isUrl(text: string): boolean {
  return text.includes("://");
}

/** Whether a text looks like a server's address without a scheme, and so must not become a folder of that name. */
export function looksLikeHost(text: string): boolean {
  return /^(https?\b[:/]|localhost(\/|$)|[^/\\]*(:.*)?@|[^/\\]{2,}:\d+([/,]|$)|\d+(\.\d+){3}(\/|$)|[\w-]+(\.[\w-]+)*\.[a-z]{2,}(\/|$))/i.test(
    text,
  );
}

/** Parses an http or https URL. The error never quotes the text, since it may hold a password. */
export function parseHttpUrl(text: string, origin: string): URL {
  const url = URL.canParse(text.trim()) ? new URL(text.trim()) : undefined;
  // An unescaped / or # in a password makes the rest of it parse as a path or fragment, which could then be shown.
  const leaksPassword = url && `${url.pathname}${url.search}${url.hash}`.includes("@");
  if (url && !leaksPassword && /^https?:$/.test(url.protocol)) return url;
  const fix = text.includes("@")
    ? "Percent-encode the user and the password in it, or give them with --user and --password."
    : "Write it as https://host:port, with any base path after that, and without quotes.";
  throw new SchemaproofError(`${origin} is not a valid http or https URL.`, { fix });
}

/** Parses a comma-separated list of URLs. Only a comma before a scheme separates, since a password may have one. */
export function parseHttpUrls(text: string, origin: string): URL[] {
  return text
    .replace(/,\s*$/, "")
    .split(/,(?=\s*[a-z]+:\/\/)/i)
    .map((each) => parseHttpUrl(each, origin));
}

/** The decoded user and password of a URL. A `%` that starts no escape stands for itself. */
export function parseUserInfo({ username, password }: URL): { user: string; password: string } | undefined {
  const decode = (text: string): string =>
    text.replace(/(%[\da-f]{2})+/gi, (run) => Buffer.from(run.replaceAll("%", ""), "hex").toString());
  return username || password ? { user: decode(username), password: decode(password) } : undefined;
}
