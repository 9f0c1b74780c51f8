import { ROOT_PATH } from "../../compat/outline.js";
import { formatFieldPath, type ValueError } from "../../formats/shared/wire/errors.js";
import type { ReadProblem } from "../../formats/shared/wire/read-problem.js";
import { getOrCompute } from "../../text/collections.js";

/** Without a cap, object keys that are really data, such as user ids, would give each message a problem of its own. */
const MAX_PROBLEMS = 1000;

/** Interns problems: equal ones become the same object, so that they can be counted by identity, as an audit's are. */
export class ReadProblemTable {
  private readonly known = new Map<string, ReadProblem>();

  intern(problem: ReadProblem): ReadProblem {
    const key = `${problem.effect} ${problem.path} ${problem.message}`;
    if (this.known.size < MAX_PROBLEMS || this.known.has(key)) return getOrCompute(this.known, key, () => problem);
    const message = `Causes after the first ${MAX_PROBLEMS} are counted together.`;
    return getOrCompute(this.known, problem.effect, () => ({ effect: problem.effect, path: ROOT_PATH, message }));
  }

  failure(message: string, path = ROOT_PATH): ReadProblem {
    return this.intern({ effect: "failed", path, message });
  }

  /** Drops what is specific to one message: the indexes in the path, and the text after a colon, which may quote it. */
  unreadable({ reason, path }: { readonly reason: string; readonly path?: string }): ReadProblem {
    return this.failure(reason.replace(/: .*/s, "."), path?.replace(/\[[^\]]*\]/g, "[]"));
  }

  invalidValue(root: string, { steps, unknownKey, gist }: ValueError): ReadProblem {
    return this.failure(gist, formatFieldPath(root, unknownKey === undefined ? steps : [...steps, unknownKey]));
  }
}
