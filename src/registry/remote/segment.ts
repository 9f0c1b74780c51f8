import { requireValidSubject, splitSubject } from "../subject-names.js";

/** A subject, or a context written as `:.name:`, as one step of a URL's path or a value in its query. */
export function segment(subject: string): string {
  const { context, name } = splitSubject(subject);
  if (name !== "" || context === "") requireValidSubject(subject);
  return encodeURIComponent(subject).replaceAll("%3A", ":");
}
