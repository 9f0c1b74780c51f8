import type { BeforeAfter } from "../../../compat/diagnostic.js";
import type { KeyChange } from "../../../compat/edit-risks.js";
import type { DefinitionNode, MessageNode } from "../schema/syntax-tree.js";
import { getTarget, type RiskMessage, type RiskModel } from "./model.js";

/** A message of the root file. */
export interface PlacedMessage {
  readonly definition: MessageNode;
  readonly message: RiskMessage;
  /** The message indexes with which a framed record names it, such as `1, 0`. */
  readonly indexes: string;
}

export function listPlacedMessages(model: RiskModel): PlacedMessage[] {
  const file = model.schema.root;
  const list = (types: readonly DefinitionNode[], parent: readonly number[]): PlacedMessage[] =>
    types
      .filter((type) => type.kind === "message")
      .flatMap((definition, index) => [
        { definition, message: model.getMessage({ definition, file }), indexes: [...parent, index].join(", ") },
        ...list(definition.types, [...parent, index]),
      ]);
  return list(file.types, []);
}

/** By name. A message whose name is gone was renamed if one with a new name has its place. */
export function pairPlacedMessages({
  before,
  after,
}: BeforeAfter<readonly PlacedMessage[]>): BeforeAfter<PlacedMessage>[] {
  const oldPaths = new Set(before.map(({ message }) => message.path));
  const byPath = new Map(after.map((each) => [each.message.path, each]));
  const added = new Map(after.filter(({ message }) => !oldPaths.has(message.path)).map((each) => [each.indexes, each]));
  return before.flatMap((old) => {
    const current = byPath.get(old.message.path) ?? added.get(old.indexes);
    return current ? { before: old, after: current } : [];
  });
}

/**
 * No file says which of its messages is the key. It may be the first, or any that is not a part of another. Where some of
 * those have a name that ends in Key, the others are taken to be for values.
 */
export function guessKeyMessages(messages: readonly PlacedMessage[]): Set<PlacedMessage> {
  const parts = new Set(
    messages.flatMap(({ definition, message }) =>
      [...message.byName.values()].map(({ type }) => getTarget(type)?.definition).filter((held) => held !== definition),
    ),
  );
  const wholes = messages.filter(({ definition }, index) => index === 0 || !parts.has(definition));
  const named = wholes.filter(({ message }) => message.path.endsWith("Key"));
  return new Set(named.length > 0 ? named : wholes.filter(({ message }) => !message.path.includes(".")));
}

export function compareIndexes({ before, after }: BeforeAfter<PlacedMessage>): KeyChange[] {
  if (before.indexes === after.indexes) return [];
  const event = `has the message index [${after.indexes}] in each key's prefix, not [${before.indexes}]`;
  return [{ before: before.message.span, after: after.message.span, path: after.message.path, event }];
}
