import { seenFrom, splitSubject } from "../subject-names.js";
import type { Contents, Mode } from "./contents.js";
import { CODES, Fault } from "./faults.js";

/** `scope` is a subject, a context as `:.name:`, or "" for the default one. */
export function modeInForce({ modes }: Contents, scope: string): Mode {
  const around = modes.get(seenFrom(splitSubject(scope).context, ""));
  return around === "READONLY_OVERRIDE" ? around : (modes.get(scope) ?? around ?? "READWRITE");
}

export function requireMode(contents: Contents, scope: string, ...allowed: readonly Mode[]): void {
  const mode = modeInForce(contents, scope);
  if (allowed.includes(mode)) return;
  const fix = `Put the mode ${allowed[0]} at /mode of schemas serve, or change "modes" in the folder's registry.json.`;
  throw new Fault(CODES.notPermitted, `${scope || "The registry"} is in ${mode} mode.`, fix);
}

export function requireWritable(contents: Contents, scope: string): void {
  requireMode(contents, scope, "READWRITE", "IMPORT");
}

/** The subjects that a scope holds, the soft-deleted ones included. */
export function subjectsIn(contents: Contents, scope: string): string[] {
  const { context, name } = splitSubject(scope);
  return contents
    .subjects()
    .filter((subject) => (name ? subject === scope : splitSubject(subject).context === context));
}

/** An import brings its own ids and versions, so unless it is forced it starts from nothing. */
export function setMode(contents: Contents, scope: string, mode: Mode, force: boolean): void {
  if (mode === "IMPORT" && !force && modeInForce(contents, scope) !== mode) {
    const versions = subjectsIn(contents, scope).flatMap((subject) => contents.versionsOf(subject));
    if (versions.some(({ deleted }) => !deleted)) {
      throw new Fault(CODES.notPermitted, "Cannot import, since there are subjects already.", "Add force=true.");
    }
    for (const record of versions) if (contents.referrersOf(record).length === 0) contents.removeVersion(record);
  }
  contents.modes.set(scope, mode);
}
