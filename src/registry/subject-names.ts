import { SchemaproofError } from "../errors.js";

/** The default context is "", and the others are named without their leading dot. */
export interface SubjectName {
  readonly context: string;
  readonly name: string;
}

const QUALIFIED = /^:\.([^:]*):(.*)$/s;

export function splitSubject(subject: string): SubjectName {
  const [, context = "", name = subject] = QUALIFIED.exec(subject) ?? [];
  return { context, name };
}

/** The full name of a subject that was named in some context: by a reference, or under `--context`. */
export function seenFrom(context: string, subject: string): string {
  const parts = QUALIFIED.test(subject) ? splitSubject(subject) : { context, name: subject };
  return parts.context ? `:.${parts.context}:${parts.name}` : parts.name;
}

/** The reverse of `seenFrom`: what a subject is called in some context. */
export function nameIn(context: string, subject: string): string {
  const parts = splitSubject(subject);
  return parts.context === context ? parts.name : `:.${parts.context}:${parts.name}`;
}

/** From `staging`, `.staging` or `:.staging:`. */
export function contextNamed(given: string): string {
  const context = given.replace(/^:(.*):$/s, "$1").replace(/^\./, "");
  if (!/[:\p{Cc}]/u.test(context)) return context;
  throw new SchemaproofError(`"${given}" cannot be a context.`, { fix: "Give its name alone, such as staging." });
}

/** Why no registry can hold a subject of this name, if none can. */
export function faultOfSubject(subject: string): string | undefined {
  const { name } = splitSubject(subject);
  if (name.trim() === "") return "it is empty";
  if (/[\p{Cc}\p{Cs}]/u.test(subject)) return "it holds a control character";
  if (name === "__GLOBAL" || name === "__EMPTY") return "the registry keeps that name for itself";
  return /^\.\.?$/.test(subject) ? "a URL reads it as a folder" : undefined;
}

export function requireValidSubject(subject: string): void {
  const fault = faultOfSubject(subject);
  if (fault) throw new SchemaproofError(`"${subject}" cannot be a subject: ${fault}.`, { fix: "Choose another name." });
}

export function isGlob(pattern: string): boolean {
  return /[*?]/.test(pattern);
}

/** A subject is no path, so `*` also matches a slash. */
export function subjectMatcher(glob: string): (subject: string) => boolean {
  const source = glob
    .replace(/[\\^$.+()[\]{}|/]/g, "\\$&")
    .replaceAll("?", ".")
    .replace(/\*+/g, ".*");
  const pattern = new RegExp(`^${source}$`, "su");
  return (subject) => pattern.test(subject);
}
