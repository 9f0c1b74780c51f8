import type { BeforeAfter } from "../../../compat/diagnostic.js";
import { PairSet } from "../../../text/collections.js";
import { isGroup } from "../schema/syntax-tree.js";
import { getTarget, type RiskField, type RiskMessage } from "./model.js";

/** What the author takes for one message in two versions. Unlike pairing.ts, it follows names before numbers. */
export interface MessageEdit extends BeforeAfter<RiskMessage> {
  /** The fields of both versions, whether renumbered or renamed. */
  readonly kept: readonly BeforeAfter<RiskField>[];
}

/** The given messages, and all that their fields lead to. Each pair is listed once. */
export function pairEdits(roots: readonly BeforeAfter<RiskMessage>[]): MessageEdit[] {
  const found: MessageEdit[] = [];
  const visited = new PairSet<RiskMessage>();
  const add = (before: RiskMessage | undefined, after: RiskMessage | undefined): void => {
    if (before && after && visited.visit(before, after)) found.push({ before, after, kept: pairFields(before, after) });
  };

  for (const { before, after } of roots) add(before, after);
  // The list grows while it is walked, so a long chain of messages needs no recursion.
  for (const { before, after, kept } of found) {
    for (const field of kept) add(getHeldMessage(field.before, before), getHeldMessage(field.after, after));
  }
  return found;
}

function pairFields(before: RiskMessage, after: RiskMessage): BeforeAfter<RiskField>[] {
  return [...after.byName].flatMap(([name, field]) => {
    const holder = before.byNumber.get(field.field.number);
    const old = before.byName.get(name) ?? (holder && !after.byName.has(holder.field.name) ? holder : undefined);
    return old ? { before: old, after: field } : [];
  });
}

function getHeldMessage(holder: RiskField, owner: RiskMessage): RiskMessage | undefined {
  if (isGroup(holder.field)) return holder.model.getGroup(holder.field, holder, owner);
  const { definition, file } = getTarget(holder.type) ?? {};
  return definition?.kind === "message" && file ? holder.model.getMessage({ definition, file }) : undefined;
}
