// Answers about pairs of imported subschemas, kept for the other schemas that import the same files.
import { getOrCompute } from "../../../text/collections.js";
import type { JsonNode } from "../../../text/json-tree.js";
import type { Subschema } from "../schema/semantics/subschema.js";
import type { SharedImport } from "../schema/unit-index.js";

/** Where the answer to one question about one pair is kept. */
export interface SharedResult {
  get(): boolean | undefined;
  set(answer: boolean): void;
}

const answers = new WeakMap<SharedImport, Map<string, boolean>>();
const positions = new WeakMap<SharedImport, Map<JsonNode, number>>();

/**
 * Each side is a list of subschemas that apply together. `question` must name every option that the answer depends on.
 * There is no result unless all the subschemas are in shared imports.
 */
export function findSharedResult(
  question: string,
  first: readonly Subschema[],
  second: readonly Subschema[],
): SharedResult | undefined {
  const owner = first[0]?.sharedImport;
  if (!owner || !first.every(isShared) || !second.every(isShared)) return undefined;
  const key = `${question} ${first.map(sharedKey)} ${second.map(sharedKey)}`;
  const known = getOrCompute(answers, owner, () => new Map<string, boolean>());
  return { get: () => known.get(key), set: (answer) => known.set(key, answer) };
}

function isShared(subschema: Subschema): subschema is Subschema & { readonly sharedImport: SharedImport } {
  return subschema.sharedImport !== undefined;
}

/** The same for two subschemas that mean the same because they are one node of one shared import. */
function sharedKey({ sharedImport, json, reading }: Subschema & { readonly sharedImport: SharedImport }): string {
  const known = getOrCompute(positions, sharedImport, () => new Map<JsonNode, number>());
  return `${sharedImport.id}:${getOrCompute(known, json, () => known.size)}:${reading}`;
}

/**
 * The pairs at and below which a search has found nothing, and which later searches can skip. Findings are never shared:
 * their paths start at a schema's own root.
 */
export class CleanPairs {
  hasSkipped = false;
  private readonly pending: SharedResult[] = [];

  constructor(private readonly question: string) {}

  canSkip(first: readonly Subschema[], second: readonly Subschema[]): boolean {
    const isClean = findSharedResult(this.question, first, second)?.get() ?? false;
    this.hasSkipped ||= isClean;
    return isClean;
  }

  add(first: readonly Subschema[], second: readonly Subschema[]): void {
    const result = findSharedResult(this.question, first, second);
    if (result) this.pending.push(result);
  }

  /** For the end of a search: until then, a pair on a cycle is clean only by assumption. */
  share(): void {
    for (const result of this.pending) result.set(true);
  }
}
