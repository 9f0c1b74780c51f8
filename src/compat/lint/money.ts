// A name is judged by its head, the noun that the other words qualify: `unit_price` is a price, and `price_ratio` is not.
import { getOrCompute } from "../../text/collections.js";
import type { Declaration, FieldDeclaration, FieldOwner } from "../declaration.js";
import type { LintRule } from "../lint-rule.js";
import { listNouns, wordSet } from "./name-words.js";

export const moneyInFloat: LintRule<readonly Declaration[]> = {
  id: "lint/money-in-float",
  severity: "risky",
  preset: "recommended",
  summary: "A field that is named like an amount of money is a binary floating-point number, which cannot hold 0.10.",
  flawedSchema: `{ "type": "record", "name": "Order", "fields": [{ "name": "unit_price", "type": "double" }] }`,
  *check(declarations) {
    for (const field of declarations) {
      if (field.kind !== "fields" || !isNamedLikeMoney(field) || !field.holds("float")) continue;
      const { span, path, advice } = field;
      yield {
        span,
        path,
        message: `${path} looks like money, but is a floating-point number. That cannot hold 0.10 exactly, so sums drift, and the type cannot be made exact later.`,
        fix: `Use ${advice.exactNumber}. If the field is in use already, add such a field beside it.`,
      };
    }
  },
};

const MONEY = wordSet(`
  price cost fee fare salary wage revenue profit income refund payment payout tax vat subtotal cash money cashback
  surcharge rent msrp cent dollar euro usd eur gbp jpy`);
/** Money unless something says otherwise. */
const MOSTLY_MONEY = wordSet("amount amt balance");
/** Money only where something says so. */
const SOMETIMES_MONEY = wordSet(`
  total sum value charge discount commission tip shipping credit debit deposit budget spend premium`);
/** What is paid, or paid for. */
const TRADE = wordSet(`
  order invoice bill billing cart basket checkout purchase sale transaction txn account wallet ledger loan receipt
  transfer withdrawal deposit shipping discount commission tip charge credit debit trade settlement currency`);
/** Words that leave the meaning of a head as it is. Alone, these currencies are also terms of medicine. */
const NEUTRAL = wordSet(`
  total grand net gross min max minimum maximum avg average current previous old new opening closing available pending
  remaining outstanding original final base estimated paid due owed limit local line item chf cad aud inr`);
const PROPORTION = wordSet("rate ratio percent percentage pct bps fraction factor multiplier score probability");
/** What is spent or measured besides money. */
const RESOURCE = wordSet(`
  cpu gpu memory byte time latency query plan path edge route heuristic startup compute energy battery water fluid
  food nutrient dose rain rainfall precipitation ms milli second sec kg gram mg ml liter litre kwh meter metre`);
const PREPOSITIONS = wordSet("per in of for at before after with without incl excl including excluding");

function isNamedLikeMoney({ name, owner }: FieldDeclaration): boolean {
  const { head, others } = parseName(name);
  if (others.some((word) => PROPORTION.has(word))) return false;
  if (head === "cost") return !(others.length > 0 ? others : listNouns(owner.name)).some((word) => RESOURCE.has(word));
  if (MONEY.has(head)) return true;
  if (!MOSTLY_MONEY.has(head) && !SOMETIMES_MONEY.has(head)) return false;
  // `orders_total` is how metrics name a counter.
  if (head === "total" && /s_total$/.test(name)) return false;

  const qualifier = others.findLast((word) => !NEUTRAL.has(word));
  if (qualifier !== undefined) return isAboutMoney(qualifier);
  // By themselves, these two are as often percentages.
  if (head === "discount" || head === "commission") return false;
  const subject = getOrCompute(subjects, owner, () => findSubject(owner));
  return MOSTLY_MONEY.has(head) ? subject !== "measurement" : subject === "trade";
}

function parseName(name: string): { readonly head: string; readonly others: readonly string[] } {
  const all = listNouns(name);
  // `cost_per_second` is still a cost.
  const words = all.includes("per") ? all.slice(0, all.indexOf("per")) : all;
  const end = words.findIndex((word, index) => index > 0 && PREPOSITIONS.has(word));
  const phrase = end === -1 ? words : words.slice(0, end);
  const noun = phrase.findLast((word) => !NEUTRAL.has(word)) ?? "";
  // `total` qualifies in `total_price` and `price_total`, and is the head in `order_total`.
  const isTotal = !MONEY.has(noun) && !MOSTLY_MONEY.has(noun) && phrase.lastIndexOf("total") > phrase.lastIndexOf(noun);
  const head = isTotal ? "total" : noun;
  return { head, others: words.filter((word) => word !== head && !PREPOSITIONS.has(word)) };
}

function isAboutMoney(word: string): boolean {
  return MONEY.has(word) || TRADE.has(word);
}

type Subject = "trade" | "measurement" | undefined;

const subjects = new WeakMap<FieldOwner, Subject>();

/** What a type is about, going by its name and by a field for the currency or the unit. */
function findSubject({ name, fieldNames }: FieldOwner): Subject {
  const [words, fields] = [listNouns(name), fieldNames.map(listNouns)];
  if (fields.some((field) => field.includes("currency"))) return "trade";
  if (fields.some((field) => field.at(-1) === "unit")) return "measurement";
  if (words.some(isAboutMoney)) return "trade";
  return words.some((word) => RESOURCE.has(word)) ? "measurement" : undefined;
}
