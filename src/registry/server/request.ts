import type { Context } from "hono";
import { CODES, Fault } from "../embedded/faults.js";
import { isObject, parseJson } from "../shapes.js";
import { contextNamed, seenFrom, splitSubject } from "../subject-names.js";

/** The parts of one request, in the registry's terms. A part that is wrong throws its `Fault`. */
export class Request {
  constructor(private readonly http: Context) {}

  param(name: string): string {
    return this.http.req.param(name) ?? "";
  }

  query(name: string): string | undefined {
    return this.http.req.query(name);
  }

  queries(name: string): readonly string[] {
    return this.http.req.queries(name) ?? [];
  }

  flag(name: string): boolean {
    return this.query(name)?.toLowerCase() === "true";
  }

  /** The context that a base URL ending in `/contexts/.name` gives every request. */
  get context(): string {
    const given = this.param("context");
    if (!/[:\p{Cc}]/u.test(given.replace(/^:(.*):$/s, "$1"))) return contextNamed(given);
    throw new Fault(CODES.invalidSubject, `'${given}' cannot be a context.`);
  }

  /** The full name of the subject in the path; without one, the name of the context. */
  get subject(): string {
    const subject = seenFrom(this.context, this.param("subject"));
    if (splitSubject(subject).context === "__GLOBAL") throw unsupported("The context __GLOBAL");
    return subject;
  }

  get version(): number | "latest" {
    const given = this.param("version");
    if (given.toLowerCase() === "latest" || given === "-1") return "latest";
    if (/^\d+$/.test(given) && isCount(Number(given))) return Number(given);
    throw new Fault(CODES.invalidVersion, `'${given}' is not a version.`, 'Give a number from 1, or "latest".');
  }

  /** A limit that is out of range means the most, not an error. */
  page<T>(items: readonly T[], most = Infinity): T[] {
    const [offset, limit] = [Math.max(0, Number(this.query("offset")) || 0), Number(this.query("limit"))];
    return items.slice(offset, offset + (limit > 0 && limit <= most ? limit : most));
  }

  /** Clients send null for a member that they leave out. */
  async body(): Promise<Record<string, unknown>> {
    const body = parseJson(await this.http.req.text());
    if (!isObject(body)) throw new Fault(400, "The body is not a JSON object.");
    return Object.fromEntries(Object.entries(body).filter(([, value]) => value !== null));
  }
}

export function isCount(value: unknown): value is number {
  return typeof value === "number" && Number.isInteger(value) && value >= 1 && value < 2 ** 31;
}

export function unsupported(what: string, code: number = CODES.notPermitted): Fault {
  return new Fault(code, `${what} is not supported by schemas serve.`);
}

/** Nothing that a client sends is dropped in silence. An empty list or object asks for nothing. */
export function refuseOthers(others: Record<string, unknown>): void {
  const isEmpty = (value: unknown): boolean =>
    value === null ||
    (typeof value === "object" &&
      Object.values(value).every((inner) => inner === null || `${JSON.stringify(inner)}` === "[]"));
  const name = Object.keys(others).find((key) => !isEmpty(others[key]));
  if (name !== undefined) throw unsupported(`"${name}"`, /ruleSet$/i.test(name) ? CODES.invalidRuleSet : undefined);
}
