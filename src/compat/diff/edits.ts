import { PairSet } from "../../text/collections.js";
import { type Span, spanKey } from "../../text/source.js";
import { compareText, joinList, plural, shorten } from "../../text/wording.js";
import type { Aspect, AspectKind, Element } from "../outline.js";
import { pairElements, type Siblings } from "./pair-elements.js";

export type ChangeKind = "added" | "removed" | "renamed" | "reordered" | AspectKind;

/** One change in meaning. It says nothing of whether the change breaks anything. */
export interface Edit {
  readonly kind: ChangeKind;
  readonly noun: string;
  readonly trail: readonly string[];
  readonly message: string;
  readonly before?: Side | undefined;
  readonly after?: Side | undefined;
  /** In the new version: what changed, or the former parent of what is gone. */
  readonly span: Span;
}

interface Side {
  readonly value: string;
  readonly span: Span;
}

export function listEdits(before: Element, after: Element): Edit[] {
  const visited = new PairSet<object>();
  const entered = new PairSet<object>();
  // The aspects of a shared definition are compared once for each use, so edits are deduplicated by their place.
  const edits = new Map<string, Edit>();
  const record = (edit: Edit): void => {
    const key = `${edit.message} ${spanKey(edit.before?.span)} ${spanKey(edit.after?.span)}`;
    if (!edits.has(key)) edits.set(key, edit);
  };

  // Breadth first, so that an edit is named by the shortest path to it.
  const queue: (readonly [Element, Element])[] = [[before, after]];
  visited.visit(before.identity, after.identity);
  for (const [old, current] of queue) {
    const own = [...renameEdits(old, current), ...aspectEdits(old, current)];
    own.forEach(record);
    if (old.contents && current.contents && !entered.visit(old.contents, current.contents)) continue;

    const oldChildren = old.children?.() ?? [];
    const siblings = pairElements(oldChildren, current.children?.() ?? []);
    const retyped = own.some(({ kind }) => kind === "retyped");
    const isReported = (child: Element): boolean => !(retyped && child.partOfType);
    reorderEdits(current, oldChildren, siblings).forEach(record);
    for (const pair of siblings.kept) if (visited.visit(pair[0].identity, pair[1].identity)) queue.push(pair);
    for (const child of siblings.removed.filter(isReported)) record(presenceEdit("removed", child, current.span));
    for (const child of siblings.added.filter(isReported)) record(presenceEdit("added", child, child.span));
  }

  const isImported = ({ span }: Edit): number => +(span.source !== after.span.source);
  const inReadingOrder = (a: Edit, b: Edit): number =>
    isImported(a) - isImported(b) || compareText(a.span.source.path, b.span.source.path) || a.span.start - b.span.start;
  return [...edits.values()].sort(inReadingOrder);
}

function presenceEdit(kind: "added" | "removed", element: Element, span: Span): Edit {
  const { noun, trail, name, summary } = element;
  const side = { value: summary ?? name, span: element.span };
  const message = `${noun} ${kind}${summary ? `: ${shorten(summary)}` : ""}`;
  return { kind, noun, trail, message, span, ...(kind === "added" ? { after: side } : { before: side }) };
}

function renameEdits(old: Element, { noun, trail, name, span }: Element): Edit[] {
  if (old.name === name || old.noun !== noun) return [];
  const [before, after] = [
    { value: old.name, span: old.span },
    { value: name, span },
  ];
  return [{ kind: "renamed", noun, trail, message: `${noun} renamed from ${old.name}`, before, after, span }];
}

function* aspectEdits(old: Element, current: Element): Iterable<Edit> {
  const oldAspects = new Map(old.aspects.map((aspect) => [aspect.name, aspect]));
  const newAspects = new Map(current.aspects.map((aspect) => [aspect.name, aspect]));
  for (const { name, kind } of new Map([...newAspects, ...oldAspects]).values()) {
    const [before, after] = [oldAspects.get(name), newAspects.get(name)];
    if (comparedValue(before) === comparedValue(after)) continue;
    const { noun, trail } = current;
    const message = describe(name, before, after);
    yield { kind, noun, trail, message, before, after, span: (after ?? current).span };
  }
}

function comparedValue(aspect: Aspect | undefined): string | undefined {
  if (aspect?.members) return JSON.stringify([...new Set(aspect.members)].sort());
  return aspect?.meaning ?? aspect?.value;
}

function describe(name: string, before: Aspect | undefined, after: Aspect | undefined): string {
  if (!before) return `${name} added: ${shorten(after?.value ?? "")}`;
  if (!after) return `${name} removed (was ${shorten(before.value)})`;
  if (!before.members || !after.members) return `${name} ${shorten(before.value)} → ${shorten(after.value)}`;
  const without = (all: readonly string[], others: readonly string[]): string => {
    const excluded = new Set(others);
    return joinList(all.filter((member) => !excluded.has(member)).map(shorten));
  };
  const [gained, lost] = [without(after.members, before.members), without(before.members, after.members)];
  return `${name} ${[gained && `gains ${gained}`, lost && `loses ${lost}`].filter(Boolean).join(", ")}`;
}

function reorderEdits(parent: Element, oldChildren: readonly Element[], { kept }: Siblings): Edit[] {
  const pairs = kept.filter(([, after]) => after.ordered);
  const keptInNewOrder = pairs.map(([before]) => before);
  const keptSet = new Set(keptInNewOrder);
  const keptInOldOrder = oldChildren.filter((child) => keptSet.has(child));
  const moved = pairs.find(([before], index) => before !== keptInOldOrder[index]);
  if (!moved) return [];

  const names = (elements: readonly Element[]): string => elements.map(({ name }) => name).join(", ");
  const [{ span: oldSpan }, { noun, span }] = moved;
  return [
    {
      kind: "reordered",
      noun,
      trail: parent.trail,
      message: `${plural(2, noun)} reordered`,
      before: { value: names(keptInOldOrder), span: oldSpan },
      after: { value: names(pairs.map(([, after]) => after)), span },
      span,
    },
  ];
}
