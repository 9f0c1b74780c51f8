import { SchemaproofError } from "../../../errors.js";

/** Also one that is spoilt, as by quotes around it. */
export function isUrl(text: string): boolean {
  return text.includes("://");
}

/** A text that was surely meant as a server's address, and must not become a folder of that name. */
export function looksLikeHost(text: string): boolean {
  return /^(https?\b[:/]|localhost(\/|$)|[^/\\]*(:.*)?@|[^/\\]{2,}:\d+([/,]|$)|\d+(\.\d+){3}(\/|$)|[\w-]+(\.[\w-]+)*\.[a-z]{2,}(\/|$))/i.test(
    text,
  );
}

/** The text is never quoted, since it may hold a password. */
export function webUrl(text: string, origin: string): URL {
  const url = URL.canParse(text.trim()) ? new URL(text.trim()) : undefined;
  // With a bare / or # in a password, the rest of it would be taken for a path, and shown.
  const spills = url && `${url.pathname}${url.search}${url.hash}`.includes("@");
  if (url && !spills && /^https?:$/.test(url.protocol)) return url;
  const fix = text.includes("@")
    ? "Percent-encode the user and the password in it, or give them with --user and --password."
    : "Write it as https://host:port, with any base path after that, and without quotes.";
  throw new SchemaproofError(`${origin} is not a valid http or https URL.`, { fix });
}

/** A comma within a password does not start another URL. */
export function webUrls(text: string, origin: string): URL[] {
  return text
    .replace(/,\s*$/, "")
    .split(/,(?=\s*[a-z]+:\/\/)/i)
    .map((each) => webUrl(each, origin));
}

/** A `%` that starts no escape stands for itself. */
export function userInfoOf({ username, password }: URL): { user: string; password: string } | undefined {
  const decoded = (text: string): string =>
    text.replace(/(%[\da-f]{2})+/gi, (run) => Buffer.from(run.replaceAll("%", ""), "hex").toString());
  return username || password ? { user: decoded(username), password: decoded(password) } : undefined;
}
