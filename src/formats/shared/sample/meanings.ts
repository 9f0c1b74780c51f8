import { listNouns } from "../../../compat/lint/name-words.js";
import { splitWords } from "../../../compat/renames/words.js";
import { getOrCompute } from "../../../text/collections.js";
import { MEANING_TABLE, type Meaning } from "./meaning-table.js";
import type { Site } from "./site.js";

/** By a phrase without its spaces, so that `firstname` is found as well as `first_name`. */
const MEANINGS: ReadonlyMap<string, Meaning> = new Map(
  MEANING_TABLE.flatMap(([phrases, meaning]) => phrases.split(",").map((each) => [each.replaceAll(" ", ""), meaning])),
);

const MAX_PHRASE_WORDS = 3;
/** These mean something only after another word: `seen_at` is a time, and `at_risk` is not. */
const PARTICLE = /^(at|on|by|no)$/;
/** These say nothing themselves: the `value` of a `price` is a price. */
const EMPTY_NAME = /^(value|val|string_?value)s?$/i;

/** Names come from schemas, so this stays small. The limit is for a process that sees ever new ones. */
const cache = new Map<string, readonly Meaning[]>();
const MAX_CACHED_NAMES = 10_000;

/** What the name of a site's field may mean, the likeliest first. */
export function findMeanings({ name, holder }: Site): readonly Meaning[] {
  const owners = holder ? [holder.name, holder.container.name] : [];
  if (cache.size > MAX_CACHED_NAMES) cache.clear();
  return getOrCompute(cache, `${name} ${owners}`, () => [
    ...lookUp(name, owners),
    ...(EMPTY_NAME.test(name) ? owners.flatMap((owner) => lookUp(owner, [])) : []),
  ]);
}

/**
 * The last word of a name says most, so `email_id` is an id. Of the phrases that end in one word the longest comes
 * first, and it may begin in the name of the field's owner: the `name` of a `Customer` is a "customer name".
 */
function lookUp(name: string, owners: readonly string[]): Meaning[] {
  const own = listSingularWords(name);
  const contexts = [...owners.map(listSingularWords), []];
  const phrases: string[] = [];
  const firstEnd = own.length > 1 && PARTICLE.test(own[0] ?? "") ? 2 : 1;
  for (let end = own.length; end >= firstEnd; end--) {
    for (let length = MAX_PHRASE_WORDS; length > 0; length--) {
      const spellings = contexts.map((context) => [...context, ...own.slice(0, end)].slice(-length));
      phrases.push(...spellings.filter((words) => words.length === length).map((words) => words.join("")));
    }
  }
  return [...new Set(phrases)].flatMap((phrase) => MEANINGS.get(phrase) ?? []);
}

function listSingularWords(name: string): string[] {
  return splitWords(name).map((word) => listNouns(word)[0] ?? word);
}
