import { ROOT_PATH } from "../../compat/outline.js";
import { generalPathOf, type Misfit } from "../../formats/wire/faults.js";
import type { Harm } from "../../formats/wire/harm.js";
import { remember } from "../../text/collections.js";

/** Keys that are data would otherwise make as many causes as there are messages. */
const MOST_KINDS = 1000;

/** Gives the same `Harm` for the same words, so that harms found one by one can be counted like an audit's. */
export class HarmTable {
  private readonly known = new Map<string, Harm>();

  of(harm: Harm): Harm {
    const key = `${harm.effect} ${harm.path} ${harm.message}`;
    if (this.known.size < MOST_KINDS || this.known.has(key)) return remember(this.known, key, () => harm);
    const message = `Causes after the first ${MOST_KINDS} are counted together.`;
    return remember(this.known, harm.effect, () => ({ effect: harm.effect, path: ROOT_PATH, message }));
  }

  failure(message: string, path = ROOT_PATH): Harm {
    return this.of({ effect: "failed", path, message });
  }

  /** What follows a colon in a reason is about one message, and may quote it. */
  unreadable({ reason, path }: { readonly reason: string; readonly path?: string }): Harm {
    return this.failure(reason.replace(/: .*/s, "."), path?.replace(/\[[^\]]*\]/g, "[]"));
  }

  misfit(root: string, { steps, unknownKey, gist }: Misfit): Harm {
    return this.failure(gist, generalPathOf(root, unknownKey === undefined ? steps : [...steps, unknownKey]));
  }
}
